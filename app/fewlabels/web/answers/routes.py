"""The panels of the study page that answer a question. Each is loaded when it is opened."""

from typing import Annotated

from fastapi import Query, Request, Response

from fewlabels.api.dependencies import TheContext
from fewlabels.api.routing import needs
from fewlabels.errors import PoolError
from fewlabels.schemas.answers import MeanOptions, RankingOptions
from fewlabels.schemas.base import Name
from fewlabels.schemas.fits import EstimatorOptions
from fewlabels.service.base.errors import Refusal
from fewlabels.service.fits.answers.means import get_means
from fewlabels.service.fits.answers.ranking import rank_rows
from fewlabels.service.fits.fits import NO_FIT_YET
from fewlabels.service.sight.datasets import readable_dataset
from fewlabels.service.studies.studies import get_study
from fewlabels.web.answers.comparing import ComparisonOptions, compare_levels
from fewlabels.web.report.contents import design_estimator
from fewlabels.web.shared.pages import page_router, render

router = page_router()

ROWS_LISTED = 10


class MeanPanelOptions(EstimatorOptions):
    by: Name | None = None
    # Otherwise a mean goes by the rows' chances, whatever the page's fit does.
    by_model: bool = False


@router.get("/studies/{study_id}/comparison", openapi_extra=needs("viewer"))
def comparison_panel(
    request: Request, context: TheContext, study_id: str, options: Annotated[ComparisonOptions, Query()]
) -> Response:
    study, comparison = (
        get_study(context, study_id, options.response),
        compare_levels(context, study_id, options),
    )
    return render(request, "answers/comparison.html", study=study, comparison=comparison)


@router.get("/studies/{study_id}/ranking", openapi_extra=needs("viewer"))
def ranking_panel(
    request: Request, context: TheContext, study_id: str, options: Annotated[RankingOptions, Query()]
) -> Response:
    return render(
        request,
        "answers/ranking.html",
        study=get_study(context, study_id, options.response),
        ranking=rank_rows(
            context, request.state.caller, study_id, options.model_copy(update={"limit": ROWS_LISTED})
        ),
        query=options.model_dump(exclude_none=True, exclude={"limit"}),
    )


@router.get("/studies/{study_id}/mean", openapi_extra=needs("viewer"))
def mean_panel(
    request: Request, context: TheContext, study_id: str, options: Annotated[MeanPanelOptions, Query()]
) -> Response:
    study = get_study(context, study_id, options.response)
    estimator = "unweighted" if options.by_model else design_estimator(options.estimator or study.estimator)
    asked = options.model_dump(include={"variance", "scope", "response"}) | {"estimator": estimator}
    answers, reason = [], None
    try:
        for by in dict.fromkeys([None, options.by]):
            answers.append(get_means(context, request.state.caller, study_id, MeanOptions(**asked, by=by)))
    except (PoolError, Refusal) as error:
        if error.code not in NO_FIT_YET:
            raise
        reason = error.detail
    columns = readable_dataset(context, request.state.caller, study).columns
    return render(
        request,
        "answers/mean.html",
        study=study,
        columns=[
            one.name
            for one in columns
            if one.type in ("category", "boolean") and one.name not in study.responses
        ],
        options=options,
        answers=answers,
        reason=reason,
    )
