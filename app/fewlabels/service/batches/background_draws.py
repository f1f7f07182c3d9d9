"""Draws that go on after their request has been answered."""

import threading
from contextlib import suppress
from typing import Any

from sqlalchemy import Connection, insert, update
from sqlalchemy.exc import SQLAlchemyError

from fewlabels.schemas.batches import BatchSummary, Draw, NewBatch
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.chores import repeating
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal, problem_of
from fewlabels.service.base.lookup import fetch
from fewlabels.service.base.retries import idempotent, keep_receipt
from fewlabels.service.base.stamps import ago, new_id, now
from fewlabels.service.batches.new_batches import draw_batch
from fewlabels.store.schema import draws, studies

INTERRUPTED = "The server that ran this draw stopped. No batch was made and no budget spent; ask again."


@idempotent(Draw)
def start_draw(context: Context, caller: Caller, study_id: str, request: NewBatch) -> Draw:
    started = Draw(
        id=new_id("dr"), study_id=study_id, status="running", progress=0, batch_id=None, problem=None
    )
    with context.writing_to(study_id) as connection:
        fetch(connection, studies, study_id, lock=True)
        connection.execute(insert(draws), {**started.model_dump(), "alive_at": now()})
        keep_receipt(connection, caller, started)
    threading.Thread(target=_run, args=(context, caller, started, request), daemon=True).start()
    return started


def get_draw(context: Context, draw_id: str) -> Draw:
    with context.database.connect() as connection:
        draw = fetch(connection, draws, draw_id)
    if draw.status == "running" and draw.alive_at < ago(context.settings.stale_seconds):
        with context.database.write() as connection:
            _change(
                connection, draw_id, status="failed", problem=problem_of(Refusal("interrupted", INTERRUPTED))
            )
            draw = fetch(connection, draws, draw_id)
    return Draw.model_validate(draw)


def _run(context: Context, caller: Caller, started: Draw, request: NewBatch) -> None:
    reached = 0.0

    def advance(fraction: float) -> None:
        nonlocal reached
        reached = max(reached, fraction)

    def change(**columns: Any) -> None:
        with context.database.write() as connection:
            _change(connection, started.id, **columns)

    def finish(connection: Connection, batch: BatchSummary) -> None:
        # A draw that was reported as failed must not deliver a batch after all.
        if not _change(connection, started.id, status="done", progress=1.0, batch_id=batch.id):
            raise Refusal("interrupted", INTERRUPTED)

    try:
        with repeating(lambda: change(progress=reached, alive_at=now()), context.settings.heartbeat_seconds):
            draw_batch(context, caller, started.study_id, request, finish, advance)
    except Exception as error:
        # If this fails too, the missing heartbeat ends the draw.
        with suppress(SQLAlchemyError):
            change(status="failed", problem=problem_of(error))


def _change(connection: Connection, draw_id: str, **columns: Any) -> bool:
    running = update(draws).where(draws.c.id == draw_id, draws.c.status == "running")
    return connection.execute(running.values(columns)).rowcount > 0
