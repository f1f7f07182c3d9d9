"""What deleting needs: the owner's word where measurements would go, and clearing the blobs left over."""

from collections.abc import Sequence

from sqlalchemy import Connection, delete, exists, func, select

from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal
from fewlabels.store.schema import HAS_READING, blobs, chunks, events, uploads
from fewlabels.store.statements import Among


def confirm_deletion(connection: Connection, study_ids: Sequence[str], confirm: bool) -> None:
    """Withdrawn values count too: the history is their only copy."""
    values = Among(select(func.count()).where(HAS_READING), events.c.study_id)
    if not confirm and (held := sum(part for (part,) in values.fetch(connection, study_ids))):
        raise Refusal(
            "confirmation_needed",
            f"This would delete measurements for good ({held:,} of them). Export them first; "
            "then repeat the request with confirm=true.",
        )


def sweep_blobs(context: Context) -> None:
    orphans = select(blobs.c.id).where(
        ~exists().where(chunks.c.blob_id == blobs.c.id), ~exists().where(uploads.c.id == blobs.c.upload_id)
    )
    with context.database.connect() as connection:
        blob_ids = connection.scalars(orphans).all()
    # One at a time, so that no measurement waits behind them.
    for blob_id in blob_ids:
        with context.database.write() as connection:
            connection.execute(delete(blobs).where(blobs.c.id == blob_id))
