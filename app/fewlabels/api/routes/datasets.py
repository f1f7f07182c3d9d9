"""Routes of datasets."""

from typing import Annotated

from fastapi import Query, Request, Response

from fewlabels.api.dependencies import (
    DatasetId,
    Deletion,
    IdempotencyKey,
    Paging,
    TheCaller,
    TheContext,
    linked,
    with_attempt,
)
from fewlabels.api.lanes import in_lane
from fewlabels.api.routing import READS_ROWS, needs, new_router
from fewlabels.api.uploads import FILE_CONTENT, received_file
from fewlabels.schemas.base import Page
from fewlabels.schemas.datasets import (
    Appended,
    AppendOptions,
    ColumnsOptions,
    Dataset,
    DatasetChange,
    DatasetOptions,
    Row,
)
from fewlabels.service.datasets import datasets
from fewlabels.service.sight.datasets import dataset_for, readable_rows
from fewlabels.service.studies import added_columns, appends

router = new_router("datasets")

# A JSON array goes as any other file does. Listed as a body of its own, it breaks generated clients.
UPLOAD = needs(
    "admin",
    "unreadable_file",
    "ambiguous_file",
    "invalid_table",
    "interrupted",
    requestBody={"required": True, "content": FILE_CONTENT},
)


@router.post(
    "/datasets",
    status_code=201,
    responses={200: {"model": Dataset, "description": "What a dry run found."}},
    openapi_extra=UPLOAD,
)
async def create_dataset(
    request: Request,
    response: Response,
    context: TheContext,
    options: Annotated[DatasetOptions, Query()],
    key: IdempotencyKey = None,
) -> Dataset:
    """Upload covariates: CSV, TSV, Excel, ODS, Parquet, JSON Lines, or a JSON array of objects.

    The content tells the format, whatever the Content-Type says.
    """
    if options.dry_run:
        response.status_code = 200
    async with received_file(request) as file:
        return await in_lane(
            request,
            "uploads",
            lambda: datasets.create_dataset(context, with_attempt(request, key, file), file, options),
        )


@router.get("/datasets", openapi_extra=needs("viewer"))
def list_datasets(request: Request, context: TheContext, caller: TheCaller, window: Paging) -> Page[Dataset]:
    """The datasets, oldest first."""
    page = datasets.list_datasets(context, window)
    shown = [dataset_for(context, caller, dataset) for dataset in page.items]
    return linked(request, window, page.model_copy(update={"items": shown}))


@router.get("/datasets/{dataset_id}", openapi_extra=needs("viewer"))
def get_dataset(context: TheContext, caller: TheCaller, dataset_id: DatasetId) -> Dataset:
    """A dataset's columns, and the guesses made in reading it."""
    return dataset_for(context, caller, datasets.get_dataset(context, dataset_id))


@router.patch("/datasets/{dataset_id}", openapi_extra=needs("admin"))
def rename_dataset(context: TheContext, dataset_id: DatasetId, change: DatasetChange) -> Dataset:
    """Its studies keep their own names."""
    return datasets.rename_dataset(context, dataset_id, change.name)


@router.delete("/datasets/{dataset_id}", status_code=204, openapi_extra=needs("admin", "confirmation_needed"))
def delete_dataset(
    context: TheContext, dataset_id: DatasetId, deletion: Annotated[Deletion, Query()]
) -> None:
    """Delete a dataset and all its studies."""
    datasets.delete_dataset(context, dataset_id, confirm=deletion.confirm)


@router.get("/datasets/{dataset_id}/rows", openapi_extra=needs("viewer", *READS_ROWS))
def list_rows(
    request: Request, context: TheContext, caller: TheCaller, dataset_id: DatasetId, window: Paging
) -> Page[Row]:
    """A dataset's rows, in the order they came. A technician gets the columns that all its studies show."""
    return linked(request, window, readable_rows(context, caller, dataset_id, window))


@router.post("/datasets/{dataset_id}/rows", openapi_extra=UPLOAD)
async def append_rows(
    request: Request,
    context: TheContext,
    dataset_id: DatasetId,
    options: Annotated[AppendOptions, Query()],
    key: IdempotencyKey = None,
) -> Appended:
    """Add rows with the same columns, results aside. They join every study's pool, new levels included."""
    async with received_file(request) as file:
        return await in_lane(
            request,
            "uploads",
            lambda: appends.append_rows(context, with_attempt(request, key, file), dataset_id, file, options),
        )


@router.post("/datasets/{dataset_id}/columns", openapi_extra=UPLOAD)
async def add_columns(
    request: Request,
    context: TheContext,
    dataset_id: DatasetId,
    options: Annotated[ColumnsOptions, Query()],
    key: IdempotencyKey = None,
) -> Dataset:
    """Add columns from a file that has the dataset's ids. Every study keeps its results, weights and answers.

    The answer's `notices` are those of this file.
    """
    async with received_file(request) as file:
        return await in_lane(
            request,
            "uploads",
            lambda: added_columns.add_columns(
                context, with_attempt(request, key, file), dataset_id, file, options
            ),
        )
