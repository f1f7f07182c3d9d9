"""What one process needs to serve: its settings, its database and its caches."""

from collections.abc import Iterator
from contextlib import contextmanager
from tempfile import SpooledTemporaryFile
from typing import IO

from sqlalchemy import Connection

from fewlabels.chunks.workspace import Workspace
from fewlabels.service.base.chores import Chores
from fewlabels.service.base.memo import Memo
from fewlabels.service.base.settings import Settings
from fewlabels.service.base.turns import Turns, WriterTurns
from fewlabels.service.base.work import WorkQueue
from fewlabels.store.database import Database
from fewlabels.store.migrate import migrate

MEMORY_BYTES = 2 * 2**20


class Context:
    """Opening one brings the database up to date. Use it in a `with` block, or close it."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.database = Database(settings.database_url, settings.lock_seconds)
        try:
            migrate(self.database)
        except BaseException:
            self.database.close()
            raise
        self.scratch_dir = settings.cache_dir / "uploads"
        self.workspace = Workspace(
            settings.cache_dir / "chunks", settings.cache_bytes, settings.dask_scheduler
        )
        self.work = WorkQueue(settings.max_running, settings.max_waiting)
        self.fits = Memo(64, megabytes=96, queue=self.work)
        # Apart, since one study's rows can be large enough to push out everything else.
        self.copies = Memo(16, megabytes=64)
        # All that is light to compute. No two kinds of thing may have the same key.
        self.memo = Memo(8192, megabytes=224)
        self.chores = Chores()
        # Apart, since there may be one for every study, and a late flag must not wait for them.
        self.refreshes = Chores()
        self.turns = Turns()
        self._writers = WriterTurns(settings.lock_seconds)

    @contextmanager
    def writing_to(self, study_id: str) -> Iterator[Connection]:
        """A transaction that will lock the study."""
        with self._writers.take(study_id), self.database.write() as connection:
            yield connection

    @contextmanager
    def filling_spool(self) -> Iterator[IO[bytes]]:
        """For bytes that may be too many for memory. Unless the block fails, whoever reads it closes it."""
        self.scratch_dir.mkdir(parents=True, exist_ok=True)
        file = SpooledTemporaryFile(MEMORY_BYTES, dir=str(self.scratch_dir))  # noqa: SIM115
        try:
            yield file
        except BaseException:
            file.close()
            raise

    def close(self) -> None:
        self.chores.close()
        self.refreshes.close()
        self.workspace.close()
        self.database.close()

    def __enter__(self) -> "Context":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
