"""Set, list and delete a study's webhooks."""

import base64
import secrets

from sqlalchemy import Connection, delete, insert, or_, select

from fewlabels.schemas.base import Page, Window
from fewlabels.schemas.webhooks import MadeWebhook, NewWebhook, Webhook
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal, not_found
from fewlabels.service.base.lookup import Record, fetch, page_of
from fewlabels.service.base.retries import idempotent, keep_receipt
from fewlabels.service.base.stamps import new_id, now
from fewlabels.service.webhooks.addresses import checked_addresses
from fewlabels.store.schema import deliveries, studies, webhooks

# A post stores a message for each.
MOST_WEBHOOKS = 20


@idempotent(MadeWebhook)
def create_webhook(context: Context, caller: Caller, study_id: str, request: NewWebhook) -> MadeWebhook:
    _require_all_studies(caller)
    checked_addresses(request.url, context.settings.webhook_networks)
    hook = {
        "id": new_id("wh"),
        "study_id": study_id,
        "url": request.url,
        "events": list(dict.fromkeys(request.events)),
        "secret": f"whsec_{base64.b64encode(secrets.token_bytes(32)).decode()}",
        "created_at": now(),
    }
    with context.writing_to(study_id) as connection:
        fetch(connection, studies, study_id, lock=True)
        if len(_hooks(connection, study_id)) >= MOST_WEBHOOKS:
            raise Refusal("invalid_request", f"A study may have {MOST_WEBHOOKS} webhooks. Delete one first.")
        connection.execute(insert(webhooks), hook | {"seen_event": 0})
        return keep_receipt(connection, caller, MadeWebhook.model_validate(hook))


def list_webhooks(context: Context, caller: Caller, study_id: str, window: Window) -> Page[Webhook]:
    _require_all_studies(caller)
    with context.database.read() as connection:
        fetch(connection, studies, study_id)
        return page_of(_hooks(connection, study_id), window, lambda hook: _described(connection, hook))


def delete_webhook(context: Context, caller: Caller, study_id: str, webhook_id: str) -> None:
    _require_all_studies(caller)
    with context.writing_to(study_id) as connection:
        # Or a post could store a message for a webhook that has just gone, and fail.
        fetch(connection, studies, study_id, lock=True)
        its_row = webhooks.c.id == webhook_id, webhooks.c.study_id == study_id
        if not connection.execute(delete(webhooks).where(*its_row)).rowcount:
            raise not_found("webhook", webhook_id)


def _require_all_studies(caller: Caller) -> None:
    if caller.study_id:
        raise Refusal(
            "forbidden", "Webhooks are for an admin of all studies, and your token is limited to one."
        )


def _hooks(connection: Connection, study_id: str) -> list[Record]:
    query = (
        select(webhooks).where(webhooks.c.study_id == study_id).order_by(webhooks.c.created_at, webhooks.c.id)
    )
    return list(connection.execute(query))


def _described(connection: Connection, hook: Record) -> Webhook:
    columns = deliveries.c.due_at, deliveries.c.error
    query = select(*columns).where(
        deliveries.c.webhook_id == hook.id, or_(*(one.is_not(None) for one in columns))
    )
    unsent = connection.execute(query.order_by(deliveries.c.created_at.desc())).all()
    waiting = sum(one.due_at is not None for one in unsent)
    error = next((one.error for one in unsent if one.error), None)
    return Webhook.model_validate(
        hook._asdict() | {"waiting": waiting, "given_up": len(unsent) - waiting, "last_error": error}
    )
