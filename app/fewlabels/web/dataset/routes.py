"""Upload a table, and look at it."""

from fastapi import Request, Response

from fewlabels.api.dependencies import TheCaller, TheContext
from fewlabels.api.routing import needs
from fewlabels.schemas.base import Window
from fewlabels.schemas.studies import StudyWindow
from fewlabels.service.datasets.datasets import get_dataset, list_rows
from fewlabels.service.sight.datasets import dataset_for, readable_rows
from fewlabels.service.studies.finding import list_studies
from fewlabels.web.shared.pages import ALL, page_router, render

router = page_router()

FIRST_ROWS = Window(limit=4)


@router.get("/upload", openapi_extra=needs("admin"))
def upload_page(request: Request) -> Response:
    return render(request, "dataset/upload.html")


@router.get("/datasets/{dataset_id}", openapi_extra=needs("viewer"))
def dataset_page(request: Request, context: TheContext, caller: TheCaller, dataset_id: str) -> Response:
    return render(
        request,
        "dataset/dataset.html",
        dataset=dataset_for(context, caller, get_dataset(context, dataset_id)),
        rows=readable_rows(context, caller, dataset_id, FIRST_ROWS).items,
        studies=list_studies(context, caller, StudyWindow(limit=ALL.limit, dataset_id=dataset_id)).items,
    )


@router.get("/datasets/{dataset_id}/review", openapi_extra=needs("admin"))
def upload_review(request: Request, context: TheContext, dataset_id: str) -> Response:
    """The part of the upload page that shows how the file was read."""
    rows = list_rows(context, dataset_id, FIRST_ROWS).items
    return render(request, "dataset/upload_review.html", dataset=get_dataset(context, dataset_id), rows=rows)
