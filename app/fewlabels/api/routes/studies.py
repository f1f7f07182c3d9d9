"""Routes of studies, and of single rows in them."""

from typing import Annotated

from fastapi import Query, Request
from pydantic import Field

from fewlabels.api.dependencies import (
    Deletion,
    OfResponse,
    Paging,
    RetryingCaller,
    StudyId,
    TheCaller,
    TheContext,
    linked,
)
from fewlabels.api.routing import READS_ROWS, needs, new_router
from fewlabels.schemas.base import Page, RowId
from fewlabels.schemas.fits import WhichResponse
from fewlabels.schemas.measurements import Changed, Exclusion, RowSelection, StudyRow
from fewlabels.schemas.studies import NewStudy, Status, Study, StudyChange, StudyWindow, SuspectSelection
from fewlabels.service.fits import next_step
from fewlabels.service.studies import changes, exclusions, finding, single_rows, studies

router = new_router("studies")


class ChangeQuery(WhichResponse):
    seen_revision: Annotated[int, Field(ge=0)] | None = None
    """The study's `revision` when it was read. The change is refused if the model has changed since."""


class RowQuery(WhichResponse):
    row_id: RowId
    """The id, exactly as in the dataset."""


@router.post(
    "/studies", status_code=201, openapi_extra=needs("admin", "not_found", "interrupted", *READS_ROWS)
)
def create_study(context: TheContext, caller: RetryingCaller, study: NewStudy) -> Study:
    """Say what will be measured, and which columns should explain it."""
    return studies.create_study(context, caller, study)


@router.get("/studies", openapi_extra=needs("viewer", narrows=True))
def list_studies(
    request: Request, context: TheContext, caller: TheCaller, window: Annotated[StudyWindow, Query()]
) -> Page[Study]:
    """The studies that the token may see."""
    return linked(request, window, finding.list_studies(context, caller, window))


@router.get("/studies/{study_id}", openapi_extra=needs("viewer", blind=True))
def get_study(context: TheContext, study_id: StudyId, which: OfResponse) -> Study:
    """A study's model, terms and progress."""
    return studies.get_study(context, study_id, which.response)


@router.patch("/studies/{study_id}", openapi_extra=needs("admin", "interrupted", "out_of_date", *READS_ROWS))
def change_study(
    context: TheContext,
    caller: TheCaller,
    study_id: StudyId,
    change: StudyChange,
    query: Annotated[ChangeQuery, Query()],
) -> Study:
    """Change the name, the limits, the default estimator, or any part of the model.

    Measurements, waiting rows, claims and the budget stay. Earlier revisions keep the model of their time.
    """
    return changes.change_study(context, caller, study_id, change, query.response, query.seen_revision)


@router.delete("/studies/{study_id}", status_code=204, openapi_extra=needs("admin", "confirmation_needed"))
def delete_study(context: TheContext, study_id: StudyId, deletion: Annotated[Deletion, Query()]) -> None:
    """Delete a study with its batches and measurements. The dataset stays."""
    studies.delete_study(context, study_id, confirm=deletion.confirm)


@router.get("/studies/{study_id}/status", openapi_extra=needs("viewer", *READS_ROWS, blind=True))
def get_status(context: TheContext, study_id: StudyId, which: OfResponse) -> Status:
    """What to do next: draw a pilot, measure, draw again, or stop."""
    return next_step.get_status(context, study_id, which.response)


@router.get("/studies/{study_id}/row", openapi_extra=needs("viewer", *READS_ROWS, blind=True))
def get_row(
    context: TheContext, caller: TheCaller, study_id: StudyId, query: Annotated[RowQuery, Query()]
) -> StudyRow:
    """One row of the pool, with its state and its measurements.

    A token for one study is not shown the covariates of a row that the study has never touched.
    """
    return single_rows.get_row(context, caller, study_id, query.row_id, query.response)


@router.post("/studies/{study_id}/exclusions", openapi_extra=needs("admin", *READS_ROWS))
def exclude_rows(
    context: TheContext, caller: RetryingCaller, study_id: StudyId, selection: RowSelection
) -> Changed:
    """Leave rows out of fits, draws and claims. Their measurements are kept."""
    return exclusions.set_excluded(context, caller, study_id, selection, excluded=True)


@router.get("/studies/{study_id}/exclusions", openapi_extra=needs("viewer"))
def list_exclusions(
    request: Request, context: TheContext, study_id: StudyId, window: Paging
) -> Page[Exclusion]:
    """The rows that are excluded now, the latest first."""
    return linked(request, window, exclusions.list_exclusions(context, study_id, window))


@router.post("/studies/{study_id}/restorations", openapi_extra=needs("admin", *READS_ROWS))
def restore_rows(
    context: TheContext, caller: RetryingCaller, study_id: StudyId, selection: RowSelection
) -> Changed:
    """Undo an exclusion."""
    return exclusions.set_excluded(context, caller, study_id, selection, excluded=False)


@router.post("/studies/{study_id}/exclusions/suspects", openapi_extra=needs("admin", *READS_ROWS))
def exclude_suspects(
    context: TheContext, caller: RetryingCaller, study_id: StudyId, selection: SuspectSelection
) -> Changed:
    """Exclude the rows that hold the study's `suspect_values`. Their measurements are kept."""
    return exclusions.set_suspects_excluded(context, caller, study_id, selection, excluded=True)


@router.post("/studies/{study_id}/restorations/suspects", openapi_extra=needs("admin", *READS_ROWS))
def restore_suspects(
    context: TheContext, caller: RetryingCaller, study_id: StudyId, selection: SuspectSelection
) -> Changed:
    """Restore the rows that hold a suspect value."""
    return exclusions.set_suspects_excluded(context, caller, study_id, selection, excluded=False)
