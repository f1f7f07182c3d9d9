"""Messages for webhooks, stored in the transaction of what they tell. Sending them comes later."""

import hashlib
from collections.abc import Mapping, Sequence
from typing import Any

from pydantic_core import to_json
from sqlalchemy import Connection, bindparam, select

from fewlabels.schemas.webhooks import WebhookEvent
from fewlabels.service.base.lookup import Record
from fewlabels.service.base.stamps import now
from fewlabels.store.schema import batches, deliveries, study_rows, webhooks
from fewlabels.store.statements import Among, upsert

HOOKS = select(webhooks.c.id, webhooks.c.study_id, webhooks.c.events).where(
    webhooks.c.study_id == bindparam("study")
)
OF_STUDY = study_rows.c.study_id == bindparam("study")
BATCHES_OF_ROWS = Among(select(study_rows.c.batch_id).distinct().where(OF_STUDY), study_rows.c.position)
A_WAITING_ROW = (
    select(study_rows.c.position)
    .limit(1)
    .where(
        OF_STUDY,
        study_rows.c.batch_id == bindparam("batch"),
        study_rows.c.status == "pending",
        ~study_rows.c.excluded,
    )
)
NUMBER = select(batches.c.number).where(batches.c.id == bindparam("batch"))
END_A_WAIT = {"measured", "failed", "unmeasurable", "excluded"}


def store_delivery(
    connection: Connection, hook: Record, event: WebhookEvent, subject: str, data: Mapping[str, Any]
) -> None:
    """A webhook is told of each `subject` once: its message has the same id every time."""
    digest = hashlib.sha256(to_json([hook.id, event, subject])).hexdigest()
    body = {"type": event, "timestamp": (at := now()), "data": {"study_id": hook.study_id, **data}}
    message = {"id": f"msg_{digest[:32]}", "webhook_id": hook.id, "body": to_json(body).decode()}
    upsert(connection, deliveries, [message | {"created_at": at, "due_at": at, "tries": 0}], ["webhook_id"])


def tell_of_batches(connection: Connection, study_id: str, entries: Sequence[Any]) -> None:
    """For a ledger's entries, once the rows' states follow them."""
    drawn = [entry.batch_id for entry in entries if entry.action == "drawn"]
    ended = list({entry.position for entry in entries if entry.action in END_A_WAIT})
    for hook in connection.execute(HOOKS, {"study": study_id}).all() if drawn or ended else ():
        told: dict[WebhookEvent, list[str]] = {"batch.drawn": drawn}
        if "batch.done" in hook.events:
            told["batch.done"] = _done_among(connection, study_id, ended)
        for event, batch_ids in told.items():
            for batch_id in batch_ids if event in hook.events else ():
                data = {"batch_id": batch_id, "number": connection.scalar(NUMBER, {"batch": batch_id})}
                store_delivery(connection, hook, event, batch_id, data)


def _done_among(connection: Connection, study_id: str, positions: Sequence[int]) -> list[str]:
    touched = {row.batch_id for row in BATCHES_OF_ROWS.fetch(connection, positions, study=study_id)}
    return [
        batch_id
        for batch_id in sorted(touched - {None})
        if connection.scalar(A_WAITING_ROW, {"study": study_id, "batch": batch_id}) is None
    ]
