"""Write a file's chunks in short transactions, and make them visible in one last one."""

import time
from collections import deque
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
from fewlabels.pool.findings.suspects import ends_of_chunk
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
MOST_UNDER_WAY = 4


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
        """Chunks are prepared while earlier ones wait for the disk. A new dataset's are cached too."""
        with ThreadPoolExecutor(1) as writer, ThreadPoolExecutor(2) as cachers:
            under_way: deque[Future[None]] = deque()
            for table in tables:
                check_ids(table)
                record = self._next_record(table.num_rows)
                under_way.append(writer.submit(self._write, record["blob_id"], encode_chunk(table)))
                if not self._first_number:
                    under_way.append(cachers.submit(self._cache, record, table))
                while len(under_way) > MOST_UNDER_WAY:
                    under_way.popleft().result()
            for future in under_way:
                future.result()

    def _next_record(self, rows: int) -> dict[str, Any]:
        place = {"number": self._first_number + len(self.chunks), "start": self._position, "rows": rows}
        self.chunks.append(
            {"dataset_id": self._dataset_id, **place, "blob_id": new_id("bl"), "location": None}
        )
        self._position += rows
        return self.chunks[-1]

    def _cache(self, record: dict[str, Any], table: pa.Table) -> None:
        """The search for suspect values is about to read it, and then a study."""
        (chunk,) = as_chunks(self._context, [record])
        numbers = tuple(field.name for field in table.schema if field.type == pa.float64())
        opened = self._context.workspace.open(replace(chunk, load=lambda: table))
        _ = opened.table
        if numbers:
            ends_of_chunk(numbers, opened)

    def _write(self, blob_id: str, data: bytes) -> None:
        with self._context.database.draft() as connection:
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
