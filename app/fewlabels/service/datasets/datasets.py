"""Create, read and delete datasets."""

from collections.abc import Sequence
from pathlib import PurePath
from typing import Any

import numpy as np
from sqlalchemy import Connection, delete, insert, select, update

from fewlabels.chunks.parquet.registering import scan_parquet
from fewlabels.frame.levels import few_levels
from fewlabels.pool import default_covariates
from fewlabels.pool.examining.dependence import redundant_columns
from fewlabels.pool.examining.suspects import ColumnEnds, find_suspects, suspects_in_tables
from fewlabels.pool.findings import Suspect
from fewlabels.schemas.base import Page, Window
from fewlabels.schemas.datasets import Dataset, DatasetOptions, Row
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import check_limit
from fewlabels.service.base.lookup import Record, fetch, fetch_page
from fewlabels.service.base.retries import delete_receipts, idempotent, keep_receipt
from fewlabels.service.base.stamps import new_id, now
from fewlabels.service.datasets.deletion import confirm_deletion, sweep_blobs
from fewlabels.service.datasets.files import ReceivedFile, read_limits, read_options
from fewlabels.service.datasets.repeats import repeat_notices
from fewlabels.service.datasets.uploads import check_ids, uploading
from fewlabels.service.records.datasets import dataset_now, fetch_dataset, source_of
from fewlabels.store.schema import chunks, datasets, studies
from fewlabels.tables import ROW_ID, read_dataset


@idempotent(Dataset)
def create_dataset(context: Context, caller: Caller, file: ReceivedFile, options: DatasetOptions) -> Dataset:
    with read_dataset(file.path, read_options(options), read_limits(context)) as table:
        name = options.name or PurePath((file.name or "").removesuffix(".gz")).stem or "dataset"
        numbers = [column.name for column in table.columns if column.type == "number"]
        repeats = repeat_notices(context, table)

        def described(suspects: Sequence[Suspect], **more: Any) -> Dataset:
            notices = repeats + table.notices + [one.upload_notice for one in suspects]
            found = {"rows": table.rows, "id_column": table.id_column, "columns": table.columns}
            return Dataset.model_validate(
                found | more | {"name": name, "notices": notices, "created_at": now()}
            )

        if options.dry_run:
            ends = ColumnEnds(numbers)
            for chunk in ends.watch(table.chunks()):
                check_ids(chunk)
            return described(suspects_in_tables(ends, table.chunks()), id=None, dry_run=True)
        with uploading(context, dataset_id := new_id("ds")) as upload:
            file.path.unlink()  # So that it takes no room on the disk beside what is stored.
            upload.add(table.chunks(last_time=True))
            dataset = described(find_suspects(upload.source, numbers), id=dataset_id)
            with context.database.write() as connection:
                _insert(connection, dataset)
                upload.publish(connection)
                return keep_receipt(connection, caller, dataset)


def register_dataset(context: Context, url: str, name: str | None, id_column: str | None) -> Dataset:
    """For operators only: no route leads here, so that no caller can name a path or URL."""
    columns, id_column, locations = scan_parquet(url, id_column)
    check_limit("a dataset's columns", len(columns), context.settings.max_columns, "max_columns")
    starts = np.cumsum([0, *(location["rows"] for location in locations)]).tolist()
    found = {
        "rows": starts[-1],
        "id_column": id_column,
        "columns": columns,
        "notices": [],
        "registered": True,
    }
    name = name or PurePath(url).stem or "dataset"
    dataset = Dataset.model_validate(found | {"id": new_id("ds"), "name": name, "created_at": now()})
    records = [
        {"dataset_id": dataset.id, "number": n, "start": starts[n], "rows": where["rows"], "location": where}
        for n, where in enumerate(locations)
    ]
    with context.database.write() as connection:
        _insert(connection, dataset)
        connection.execute(insert(chunks), records)
    return dataset


def get_dataset(context: Context, dataset_id: str) -> Dataset:
    with context.database.connect() as connection:
        return _describe(fetch(connection, datasets, dataset_id))


def rename_dataset(context: Context, dataset_id: str, name: str) -> Dataset:
    with context.database.write() as connection:
        connection.execute(update(datasets).where(datasets.c.id == dataset_id).values(name=name))
        return _describe(fetch(connection, datasets, dataset_id))


def list_datasets(context: Context, window: Window) -> Page[Dataset]:
    query = select(datasets).order_by(datasets.c.created_at, datasets.c.id)
    with context.database.read() as connection:
        records, total = fetch_page(connection, query, window)
    return Page[Dataset](items=[_describe(record) for record in records], total=total)


def list_rows(context: Context, dataset_id: str, window: Window) -> Page[Row]:
    total = get_dataset(context, dataset_id).rows
    positions = np.arange(min(window.offset, total), min(window.offset + window.limit, total))
    rows = source_of(context, dataset_id, total).take(positions).to_pylist() if len(positions) else []
    return Page[Row](items=[Row(row_id=row.pop(ROW_ID), covariates=row) for row in rows], total=total)


def usable_columns(context: Context, dataset_id: str) -> list[str]:
    """Those that can be covariates."""
    dataset = dataset_now(context, dataset_id)
    source = source_of(context, dataset_id, dataset.rows)
    return default_covariates.usable_columns(source, dataset.columns, ())[0]


def column_levels(context: Context, dataset_id: str, kind: str, most: int) -> dict[str, list[Any]]:
    """The values of each column of that type which has at most so many."""
    dataset = dataset_now(context, dataset_id)
    names = [column.name for column in dataset.columns if column.type == kind]
    return context.memo.get(
        ("levels", dataset_id, dataset.rows, kind, most),
        lambda: few_levels(source_of(context, dataset_id, dataset.rows), names, most),
    )


def duplicate_columns(context: Context, dataset_id: str, names: Sequence[str]) -> dict[str, list[str]]:
    """Those of `names` that would add nothing to a model of the others, each with those it follows from."""
    dataset = dataset_now(context, dataset_id)
    source = source_of(context, dataset_id, dataset.rows)
    limits = context.settings.model_limits
    return context.memo.get(
        ("duplicates", dataset_id, dataset.rows, *names),
        lambda: redundant_columns(source, dataset.columns, names, **limits),
    )


def delete_dataset(context: Context, dataset_id: str, *, confirm: bool | str) -> None:
    """Its studies go with it."""
    its_studies = select(studies.c.id).where(studies.c.dataset_id == dataset_id).order_by(studies.c.id)
    with context.database.write() as connection:
        fetch_dataset(connection, dataset_id, lock=True)
        confirm_deletion(connection, connection.scalars(its_studies.with_for_update()).all(), confirm)
        delete_receipts(connection, its_studies)
        delete_receipts(connection, [dataset_id])
        connection.execute(delete(datasets).where(datasets.c.id == dataset_id))
    sweep_blobs(context)
    context.database.erase_deleted()
    context.workspace.forget(dataset_id)


def _insert(connection: Connection, dataset: Dataset) -> None:
    fields = dataset.model_dump(exclude={"columns", "dry_run"})
    connection.execute(insert(datasets), {**fields, "column_list": dataset.columns})


def _describe(record: Record) -> Dataset:
    return Dataset.model_validate({**record._mapping, "columns": record.column_list})
