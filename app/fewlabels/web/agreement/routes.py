"""Where a lead sees how well the readers agree, and settles their disputes."""

from typing import Annotated

from fastapi import Query, Request, Response

from fewlabels.api.dependencies import TheContext
from fewlabels.api.routing import needs
from fewlabels.schemas.measurements import MeasurementWindow
from fewlabels.service.second_readings.agreement import get_agreement, list_disputes
from fewlabels.service.studies.studies import get_study
from fewlabels.web.shared.pages import page_router, render

router = page_router()


@router.get("/studies/{study_id}/agreement", openapi_extra=needs("viewer"))
def agreement_page(
    request: Request, context: TheContext, study_id: str, window: Annotated[MeasurementWindow, Query()]
) -> Response:
    return render(
        request,
        "agreement/agreement.html",
        study=get_study(context, study_id, window.response),
        agreement=get_agreement(context, study_id, window.response),
        disputes=list_disputes(context, study_id, window, window.response),
        window=window,
    )
