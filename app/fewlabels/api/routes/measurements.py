"""Routes of measurements and their history."""

from typing import Annotated

from fastapi import Query, Request, Response
from starlette.concurrency import run_in_threadpool

from fewlabels.api.dependencies import (
    IdempotencyKey,
    Paging,
    RetryingCaller,
    StudyId,
    TheCaller,
    TheContext,
    linked,
    with_attempt,
)
from fewlabels.api.downloads import SHEET, SheetOptions, attachment
from fewlabels.api.lanes import in_lane
from fewlabels.api.routing import READS_ROWS, needs, new_router
from fewlabels.api.uploads import MEASUREMENTS_BODY, received_measurements
from fewlabels.schemas.base import Name, Page
from fewlabels.schemas.fits import WhichResponse
from fewlabels.schemas.measurements import (
    Changed,
    Event,
    HistoryWindow,
    Import,
    Measurement,
    MeasurementOptions,
    MeasurementWindow,
    NewMeasurements,
    Recorded,
    Retraction,
    Submission,
)
from fewlabels.service.base.errors import Refusal
from fewlabels.service.fits.export import export
from fewlabels.service.measurements import measurements
from fewlabels.service.measurements.lines import submissions
from fewlabels.service.studies import history

router = new_router("measurements")

PROBLEMS = ("invalid_measurements", "measurement_conflict", *READS_ROWS)


class ExportOptions(SheetOptions, WhichResponse):
    pass


@router.post(
    "/studies/{study_id}/measurements",
    openapi_extra=needs(
        "technician",
        "unreadable_file",
        "ambiguous_file",
        "invalid_table",
        "wrong_worksheet",
        *PROBLEMS,
        requestBody=MEASUREMENTS_BODY,
    ),
)
async def post_measurements(
    request: Request,
    study_id: StudyId,
    options: Annotated[MeasurementOptions, Query()],
    key: IdempotencyKey = None,
) -> Recorded:
    """Record values and outcomes, as JSON or as a filled worksheet. One fault refuses them all.

    Any row of the pool may be measured, in a batch or not, claimed or not.
    """
    async with received_measurements(request) as (sent, content):

        def post() -> Recorded:
            caller = with_attempt(request, key, content)
            lines = _emptied(sent, options) if isinstance(sent, NewMeasurements) else sent
            return measurements.post_measurements(request.state.context, caller, study_id, lines, options)

        return await (
            run_in_threadpool(post) if isinstance(content, bytes) else in_lane(request, "sheets", post)
        )


@router.get("/studies/{study_id}/measurements", openapi_extra=needs("viewer"))
def list_measurements(
    request: Request, context: TheContext, study_id: StudyId, window: Annotated[MeasurementWindow, Query()]
) -> Page[Measurement]:
    """The measurements that stand: neither corrected nor retracted."""
    return linked(request, window, history.list_measurements(context, study_id, window, window.response))


@router.post("/studies/{study_id}/imports", openapi_extra=needs("admin", *PROBLEMS))
async def import_responses(
    request: Request,
    context: TheContext,
    caller: RetryingCaller,
    study_id: StudyId,
    source: Import,
    value_column: Annotated[Name | None, Query(description="As for a file: the same as `column`.")] = None,
) -> Recorded:
    """Record the responses that a column of the dataset already holds. Empty cells are passed over."""
    if value_column is not None:
        if source.column not in (None, value_column):
            raise Refusal("invalid_request", "Two different columns are named. Name only one.")
        source = source.model_copy(update={"column": value_column})
    return await in_lane(
        request, "uploads", lambda: measurements.import_responses(context, caller, study_id, source)
    )


@router.post("/studies/{study_id}/retractions", openapi_extra=needs("technician", *READS_ROWS))
def retract(
    context: TheContext, caller: RetryingCaller, study_id: StudyId, retraction: Retraction
) -> Changed:
    """Withdraw a measurement or an outcome, or undo a whole submission. It stays in the history."""
    return measurements.retract(context, caller, study_id, retraction)


@router.get("/studies/{study_id}/submissions", openapi_extra=needs("viewer"))
def list_submissions(
    request: Request, context: TheContext, study_id: StudyId, window: Paging
) -> Page[Submission]:
    """The uploads, imports and posts that stored anything, newest first. Each can be undone."""
    return linked(request, window, history.list_submissions(context, study_id, window))


@router.get("/studies/{study_id}/history", openapi_extra=needs("viewer"))
def list_history(
    request: Request, context: TheContext, study_id: StudyId, window: Annotated[HistoryWindow, Query()]
) -> Page[Event]:
    """Who recorded what, and when."""
    return linked(request, window, history.list_history(context, study_id, window))


@router.get(
    "/studies/{study_id}/export", response_class=Response, responses=SHEET, openapi_extra=needs("viewer")
)
def export_measurements(
    context: TheContext, caller: TheCaller, study_id: StudyId, options: Annotated[ExportOptions, Query()]
) -> Response:
    """One line for each row with a result, with its covariates and its weight: enough to refit anywhere."""
    return attachment(export(context, caller, study_id, options.format, options.response))


def _emptied(sent: NewMeasurements, options: MeasurementOptions) -> submissions.Submission:
    """The request's own objects take three times the memory of its lines."""
    submission = submissions.from_json(sent, options)
    sent.measurements.clear()
    return submission
