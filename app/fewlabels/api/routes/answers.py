"""Routes of what a study was for."""

from typing import Annotated

from fastapi import Query, Response

from fewlabels.api.dependencies import StudyId, TheCaller, TheContext
from fewlabels.api.downloads import SHEET, SheetOptions, attachment
from fewlabels.api.routes.fits import FIT_PROBLEMS
from fewlabels.api.routing import needs, new_router
from fewlabels.schemas.answers import MeanOptions, Means, Ranking, RankingOptions
from fewlabels.service.fits.answers import means, ranking

router = new_router("fits")

READER = needs("viewer", *FIT_PROBLEMS)


class RankingSheetOptions(RankingOptions, SheetOptions):
    pass


@router.get("/studies/{study_id}/ranking", openapi_extra=READER)
def rank_rows(
    context: TheContext, caller: TheCaller, study_id: StudyId, options: Annotated[RankingOptions, Query()]
) -> Ranking:
    """The unmeasured rows that are predicted highest, or lowest."""
    return ranking.rank_rows(context, caller, study_id, options)


@router.get(
    "/studies/{study_id}/ranking/export", response_class=Response, responses=SHEET, openapi_extra=READER
)
def export_ranking(
    context: TheContext,
    caller: TheCaller,
    study_id: StudyId,
    options: Annotated[RankingSheetOptions, Query()],
) -> Response:
    """The same as a file."""
    return attachment(ranking.ranking_sheet(context, caller, study_id, options, options.format))


@router.get("/studies/{study_id}/mean", openapi_extra=READER)
def get_means(
    context: TheContext, caller: TheCaller, study_id: StudyId, options: Annotated[MeanOptions, Query()]
) -> Means:
    """The pool's mean or prevalence, overall or by the values of a column."""
    return means.get_means(context, caller, study_id, options)
