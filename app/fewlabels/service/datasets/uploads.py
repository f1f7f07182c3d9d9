"""Write a file's chunks in short transactions, and make them visible in one last one."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
from sqlalchemy import Connection, Executable, delete, insert, update
from sqlalchemy.exc import SQLAlchemyError

from fewlabels.chunks.chunk import Chunk
from fewlabels.chunks.source import Source
from fewlabels.service.base.chores import repeating
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal
from fewlabels.service.base.stamps import new_id, now
from fewlabels.service.datasets.deletion import sweep_blobs
from fewlabels.service.records.datasets import as_chunk
from fewlabels.store.schema import blobs, chunks, uploads
from fewlabels.store.statements import execute_many
from fewlabels.tables import ROW_ID, encode_chunk

# Postgres cannot index a much longer one.
MAX_ID_BYTES = 2000


class Upload:
    def __init__(self, context: Context, dataset_id: str, first_number: int, first_position: int) -> None:
        self.id = new_id("up")
        self.chunks: list[dict[str, Any]] = []
        self._context, self._dataset_id = context, dataset_id
        self._number, self._position = first_number, first_position

    @property
    def new_chunks(self) -> list[Chunk]:
        return [as_chunk(self._context, record) for record in self.chunks]

    @property
    def source(self) -> Source:
        """The rows of a new dataset, before they are published. Ids cannot be looked up in it."""
        return Source(self._context.workspace, self.new_chunks, numbered=False)

    def add(self, tables: Iterable[pa.Table]) -> None:
        """While one is encoded the database is free, so that a post waits for one write at most."""
        for table in tables:
            check_ids(table)
            blob_id = self.store(encode_chunk(table))
            place = {"number": self._number, "start": self._position, "rows": len(table)}
            self.chunks.append(
                {"dataset_id": self._dataset_id, **place, "blob_id": blob_id, "location": None}
            )
            self._number, self._position = self._number + 1, self._position + len(table)

    def store(self, data: bytes) -> str:
        """Gives the blob's id."""
        blob_id = new_id("bl")
        with self._context.database.write() as connection:
            connection.execute(insert(blobs), {"id": blob_id, "upload_id": self.id, "data": data})
        return blob_id

    def publish(self, connection: Connection) -> None:
        """In the transaction that gives its other blobs, if any, their owners."""
        if not connection.execute(delete(uploads).where(uploads.c.id == self.id)).rowcount:
            raise Refusal("interrupted", "The upload stalled for so long that it was cleared. Send it again.")
        execute_many(connection, insert(chunks), self.chunks)


@contextmanager
def uploading(
    context: Context, dataset_id: str, first_number: int = 0, first_position: int = 0
) -> Iterator[Upload]:
    """Whatever the block does not publish is removed."""
    upload = Upload(context, dataset_id, first_number, first_position)
    is_this = uploads.c.id == upload.id

    def write(statement: Executable) -> int:
        with context.database.write() as connection:
            return connection.execute(statement).rowcount

    write(insert(uploads).values(id=upload.id, alive_at=now()))
    try:
        with repeating(
            lambda: write(update(uploads).where(is_this).values(alive_at=now())),
            context.settings.heartbeat_seconds,
        ):
            yield upload
    except BaseException:
        if not first_number:
            context.workspace.forget(dataset_id)
        raise
    finally:
        # If the database is what failed, a later sweep does this.
        with suppress(SQLAlchemyError):
            if write(delete(uploads).where(is_this)):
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
            fields=["id_column"],
        )
