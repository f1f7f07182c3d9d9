"""Write a file's chunks in short transactions, and make them visible in one last one."""

import time
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
from sqlalchemy import Connection, delete, insert, update
from sqlalchemy.exc import SQLAlchemyError

from fewlabels.chunks.source import Source
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal
from fewlabels.service.base.heartbeats import heartbeat_seconds, repeating
from fewlabels.service.base.stamps import new_id, now
from fewlabels.service.datasets.deletion import sweep_blobs
from fewlabels.service.datasets.sources import as_chunks
from fewlabels.store.schema import blobs, chunks, uploads
from fewlabels.tables import ROW_ID, encode_chunk

# Postgres cannot index a much longer one.
MAX_ID_BYTES = 2000
PAUSE_SECONDS = 0.006


class Upload:
    def __init__(self, context: Context, dataset_id: str, first_number: int, first_position: int) -> None:
        self.id = new_id("up")
        self.chunks: list[dict[str, Any]] = []
        self._context = context
        self._dataset_id = dataset_id
        self._first_number = first_number
        self._position = first_position

    @property
    def source(self) -> Source:
        """The rows of a new dataset, before they are published. Ids cannot be looked up in it."""
        return Source(self._context.workspace, as_chunks(self._context, self.chunks), numbered=False)

    def add(self, tables: Iterable[pa.Table]) -> None:
        """Each chunk is prepared while the last one is being written."""
        with ThreadPoolExecutor(2) as writers:
            writing: list[Future[None]] = []
            for table in tables:
                check_ids(table)
                data = encode_chunk(table)
                for future in writing:
                    future.result()
                record = self._next_record(table.num_rows)
                writing = [writers.submit(self._write, record["blob_id"], data)]
                if not self._first_number:
                    writing.append(writers.submit(self._cache, record, table))
            for future in writing:
                future.result()

    def _next_record(self, rows: int) -> dict[str, Any]:
        place = {"number": self._first_number + len(self.chunks), "start": self._position, "rows": rows}
        self.chunks.append(
            {"dataset_id": self._dataset_id, **place, "blob_id": new_id("bl"), "location": None}
        )
        self._position += rows
        return self.chunks[-1]

    def _cache(self, record: dict[str, Any], table: pa.Table) -> None:
        """A study is about to read it."""
        (chunk,) = as_chunks(self._context, [record])
        _ = self._context.workspace.open(replace(chunk, load=lambda: table)).table

    def _write(self, blob_id: str, data: bytes) -> None:
        with self._context.database.write() as connection:
            connection.execute(insert(blobs), {"id": blob_id, "upload_id": self.id, "data": data})
        # Locks are not fair: without a pause, the next chunk would take the turn of a waiting post.
        time.sleep(PAUSE_SECONDS)

    def publish(self, connection: Connection) -> None:
        if not connection.execute(delete(uploads).where(uploads.c.id == self.id)).rowcount:
            raise Refusal("interrupted", "The upload stalled for so long that it was cleared. Send it again.")
        connection.execute(insert(chunks), self.chunks)


@contextmanager
def uploading(
    context: Context, dataset_id: str, first_number: int = 0, first_position: int = 0
) -> Iterator[Upload]:
    """Whatever the block does not publish is removed."""
    upload = Upload(context, dataset_id, first_number, first_position)

    def beat() -> None:
        with context.database.write() as connection:
            connection.execute(update(uploads).where(uploads.c.id == upload.id).values(alive_at=now()))

    with context.database.write() as connection:
        connection.execute(insert(uploads), {"id": upload.id, "alive_at": now()})
    try:
        with repeating(beat, heartbeat_seconds(context)):
            yield upload
    except BaseException:
        if not first_number:
            context.workspace.forget(dataset_id)
        raise
    finally:
        # If the database is what failed, a later sweep does this.
        with suppress(SQLAlchemyError):
            with context.database.write() as connection:
                abandoned = connection.execute(delete(uploads).where(uploads.c.id == upload.id)).rowcount
            if abandoned:
                sweep_blobs(context)


def check_ids(table: pa.Table) -> None:
    ids = table[ROW_ID]
    unfit = ids.filter(
        pc.or_(pc.greater(pc.binary_length(ids), MAX_ID_BYTES), pc.match_substring(ids, "\x00"))
    )
    if len(unfit):
        raise Refusal(
            "invalid_table",
            f"The id {unfit[0].as_py()[:60]!r} is longer than {MAX_ID_BYTES:,} bytes or holds a NUL "
            "character. Name another id_column.",
        )
