"""What deleting needs: the owner's word where measurements would go, and clearing the blobs left over."""

import hashlib
from collections.abc import Sequence
from typing import NamedTuple

from sqlalchemy import Connection, delete, exists, func, select

from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal
from fewlabels.store.schema import HAS_READING, blobs, chunk_parts, chunks, events, studies, uploads
from fewlabels.store.statements import Among


class Loss(NamedTuple):
    """A study that would be deleted, or one of its responses."""

    study_id: str
    name: str
    # Of every response. Withdrawn values count too: the history is their only copy.
    measurements: int


MEASUREMENTS = select(func.count()).where(HAS_READING, events.c.study_id == studies.c.id).scalar_subquery()
LOSSES = Among(select(studies.c.id, studies.c.name, MEASUREMENTS), studies.c.id)


def losses_of(context: Context, study_ids: Sequence[str]) -> list[Loss]:
    with context.database.connect() as connection:
        return _losses(connection, study_ids)


def digest_of(losses: Sequence[Loss]) -> str:
    return hashlib.sha256(ascii(sorted(losses)).encode()).hexdigest()


def confirm_deletion(connection: Connection, study_ids: Sequence[str], confirm: bool | str) -> None:
    confirm_losses(_losses(connection, study_ids), confirm)


def confirm_losses(losses: Sequence[Loss], confirm: bool | str) -> None:
    """True confirms whatever is there. The digest of what someone was shown confirms only that."""
    if isinstance(confirm, str) and confirm != digest_of(losses):
        raise Refusal(
            "confirmation_needed",
            "Nothing was deleted, as this has changed since it was shown. Check it again.",
        )
    if not confirm and (held := sum(loss.measurements for loss in losses)):
        raise Refusal(
            "confirmation_needed",
            f"This would delete measurements for good ({held:,} of them). Export them first; "
            "then confirm the deletion (confirm=true).",
        )


def _losses(connection: Connection, study_ids: Sequence[str]) -> list[Loss]:
    return [Loss(*found) for found in LOSSES.each(connection, study_ids)]


def sweep_blobs(context: Context) -> None:
    orphans = select(blobs.c.id).where(
        ~exists().where(chunks.c.blob_id == blobs.c.id),
        ~exists().where(chunk_parts.c.blob_id == blobs.c.id),
        ~exists().where(uploads.c.id == blobs.c.upload_id),
    )
    with context.database.connect() as connection:
        blob_ids = connection.scalars(orphans).all()
    # One at a time, so that no measurement waits behind them.
    for blob_id in blob_ids:
        with context.database.write() as connection:
            connection.execute(delete(blobs).where(blobs.c.id == blob_id))
