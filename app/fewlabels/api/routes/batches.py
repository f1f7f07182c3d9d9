"""Routes of batches, and of draws that run in the background."""

from typing import Annotated, Any

from fastapi import Header, Query, Request, Response

from fewlabels.api.dependencies import (
    BatchId,
    DrawId,
    Paging,
    RetryingCaller,
    StudyId,
    TheCaller,
    TheContext,
    linked,
    prefers_async,
)
from fewlabels.api.downloads import SHEET, attachment, items_response
from fewlabels.api.routing import READS_ROWS, needs, new_router
from fewlabels.schemas.base import Page, WorksheetFormat
from fewlabels.schemas.base import Request as Shape
from fewlabels.schemas.batches import Batch, BatchSummary, Cancellation, Draw, NewBatch
from fewlabels.service.batches import background_draws, batches, new_batches, worksheets

router = new_router("batches")

Prefer = Annotated[
    str | None, Header(description="`respond-async` answers 202 at once, with a draw to poll.")
]
TASKS = {"application/json": {"schema": {"type": "array", "items": {"type": "object"}}}}
SHEET_OR_TASKS: dict[int | str, dict[str, Any]] = {
    200: SHEET[200] | {"content": SHEET[200]["content"] | TASKS}
}


class WorksheetOptions(Shape):
    format: WorksheetFormat = "csv"
    """`xlsx` keeps ids as text in a spreadsheet. `label-studio` is a JSON list of that tool's tasks."""


@router.post(
    "/studies/{study_id}/batches",
    status_code=201,
    response_model=Batch,
    responses={
        202: {"model": Draw, "description": "The draw has begun; `Location` says where to follow it."}
    },
    openapi_extra=needs(
        "technician",
        "pilot_needed",
        "pool_exhausted",
        "budget_exceeded",
        "fit_failed",
        "interrupted",
        *READS_ROWS,
    ),
)
def create_batch(
    request: Request,
    context: TheContext,
    caller: RetryingCaller,
    study_id: StudyId,
    batch: NewBatch,
    prefer: Prefer = None,
) -> Response:
    """Choose rows to measure: a pilot first, then optimal batches."""
    if prefers_async(request):
        draw = background_draws.start_draw(context, caller, study_id, batch)
        return Response(draw.model_dump_json(), 202, {"Location": f"/v1/draws/{draw.id}"}, "application/json")
    drawn = new_batches.create_batch(context, caller, study_id, batch)
    return items_response(context, drawn, status=201)


@router.get("/studies/{study_id}/batches", openapi_extra=needs("viewer", blind=True))
def list_batches(
    request: Request, context: TheContext, study_id: StudyId, window: Paging
) -> Page[BatchSummary]:
    """A study's batches without their items, oldest first."""
    return linked(request, window, batches.list_batches(context, study_id, window))


@router.get("/batches/{batch_id}", response_model=Batch, openapi_extra=needs("viewer"))
def get_batch(context: TheContext, batch_id: BatchId) -> Response:
    """A batch, with the present status of each item."""
    with batches.room_for_batch(context, batch_id):
        return items_response(context, batches.get_batch(context, batch_id))


@router.get(
    "/batches/{batch_id}/worksheet",
    response_class=Response,
    responses=SHEET_OR_TASKS,
    openapi_extra=needs("viewer"),
)
def get_worksheet(
    context: TheContext, caller: TheCaller, batch_id: BatchId, options: Annotated[WorksheetOptions, Query()]
) -> Response:
    """The batch as a sheet to fill in, and to post back as measurements."""
    return attachment(worksheets.worksheet(context, caller, batch_id, options.format))


@router.get(
    "/studies/{study_id}/labeling-config",
    response_class=Response,
    responses={
        200: {"description": "The config.", "content": {"application/xml": {"schema": {"type": "string"}}}}
    },
    openapi_extra=needs("viewer", blind=True),
)
def get_labeling_config(context: TheContext, study_id: StudyId) -> Response:
    """For a Label Studio project, to show the tasks of this study's batches."""
    return attachment(worksheets.labeling_config(context, study_id))


@router.post("/batches/{batch_id}/cancellation", response_model=Batch, openapi_extra=needs("admin"))
def cancel_batch(
    context: TheContext, caller: RetryingCaller, batch_id: BatchId, cancellation: Cancellation
) -> Response:
    """Return the batch's pending rows to the pool and the budget. Late results are still taken."""
    return items_response(context, batches.cancel_batch(context, caller, batch_id, cancellation))


@router.get("/draws/{draw_id}", openapi_extra=needs("viewer"))
def get_draw(context: TheContext, draw_id: DrawId) -> Draw:
    """How far a background draw has come. One whose server died ends as `failed`, having spent nothing."""
    return background_draws.get_draw(context, draw_id)
