"""Routes for dashboards: flat tables, and a stream of changes."""

from typing import Annotated

from fastapi import Query, Request, Response

from fewlabels.api.credentials import admit
from fewlabels.api.dependencies import OfResponse, StudyId, TheContext, WhichFit
from fewlabels.api.etags import IfNoneMatch
from fewlabels.api.event_stream import change_stream
from fewlabels.api.flat_tables import table_response, table_routes
from fewlabels.api.routing import READS_ROWS, needs, new_router
from fewlabels.schemas.dashboards import CoefficientRow, CovarianceRow, FitHistoryRow, ProgressRow
from fewlabels.schemas.fits import EstimatorOptions
from fewlabels.service.fits import dashboard_tables

router = new_router("dashboards")

EVENTS = {
    "description": "Events, until the study is deleted, the token revoked or the server stopped.",
    "content": {
        "text/event-stream": {
            "schema": {"type": "string"},
            "example": 'id: 61\nevent: change\ndata: {"study_id":"st_9b1e77c0d2a45f18","last_event":61,'
            '"revision":2,"changed_at":"2026-03-04T09:30:00Z"}\n\n',
        }
    },
}


@table_routes(router, "coefficients", CoefficientRow, *READS_ROWS)
def get_coefficients(
    request: Request, context: TheContext, study_id: StudyId, options: WhichFit, _: IfNoneMatch = None
) -> Response:
    """One row for each term. Empty while there is no fit."""
    return table_response(
        request,
        study_id,
        CoefficientRow,
        lambda: dashboard_tables.coefficient_rows(context, study_id, options),
    )


@table_routes(router, "covariance", CovarianceRow, *READS_ROWS)
def get_covariance(
    request: Request, context: TheContext, study_id: StudyId, options: WhichFit, _: IfNoneMatch = None
) -> Response:
    """One row for each ordered pair of terms. Empty while there is no fit."""
    return table_response(
        request,
        study_id,
        CovarianceRow,
        lambda: dashboard_tables.covariance_rows(context, study_id, options),
        lambda: dashboard_tables.room_for_covariance(context, study_id, options),
    )


@table_routes(router, "fit-history", FitHistoryRow, *READS_ROWS)
def get_fit_history(
    request: Request,
    context: TheContext,
    study_id: StudyId,
    options: Annotated[EstimatorOptions, Query()],
    _: IfNoneMatch = None,
) -> Response:
    """One row for each term at each of up to 30 revisions, oldest first. Empty before the first fit."""
    return table_response(
        request,
        study_id,
        FitHistoryRow,
        lambda: dashboard_tables.fit_history_rows(context, study_id, options),
    )


@table_routes(router, "progress", ProgressRow, *READS_ROWS)
def get_progress(
    request: Request, context: TheContext, study_id: StudyId, which: OfResponse, _: IfNoneMatch = None
) -> Response:
    """One row: the study's rows by state, its budget and its next step."""
    return table_response(
        request,
        study_id,
        ProgressRow,
        lambda: dashboard_tables.progress_rows(context, study_id, which.response),
    )


@router.get(
    "/studies/{study_id}/events",
    response_class=Response,
    responses={200: EVENTS},
    openapi_extra=needs("viewer", blind=True),
)
async def stream_events(request: Request, context: TheContext, study_id: StudyId) -> Response:
    """Server-sent events: one named `change` at once, and another whenever the study's history has grown."""
    return await change_stream(
        context, study_id, lambda: admit(context, request, "viewer", request.path_params)
    )
