"""A dataset's chunks, as passes and look-ups read them."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import pyarrow as pa
from sqlalchemy import select

from fewlabels.chunks.chunk import Chunk
from fewlabels.chunks.parquet.registering import parquet_loader
from fewlabels.chunks.source import Source
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import not_found
from fewlabels.service.records.datasets import fetch_dataset
from fewlabels.store.schema import blobs, chunks
from fewlabels.tables import Column, decode_chunk
from fewlabels.tables.columns import name_key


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
