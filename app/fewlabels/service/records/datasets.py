"""A dataset as it is stored: its columns, and its chunks as passes and look-ups read them."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import pyarrow as pa
from sqlalchemy import Connection, bindparam, func, select

from fewlabels.chunks.chunk import Chunk
from fewlabels.chunks.parquet.registering import parquet_loader
from fewlabels.chunks.source import Source
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import not_found
from fewlabels.service.base.lookup import fetch
from fewlabels.service.records.studies import StoredStudy
from fewlabels.store.schema import blobs, chunk_parts, chunks, datasets
from fewlabels.tables import Column, chunk_schema, decode_chunk
from fewlabels.tables.columns import name_key

# The first chunk is older than every added column, so it has a part of each edition.
EDITION = select(func.max(chunk_parts.c.edition)).where(
    chunk_parts.c.dataset_id == bindparam("dataset"), chunk_parts.c.number == 0
)


@dataclass(frozen=True)
class StoredDataset:
    id: str
    name: str
    id_column: str | None
    columns: list[Column]
    rows: int
    registered: bool

    @property
    def edition(self) -> int:
        """How often columns have been added."""
        return max((column.edition for column in self.columns), default=0)

    @property
    def extent(self) -> tuple[int, int]:
        """Changes whenever the dataset grows, in rows or in columns."""
        return self.rows, self.edition

    def columns_of(self, edition: int) -> list[Column]:
        return [column for column in self.columns if column.edition <= edition]


def fetch_dataset(connection: Connection, dataset_id: str, *, lock: bool = False) -> StoredDataset:
    found = fetch(connection, datasets, dataset_id, lock=lock)
    columns = [Column(**column) for column in found.column_list]
    return StoredDataset(found.id, found.name, found.id_column, columns, found.rows, found.registered)


def dataset_now(context: Context, dataset_id: str) -> StoredDataset:
    with context.database.connect() as connection:
        return fetch_dataset(connection, dataset_id)


@dataclass(frozen=True)
class Layout:
    """What never changes about an edition of a dataset."""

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
        columns = dataset.columns_of(study.edition)
        return Layout(dataset.id_column, columns, dataset.registered, chunk_schema(columns))

    return context.memo.get(("layout", study.dataset_id, study.edition), load)


def source_of(context: Context, dataset_id: str, rows: int) -> Source:
    """The dataset's first so many rows, with every column that it has now."""

    def load() -> Source:
        with context.database.read() as connection:
            dataset = fetch_dataset(connection, dataset_id)
            query = select(chunks).where(chunks.c.dataset_id == dataset_id, chunks.c.start < rows)
            records = connection.execute(query.order_by(chunks.c.number)).mappings().all()
            of_dataset = select(chunk_parts).where(chunk_parts.c.dataset_id == dataset_id)
            parts = defaultdict(list)
            for part in connection.execute(of_dataset.order_by(chunk_parts.c.edition)):
                parts[part.number].append(part.blob_id)
        its_chunks = [as_chunk(context, record, parts[record["number"]]) for record in records]
        return Source(context.workspace, its_chunks, numbered=dataset.id_column is None)

    with context.database.connect() as connection:
        edition = connection.scalar(EDITION, {"dataset": dataset_id})
    return context.memo.get(("source", dataset_id, rows, edition), load)


def as_chunk(context: Context, record: Mapping[Any, Any], parts: Sequence[str] = ()) -> Chunk:
    """`parts` are the blobs of its added columns. The last names the chunk, so no cache lacks them."""
    blob_ids = [record["blob_id"], *parts]
    return Chunk(
        key=f"{record['dataset_id']}-{blob_ids[-1] or record['number']}",
        number=record["number"],
        start=record["start"],
        rows=record["rows"],
        load=partial(_load_blobs, context, record["dataset_id"], blob_ids)
        if record["blob_id"]
        else parquet_loader(record["location"]),
    )


def match_column(name: str, columns: Sequence[Column]) -> str:
    """The dataset's spelling of a name, whatever its case, spaces and underscores; else the name itself."""
    alike = [column.name for column in columns if name_key(column.name) == name_key(name)]
    return alike[0] if len(alike) == 1 else name


def _load_blobs(context: Context, dataset_id: str, blob_ids: Sequence[str]) -> pa.Table:
    tables = [_load_blob(context, dataset_id, blob_id) for blob_id in blob_ids]
    schema = pa.schema(field for table in tables for field in table.schema)
    return pa.table([column for table in tables for column in table.columns], schema=schema)


def _load_blob(context: Context, dataset_id: str, blob_id: str) -> pa.Table:
    with context.database.connect() as connection:
        data = connection.scalar(select(blobs.c.data).where(blobs.c.id == blob_id))
    if data is None:
        raise not_found("dataset", dataset_id)
    return decode_chunk(data)
