"""A study's dashboard, its batches and its history."""

from typing import Annotated, Any

from fastapi import Query, Request, Response
from fastapi.responses import RedirectResponse
from pydantic import Field

from fewlabels.api.dependencies import TheCaller, TheContext
from fewlabels.api.routing import needs
from fewlabels.errors import PoolError
from fewlabels.schemas.base import Window
from fewlabels.schemas.fits import EstimatorOptions
from fewlabels.schemas.measurements import HistoryWindow
from fewlabels.service.batches.batches import get_batch, list_batches, room_for_batch
from fewlabels.service.batches.claims import holders_in
from fewlabels.service.batches.item_covariates import cells_of
from fewlabels.service.fits.next_step import get_status
from fewlabels.service.studies.history import list_history, list_submissions
from fewlabels.service.studies.jobs import study_now
from fewlabels.service.studies.responses.adding import response_views
from fewlabels.service.studies.rows.touched_rows import shown_names
from fewlabels.service.studies.second_readings.agreement import get_agreement
from fewlabels.service.studies.sight.datasets import readable_dataset
from fewlabels.service.studies.studies import get_study
from fewlabels.web.columns import columns_in_sight
from fewlabels.web.findings import findings_of, precision_of, reason_of
from fewlabels.web.pages import ALL, page_router, render

router = page_router()

LATEST_EVENTS = HistoryWindow(limit=6, order="newest")
LATEST_SUBMISSIONS = Window(limit=8)


class PrecisionOptions(EstimatorOptions):
    term: str | None = None


class ItemWindow(Window):
    limit: Annotated[int, Field(ge=1, le=10_000)] = 1000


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
        findings, no_fit = findings_of(context, caller, study, options), None
    except PoolError as error:
        findings, no_fit = None, reason_of(error)
    return render(
        request,
        "study.html",
        study=study,
        dataset=readable_dataset(context, caller, study),
        agreement=get_agreement(context, study_id, options.response)
        if study.second_share is not None
        else None,
        next_step=get_status(context, study_id, options.response).next_step,
        estimator=options.estimator or study.estimator,
        variance=options.variance or study.variance,
        findings=findings,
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


@router.get("/studies/{study_id}/history", openapi_extra=needs("viewer"))
def history_page(
    request: Request, context: TheContext, study_id: str, query: Annotated[HistoryWindow, Query()]
) -> Response:
    chosen = {"row_id": query.row_id or None, "submission_id": query.submission_id or None}
    window = query.model_copy(update={"order": "newest", **chosen})
    study = get_study(context, study_id)
    return render(
        request,
        "history.html",
        study=study,
        views=response_views(context, study),
        history=list_history(context, study_id, window),
        submissions=list_submissions(
            context, study_id, LATEST_SUBMISSIONS, only=window.submission_id, bulk=True
        ),
        window=window,
    )


@router.get("/batches/{batch_id}", openapi_extra=needs("viewer"))
def batch_page(
    request: Request, context: TheContext, batch_id: str, window: Annotated[ItemWindow, Query()]
) -> Response:
    with room_for_batch(context, batch_id, window):
        batch = get_batch(context, batch_id, window)
        study = get_study(context, batch.study_id)
        names = shown_names(context, study_now(context, study.id))
        shown = columns_in_sight(names, study)
        table: dict[str, Any] = {"names": names, "shown": shown, "cells": cells_of(context, batch, shown)}
        return render(
            request,
            "batch.html",
            batch=batch,
            study=study,
            window=window,
            holders=holders_in(context, study.id),
            **table,
        )
