"""Where a lead sees how well the readers agree, and settles their disputes."""

from typing import Annotated

from fastapi import Query, Response

from fewlabels.schemas.measurements import MeasurementWindow
from fewlabels.service.second_readings.agreement import get_agreement, list_disputes
from fewlabels.service.studies.studies import get_study
from fewlabels.web.shared.pages import TheVisit, page


@page("/studies/{study_id}/agreement", "viewer")
def agreement_page(visit: TheVisit, study_id: str, window: Annotated[MeasurementWindow, Query()]) -> Response:
    context, response = visit.context, window.response
    return visit.show(
        "agreement/agreement.html",
        study=get_study(context, study_id, response),
        agreement=get_agreement(context, study_id, response),
        disputes=list_disputes(context, study_id, window, response),
        window=window,
    )
