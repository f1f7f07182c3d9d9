"""Write a file's chunks in short transactions, and make them visible in one last one."""

import threading
import time
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from itertools import takewhile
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
from fewlabels.tables.chunks import pack_chunk

# Postgres cannot index a much longer one.
MAX_ID_BYTES = 2000
PAUSE_SECONDS = 0.006
THREADS, MOST_UNDER_WAY = 3, 4


class Upload:
    def __init__(self, context: Context, dataset_id: str, first_number: int, first_position: int) -> None:
        self.id = new_id("up")
        self.chunks: list[dict[str, Any]] = []
        self._context = context
        self._dataset_id = dataset_id
        self._first_number, self._first_position = first_number, first_position
        self._threads = ThreadPoolExecutor(THREADS)
        self._under_way: deque[Future[None]] = deque()
        self._failure: BaseException | None = None
        self._writing = threading.Lock()
        self._heartbeat = ExitStack()
        self._has_begun = self._has_withdrawn = False

    @property
    def source(self) -> Source:
        """The rows of a new dataset, before they are published. Ids cannot be looked up in it."""
        return Source(self._context.workspace, as_chunks(self._context, self.chunks), numbered=False)

    def put(self, chunk: pa.Table) -> None:
        """It is stored in the background. A failure is raised by `add`."""
        if self._failure is None:
            self._under_way.append(self._threads.submit(self._store, self._next_record(len(chunk)), chunk))
            self._wait(MOST_UNDER_WAY)
            self._context.right_of_way.give_way()

    def clear(self) -> None:
        """Withdraw the chunks so far. Their blobs are swept at the end."""
        self._wait(0)
        if self.chunks:
            self.chunks, self._has_withdrawn = [], True
            self._forget_cached()

    def add(self, tables: Iterable[pa.Table]) -> None:
        """Returns once these and all earlier chunks are written."""
        for table in takewhile(lambda _: self._failure is None, tables):
            self.put(table)
        self._wait(0)
        if self._failure:
            raise self._failure

    def publish(self, connection: Connection) -> None:
        if not connection.execute(delete(uploads).where(uploads.c.id == self.id)).rowcount:
            raise Refusal("interrupted", "The upload stalled for so long that it was cleared. Send it again.")
        connection.execute(insert(chunks), self.chunks)

    def close(self, *, has_failed: bool) -> None:
        self._threads.shutdown(cancel_futures=True)
        self._heartbeat.close()
        if has_failed and self.chunks:
            self._forget_cached()
        if self._has_begun:
            # If the database is what failed, a later sweep does this.
            with suppress(SQLAlchemyError):
                with self._context.database.write() as connection:
                    abandoned = connection.execute(delete(uploads).where(uploads.c.id == self.id)).rowcount
                if abandoned or self._has_withdrawn:
                    sweep_blobs(self._context)

    def _wait(self, most_left: int) -> None:
        while len(self._under_way) > most_left:
            failure = self._under_way.popleft().exception()
            self._failure = self._failure or failure

    def _next_record(self, rows: int) -> dict[str, Any]:
        start = self.chunks[-1]["start"] + self.chunks[-1]["rows"] if self.chunks else self._first_position
        place = {"number": self._first_number + len(self.chunks), "start": start, "rows": rows}
        self.chunks.append(
            {"dataset_id": self._dataset_id, **place, "blob_id": new_id("bl"), "location": None}
        )
        return self.chunks[-1]

    def _store(self, record: dict[str, Any], table: pa.Table) -> None:
        self._context.right_of_way.give_way()
        packed = pack_chunk(table)
        if packed[ROW_ID].type == pa.string():
            check_ids(packed)
        self._write(record["blob_id"], encode_chunk(packed))
        if not self._first_number:
            self._context.right_of_way.give_way()
            self._cache(record, table, packed)

    def _cache(self, record: dict[str, Any], table: pa.Table, packed: pa.Table) -> None:
        """The search for suspect values is about to read it, and then a study."""
        (chunk,) = as_chunks(self._context, [record])
        numbers = tuple(field.name for field in table.schema if field.type == pa.float64())
        opened = self._context.workspace.open(replace(chunk, load=lambda: packed))
        _ = opened.contents
        if numbers:
            ends_of_chunk(numbers, opened)

    def _forget_cached(self) -> None:
        if not self._first_number:
            self._context.workspace.forget(self._dataset_id)

    def _write(self, blob_id: str, data: bytes) -> None:
        with self._writing:
            if not self._has_begun:
                self._begin()
            self._context.right_of_way.give_way()
            with self._context.database.draft() as connection:
                connection.execute(insert(blobs), {"id": blob_id, "upload_id": self.id, "data": data})
            # Locks are not fair: without a pause, the next chunk would take the turn of a waiting post.
            time.sleep(PAUSE_SECONDS)

    def _begin(self) -> None:
        """Only with the first chunk, since most files that are refused never get so far."""
        with self._context.database.write() as connection:
            connection.execute(insert(uploads), {"id": self.id, "alive_at": now()})
        self._has_begun = True
        self._heartbeat.enter_context(repeating(self._beat, heartbeat_seconds(self._context)))

    def _beat(self) -> None:
        with self._context.database.write() as connection:
            connection.execute(update(uploads).where(uploads.c.id == self.id).values(alive_at=now()))


@contextmanager
def uploading(
    context: Context, dataset_id: str, first_number: int = 0, first_position: int = 0
) -> Iterator[Upload]:
    """Whatever the block does not publish is removed."""
    upload, has_failed = Upload(context, dataset_id, first_number, first_position), True
    try:
        yield upload
        has_failed = False
    finally:
        upload.close(has_failed=has_failed)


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
            fields=["id_column"],
        )
