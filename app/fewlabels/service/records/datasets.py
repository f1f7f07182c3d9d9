"""A dataset as it is stored: its columns, and its chunks as passes and look-ups read them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import pyarrow as pa
from sqlalchemy import Connection, select

from fewlabels.chunks.chunk import Chunk
from fewlabels.chunks.parquet.registering import parquet_loader
from fewlabels.chunks.source import Source
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import not_found
from fewlabels.service.base.lookup import fetch
from fewlabels.service.records.studies import StoredStudy
from fewlabels.store.schema import blobs, chunks, datasets
from fewlabels.tables import Column, chunk_schema, decode_chunk
from fewlabels.tables.columns import name_key


@dataclass(frozen=True)
class StoredDataset:
    id: str
    name: str
    id_column: str | None
    columns: list[Column]
    rows: int
    registered: bool


def fetch_dataset(connection: Connection, dataset_id: str, *, lock: bool = False) -> StoredDataset:
    found = fetch(connection, datasets, dataset_id, lock=lock)
    columns = [Column(**column) for column in found.column_list]
    return StoredDataset(found.id, found.name, found.id_column, columns, found.rows, found.registered)


def dataset_now(context: Context, dataset_id: str) -> StoredDataset:
    with context.database.connect() as connection:
        return fetch_dataset(connection, dataset_id)


@dataclass(frozen=True)
class Layout:
    """What never changes about a dataset."""

    id_column: str | None
    columns: list[Column]
    registered: bool
    schema: pa.Schema

    def table(self, covariates: Sequence[Mapping[str, Any]]) -> pa.Table:
        """Null in the id, and in any column that a row leaves out."""
        return pa.Table.from_struct_array(pa.array(covariates, pa.struct(self.schema)))


def layout_of(context: Context, study: StoredStudy) -> Layout:
    def load() -> Layout:
        dataset = dataset_now(context, study.dataset_id)
        columns = dataset.columns
        return Layout(dataset.id_column, columns, dataset.registered, chunk_schema(columns))

    return context.memo.get(("layout", study.dataset_id), load)


def source_of(context: Context, dataset_id: str, rows: int) -> Source:
    """The dataset as it was when it had that many rows."""

    def load() -> Source:
        with context.database.read() as connection:
            dataset = fetch_dataset(connection, dataset_id)
            query = select(chunks).where(chunks.c.dataset_id == dataset_id, chunks.c.start < rows)
            records = connection.execute(query.order_by(chunks.c.number)).mappings().all()
        return Source(context.workspace, as_chunks(context, records), numbered=dataset.id_column is None)

    return context.memo.get(("source", dataset_id, rows), load)


def as_chunks(context: Context, records: Sequence[Mapping[Any, Any]]) -> list[Chunk]:
    return [
        Chunk(
            key=f"{record['dataset_id']}-{record['blob_id'] or record['number']}",
            number=record["number"],
            start=record["start"],
            rows=record["rows"],
            load=partial(_load_blob, context, record["dataset_id"], record["blob_id"])
            if record["blob_id"]
            else parquet_loader(record["location"]),
        )
        for record in records
    ]


def match_column(name: str, columns: Sequence[Column]) -> str:
    """The dataset's spelling of a name, whatever its case, spaces and underscores; else the name itself."""
    alike = [column.name for column in columns if name_key(column.name) == name_key(name)]
    return alike[0] if len(alike) == 1 else name


def _load_blob(context: Context, dataset_id: str, blob_id: str) -> pa.Table:
    with context.database.connect() as connection:
        data = connection.scalar(select(blobs.c.data).where(blobs.c.id == blob_id))
    if data is None:
        raise not_found("dataset", dataset_id)
    return decode_chunk(data)
