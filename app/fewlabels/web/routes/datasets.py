"""Set-up: upload a table, look at it, and make a study of it."""

from fastapi import Request, Response

from fewlabels.api.dependencies import TheCaller, TheContext
from fewlabels.api.routing import needs
from fewlabels.schemas.base import Window
from fewlabels.service.datasets.datasets import duplicate_columns, get_dataset, list_rows, usable_columns
from fewlabels.service.studies.studies import list_studies
from fewlabels.web.columns import COUNTER_ROWS, row_counters
from fewlabels.web.pages import ALL, page_router, render

router = page_router()

FIRST_ROWS = Window(limit=4)


@router.get("/upload", openapi_extra=needs("admin"))
def upload_page(request: Request) -> Response:
    return render(request, "upload.html")


@router.get("/datasets/{dataset_id}", openapi_extra=needs("viewer"))
def dataset_page(request: Request, context: TheContext, caller: TheCaller, dataset_id: str) -> Response:
    return render(
        request,
        "dataset.html",
        dataset=get_dataset(context, dataset_id),
        rows=list_rows(context, dataset_id, FIRST_ROWS).items,
        studies=list_studies(context, caller, ALL, dataset_id).items,
    )


@router.get("/datasets/{dataset_id}/review", openapi_extra=needs("admin"))
def upload_review(request: Request, context: TheContext, dataset_id: str) -> Response:
    """The part of the upload page that shows how the file was read."""
    rows = list_rows(context, dataset_id, FIRST_ROWS).items
    return render(request, "upload_review.html", dataset=get_dataset(context, dataset_id), rows=rows)


@router.get("/datasets/{dataset_id}/new-study", openapi_extra=needs("admin"))
def new_study_page(request: Request, context: TheContext, dataset_id: str) -> Response:
    dataset, usable = get_dataset(context, dataset_id), usable_columns(context, dataset_id)
    rows = list_rows(context, dataset_id, Window(limit=COUNTER_ROWS)).items
    counters = row_counters([row.covariates for row in rows])
    duplicates = duplicate_columns(context, dataset_id, [name for name in usable if name not in counters])
    return render(
        request, "new_study.html", dataset=dataset, usable=usable, counters=counters, duplicates=duplicates
    )
