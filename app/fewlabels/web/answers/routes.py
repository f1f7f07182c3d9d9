"""The panels of the study page that draw on its fit. Each is loaded when it is opened."""

from typing import Annotated

from fastapi import Query, Response

from fewlabels.schemas.answers import RankingOptions
from fewlabels.service.fits.answers.ranking import rank_rows
from fewlabels.service.sight.datasets import readable_dataset
from fewlabels.service.studies.studies import get_study
from fewlabels.web.answers.comparing import ComparisonOptions, compare_levels
from fewlabels.web.shared.pages import TheVisit, page

ROWS_LISTED = 10


@page("/studies/{study_id}/comparison", "viewer")
def comparison_panel(
    visit: TheVisit, study_id: str, options: Annotated[ComparisonOptions, Query()]
) -> Response:
    study = get_study(visit.context, study_id, options.response)
    comparison = compare_levels(visit.context, study_id, options)
    return visit.show("answers/comparison.html", study=study, comparison=comparison)


@page("/studies/{study_id}/ranking", "viewer")
def ranking_panel(visit: TheVisit, study_id: str, options: Annotated[RankingOptions, Query()]) -> Response:
    study = get_study(visit.context, study_id, options.response)
    ranking = rank_rows(
        visit.context, visit.caller, study_id, options.model_copy(update={"limit": ROWS_LISTED})
    )
    query = options.model_dump(exclude_none=True, exclude={"limit"})
    dataset = readable_dataset(visit.context, visit.caller, study)
    return visit.show("answers/ranking.html", study=study, dataset=dataset, ranking=ranking, query=query)
