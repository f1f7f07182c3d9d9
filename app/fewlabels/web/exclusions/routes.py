"""List the excluded rows, to be restored by ticking."""

from typing import Annotated

from fastapi import Query, Response

from fewlabels.schemas.base import Window
from fewlabels.service.studies.exclusions import list_exclusions
from fewlabels.service.studies.studies import get_study
from fewlabels.web.shared.pages import TheVisit, page


@page("/studies/{study_id}/exclusions", "viewer")
def exclusions_page(visit: TheVisit, study_id: str, window: Annotated[Window, Query()]) -> Response:
    study, excluded = get_study(visit.context, study_id), list_exclusions(visit.context, study_id, window)
    return visit.show("exclusions/exclusions.html", study=study, excluded=excluded, window=window)
