"""A study's overview, and the parts of it that are loaded later."""

from typing import Annotated, Literal

from fastapi import Query, Request, Response
from fastapi.responses import RedirectResponse

from fewlabels.api.dependencies import TheCaller, TheContext
from fewlabels.api.routing import needs
from fewlabels.errors import PoolError
from fewlabels.schemas.fits import EstimatorOptions
from fewlabels.schemas.measurements import HistoryWindow
from fewlabels.service.batches.batches import list_batches
from fewlabels.service.batches.levels import free_rows_by_level
from fewlabels.service.fits.next_step import get_status
from fewlabels.service.second_readings.agreement import get_agreement
from fewlabels.service.sight.datasets import readable_dataset
from fewlabels.service.studies.history import list_history
from fewlabels.service.studies.responses import response_views
from fewlabels.service.studies.studies import get_study
from fewlabels.web.plots.fit_view import fit_view_of, precision_of, reason_of
from fewlabels.web.shared.pages import ALL, page_router, render

router = page_router()

LATEST_EVENTS = HistoryWindow(limit=6, order="newest")


class PrecisionOptions(EstimatorOptions):
    term: str | None = None


@router.get("/studies/{study_id}", openapi_extra=needs("viewer", blind=True))
def study_page(
    request: Request,
    context: TheContext,
    caller: TheCaller,
    study_id: str,
    options: Annotated[EstimatorOptions, Query()],
) -> Response:
    study = get_study(context, study_id, options.response)
    if caller.is_blind_in(study):
        return RedirectResponse(f"/studies/{study.id}/bench", 303)
    try:
        fit_view, no_fit = fit_view_of(context, caller, study, options), None
    except PoolError as error:
        fit_view, no_fit = None, reason_of(error)
    return render(
        request,
        "study/study.html",
        study=study,
        dataset=readable_dataset(context, caller, study),
        agreement=get_agreement(context, study_id, options.response)
        if study.second_share is not None
        else None,
        next_step=get_status(context, study_id, options.response).next_step,
        estimator=options.estimator or study.estimator,
        variance=options.variance or study.variance,
        fit_view=fit_view,
        no_fit=no_fit,
        batches=list_batches(context, study_id, ALL).items[::-1],
        events=list_history(context, study_id, LATEST_EVENTS).items,
        views=response_views(context, study),
    )


@router.get("/studies/{study_id}/precision", openapi_extra=needs("viewer"))
def precision_panel(
    request: Request, context: TheContext, study_id: str, options: Annotated[PrecisionOptions, Query()]
) -> Response:
    """Loaded after the rest of the study page, since it takes many fits and a pass over the pool."""
    study = get_study(context, study_id, options.response)
    try:
        precision, reason = precision_of(context, study, options, options.term), None
    except PoolError as error:
        precision, reason = None, reason_of(error)
    return render(request, "study/precision.html", study=study, precision=precision, reason=reason)


@router.get("/studies/{study_id}/levels", openapi_extra=needs("technician"))
def level_list(
    request: Request, context: TheContext, study_id: str, column: str, purpose: Literal["filter", "strata"]
) -> Response:
    levels = free_rows_by_level(context, request.state.caller, study_id, column)
    return render(request, "study/levels.html", levels=levels, purpose=purpose)
