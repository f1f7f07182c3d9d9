"""Clear away what dead uploads, deleted datasets and old requests leave behind."""

import shutil
import time
from contextlib import AbstractContextManager, suppress

from sqlalchemy import delete

from fewlabels.service.base.chores import repeating
from fewlabels.service.base.context import Context
from fewlabels.service.base.stamps import ago
from fewlabels.service.datasets.deletion import sweep_blobs
from fewlabels.store.schema import claims, draws, receipts, uploads

# A scratch folder has no heartbeat, so it gets longer than any upload takes.
SCRATCH_SECONDS = 6 * 3600


def sweeping(context: Context) -> AbstractContextManager[None]:
    return repeating(lambda: sweep(context), context.settings.stale_seconds)


def sweep(context: Context) -> None:
    long_ago = ago(context.settings.receipt_days * 86_400)
    with context.database.write() as connection:
        connection.execute(delete(uploads).where(uploads.c.alive_at < ago(context.settings.stale_seconds)))
        for moment in (receipts.c.created_at, claims.c.expires_at, draws.c.alive_at):
            connection.execute(delete(moment.table).where(moment < long_ago))
    sweep_blobs(context)
    context.database.erase_deleted()
    for folder in context.scratch_dir.glob("*"):
        with suppress(FileNotFoundError):
            if folder.stat().st_mtime < time.time() - SCRATCH_SECONDS:
                shutil.rmtree(folder, ignore_errors=True)
