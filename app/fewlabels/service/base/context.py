"""What one process needs to serve: its settings, its database and its caches."""

from threading import BoundedSemaphore

from fewlabels.chunks.workspace import Workspace
from fewlabels.service.base.memo import Memo, Turns
from fewlabels.service.base.settings import Settings
from fewlabels.store.database import Database
from fewlabels.store.migrate import migrate

# How much slow work one process does at once, which bounds its memory.
UPLOADS_AT_ONCE = 2
SHEETS_AT_ONCE = 4
DRAWS_AT_ONCE = 8


class Context:
    """Opening one brings the database up to date. Use it in a `with` block, or close it."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.database = Database(settings.database_url)
        try:
            migrate(self.database)
        except BaseException:
            self.database.close()
            raise
        self.scratch_dir = settings.cache_dir / "uploads"
        self.workspace = Workspace(
            settings.cache_dir / "chunks", settings.cache_bytes, settings.dask_scheduler
        )
        self.sources = Memo(16)
        self.pools = Memo(64)
        self.copies = Memo(16)
        self.batches = Memo(256)
        self.fits = Memo(32)
        self.summaries = Memo(4096)
        self.turns = Turns()
        self.background_draws = BoundedSemaphore(DRAWS_AT_ONCE)

    def close(self) -> None:
        self.workspace.close()
        self.database.close()

    def __enter__(self) -> "Context":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
