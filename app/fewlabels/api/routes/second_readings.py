"""Routes of rows that two people read."""

from typing import Annotated

from fastapi import Query, Request, Response

from fewlabels.api.dependencies import OfResponse, RetryingCaller, StudyId, TheCaller, TheContext, linked
from fewlabels.api.downloads import SHEET, SheetOptions, attachment
from fewlabels.api.routing import READS_ROWS, needs, new_router
from fewlabels.schemas.base import Page
from fewlabels.schemas.measurements import MeasurementWindow, Recorded
from fewlabels.schemas.second_readings import Agreement, Dispute, Settlement
from fewlabels.service.batches import worksheets
from fewlabels.service.measurements import disputes
from fewlabels.service.second_readings import agreement

router = new_router("measurements")


@router.get(
    "/studies/{study_id}/second-readings/worksheet",
    response_class=Response,
    responses=SHEET,
    openapi_extra=needs("viewer", blind=True),
)
def get_second_worksheet(
    context: TheContext, caller: TheCaller, study_id: StudyId, options: Annotated[SheetOptions, Query()]
) -> Response:
    """The rows that wait for the caller's second reading, as a sheet to fill in and post back."""
    return attachment(worksheets.second_worksheet(context, caller, study_id, options.format))


@router.get("/studies/{study_id}/agreement", openapi_extra=needs("viewer"))
def get_agreement(context: TheContext, study_id: StudyId, which: OfResponse) -> Agreement:
    """How well first and second readings agree: kappa for classes, and repeatability for numbers."""
    return agreement.get_agreement(context, study_id, which.response)


@router.get("/studies/{study_id}/disputes", openapi_extra=needs("viewer"))
def list_disputes(
    request: Request, context: TheContext, study_id: StudyId, window: Annotated[MeasurementWindow, Query()]
) -> Page[Dispute]:
    """The rows whose readers disagree, and that no lead has settled."""
    return linked(request, window, agreement.list_disputes(context, study_id, window, window.response))


@router.post(
    "/studies/{study_id}/settlements",
    openapi_extra=needs("admin", "invalid_measurements", "measurement_conflict", *READS_ROWS),
)
def settle_dispute(
    context: TheContext, caller: RetryingCaller, study_id: StudyId, settlement: Settlement
) -> Recorded:
    """Say what stands for a row that two people have read. The agreement stays as it was."""
    return disputes.settle_dispute(context, caller, study_id, settlement)
