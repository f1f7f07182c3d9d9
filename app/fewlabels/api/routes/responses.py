"""Routes of a study's responses."""

from typing import Annotated

from fastapi import Path, Query, Request, Response

from fewlabels.api.dependencies import (
    Deletion,
    Paging,
    RetryingCaller,
    StudyId,
    TheCaller,
    TheContext,
    linked,
)
from fewlabels.api.downloads import items_response
from fewlabels.api.routing import READS_ROWS, needs, new_router
from fewlabels.schemas.base import Page
from fewlabels.schemas.batches import Batch
from fewlabels.schemas.responses import NewResponse, Requeue, ResponseChange, StudyResponse
from fewlabels.service.batches import requeues
from fewlabels.service.studies import changes, responses, studies

router = new_router("studies")

# A name may hold a slash, as mg/L does.
ONE_RESPONSE = "/studies/{study_id}/responses/{name:path}"
ResponseName = Annotated[str, Path(description="The response's name.", examples=["purity"])]


@router.post(
    "/studies/{study_id}/responses", status_code=201, openapi_extra=needs("admin", "interrupted", *READS_ROWS)
)
def add_response(
    context: TheContext, caller: RetryingCaller, study_id: StudyId, response: NewResponse
) -> StudyResponse:
    """Measure one more thing on the same rows. Rows that are waiting, and all later batches, ask for it."""
    return responses.add_response(context, caller, study_id, response)


@router.get("/studies/{study_id}/responses", openapi_extra=needs("viewer", blind=True))
def list_responses(
    request: Request, context: TheContext, study_id: StudyId, window: Paging
) -> Page[StudyResponse]:
    """Each response with its model and progress, the first one first."""
    return linked(request, window, responses.list_responses(context, study_id, window))


@router.get(ONE_RESPONSE, openapi_extra=needs("viewer", blind=True))
def get_response(context: TheContext, study_id: StudyId, name: ResponseName) -> StudyResponse:
    """One response's model and progress."""
    return StudyResponse.of(studies.get_study(context, study_id, name))


@router.patch(ONE_RESPONSE, openapi_extra=needs("admin", "interrupted", *READS_ROWS))
def change_response(
    context: TheContext, caller: TheCaller, study_id: StudyId, name: ResponseName, change: ResponseChange
) -> StudyResponse:
    """Change its name, any part of its model, its default estimator or its target. The others stay."""
    return StudyResponse.of(changes.change_study(context, caller, study_id, change, name))


@router.delete(ONE_RESPONSE, status_code=204, openapi_extra=needs("admin", "confirmation_needed"))
def remove_response(
    context: TheContext,
    caller: TheCaller,
    study_id: StudyId,
    name: ResponseName,
    deletion: Annotated[Deletion, Query()],
) -> None:
    """Stop measuring it. Its questions go, and its results stay only in the history. Not the first one."""
    responses.remove_response(context, caller, study_id, name, confirm=deletion.confirm)


@router.post(
    f"{ONE_RESPONSE}/requeue",
    response_model=Batch,
    status_code=201,
    openapi_extra=needs("technician", "pool_exhausted", "interrupted"),
)
def requeue_rows(
    context: TheContext, caller: RetryingCaller, study_id: StudyId, name: ResponseName, rows: Requeue
) -> Response:
    """Ask for this response of the rows that were taken without it, as a batch that costs no budget."""
    batch = requeues.requeue(context, caller, study_id, name, rows)
    return items_response(context, batch, status=201)
