"""Rename a response, or remove it with just the measurements that the page showed."""

from fastapi import Response

from fewlabels.service.datasets.deletion import digest_of
from fewlabels.service.records.studies import study_now
from fewlabels.service.studies.responses import remove_response, response_loss
from fewlabels.service.studies.studies import get_study
from fewlabels.web.shared.pages import TheVisit, page


@page("/studies/{study_id}/responses", "admin")
def responses_page(visit: TheVisit, study_id: str) -> Response:
    views = study_now(visit.context, study_id).for_each_response()
    losses = [(loss := response_loss(visit.context, view), digest_of([loss])) for view in views]
    return visit.show("responses/responses.html", study=get_study(visit.context, study_id), losses=losses)


@page("/studies/{study_id}/responses", "admin", "DELETE")
def remove_response_as_seen(visit: TheVisit, study_id: str, name: str, seen: str) -> None:
    remove_response(visit.context, visit.caller, study_id, name, confirm=seen)
