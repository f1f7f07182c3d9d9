"""Upload a table, and look at it."""

from fastapi import Response

from fewlabels.schemas.base import Window
from fewlabels.schemas.studies import StudyWindow
from fewlabels.service.datasets.datasets import get_dataset, list_rows
from fewlabels.service.sight.datasets import dataset_for, readable_rows
from fewlabels.service.studies.finding import list_studies
from fewlabels.web.shared.pages import ALL, TheVisit, page

FIRST_ROWS = Window(limit=4)


@page("/upload", "admin")
def upload_page(visit: TheVisit) -> Response:
    return visit.show("dataset/upload.html")


@page("/datasets/{dataset_id}", "viewer")
def dataset_page(visit: TheVisit, dataset_id: str) -> Response:
    context, caller = visit.context, visit.caller
    dataset = dataset_for(context, caller, get_dataset(context, dataset_id))
    rows = readable_rows(context, caller, dataset_id, FIRST_ROWS).items
    studies = list_studies(context, caller, StudyWindow(limit=ALL.limit, dataset_id=dataset_id)).items
    return visit.show("dataset/dataset.html", dataset=dataset, rows=rows, studies=studies)


@page("/datasets/{dataset_id}/columns", "admin")
def added_columns_page(visit: TheVisit, dataset_id: str) -> Response:
    return visit.show("dataset/added_columns.html", dataset=get_dataset(visit.context, dataset_id))


@page("/datasets/{dataset_id}/review", "admin")
def upload_review(visit: TheVisit, dataset_id: str) -> Response:
    """The part of the upload page that shows how the file was read."""
    rows = list_rows(visit.context, dataset_id, FIRST_ROWS).items
    return visit.show("dataset/upload_review.html", dataset=get_dataset(visit.context, dataset_id), rows=rows)
