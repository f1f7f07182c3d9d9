"""Find the targets reached and the disputes. Each takes all of a study's readings, so no post waits for it.

A webhook keeps the number of the last event that was looked at, so a restart misses nothing.
"""

import json
from collections.abc import Iterator
from typing import Any

from sqlalchemy import select, update

from fewlabels.schemas.base import Window
from fewlabels.schemas.webhooks import WebhookEvent
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import problem_of
from fewlabels.service.base.lookup import Record
from fewlabels.service.fits.next_step import get_status
from fewlabels.service.records.deliveries import store_delivery
from fewlabels.service.records.questions import questions_now
from fewlabels.service.records.studies import StoredStudy, study_now
from fewlabels.service.second_readings.agreement import list_disputes
from fewlabels.store.schema import studies, webhooks

BEHIND = select(webhooks).join(studies).where(webhooks.c.seen_event < studies.c.last_event)
EVERY_DISPUTE = Window.model_construct(limit=2**31)
# The event, its subject and its data.
News = tuple[WebhookEvent, str, dict[str, Any]]


def watch(context: Context) -> None:
    with context.database.connect() as connection:
        behind = connection.execute(BEHIND).all()
    for hook in behind:
        if {"target.reached", "dispute.opened"}.isdisjoint(hook.events):
            continue
        try:
            _catch_up(context, hook)
        except Exception as error:
            # Logged. One study's trouble must not silence the others.
            problem_of(error)


def _catch_up(context: Context, hook: Record) -> None:
    study, news = study_now(context, hook.study_id), list[News]()
    if "dispute.opened" in hook.events:
        news += _disputes(context, study)
    if "target.reached" in hook.events:
        news += _target(context, study)
    with context.database.write() as connection:
        seen = update(webhooks).where(webhooks.c.id == hook.id).values(seen_event=study.last_event)
        for one in news if connection.execute(seen).rowcount else ():
            store_delivery(connection, hook, *one)


def _disputes(context: Context, study: StoredStudy) -> Iterator[News]:
    for response in study.standing_responses:
        for one in list_disputes(context, study.id, EVERY_DISPUTE, response.name).items:
            yield (
                "dispute.opened",
                f"{response.number} {one.row_id}",
                {"row_id": one.row_id, "response": response.name},
            )


def _target(context: Context, study: StoredStudy) -> Iterator[News]:
    """When the study's next step is to stop for that reason. Other targets are another subject."""
    asked = [one for one in questions_now(context, study) if one.target_margin]
    aimed = [
        one
        for one in study.standing_responses
        if one.target_se or any(its.response == one.number for its in asked)
    ]
    if aimed and (status := get_status(context, study.id, aimed[0].name)).next_step.reason == "target":
        targets = [
            [one.target_se for one in aimed],
            [(one.kind, one.fields, one.target_margin) for one in asked],
        ]
        yield "target.reached", json.dumps(targets, sort_keys=True), {"revision": status.revision}
