"""A study's events, and the uploads that can be undone."""

from typing import Annotated

from fastapi import Query, Response

from fewlabels.schemas.base import Window
from fewlabels.schemas.measurements import HistoryWindow
from fewlabels.service.studies.history import list_history, list_submissions
from fewlabels.service.studies.responses import response_views
from fewlabels.service.studies.studies import get_study
from fewlabels.web.shared.pages import TheVisit, page

LATEST_SUBMISSIONS = Window(limit=8)


@page("/studies/{study_id}/history", "viewer")
def history_page(visit: TheVisit, study_id: str, query: Annotated[HistoryWindow, Query()]) -> Response:
    chosen = {"row_id": query.row_id or None, "submission_id": query.submission_id or None}
    window = query.model_copy(update={"order": "newest", **chosen})
    study = get_study(visit.context, study_id)
    return visit.show(
        "history/history.html",
        study=study,
        views=response_views(visit.context, study),
        history=list_history(visit.context, study_id, window),
        submissions=list_submissions(
            visit.context, study_id, LATEST_SUBMISSIONS, only=window.submission_id, bulk=True
        ),
        window=window,
    )
