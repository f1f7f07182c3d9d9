"""Read and cancel batches. Items come without their covariates, which `whole_json` puts in."""

from collections import Counter, defaultdict
from contextlib import AbstractContextManager
from typing import Any

import numpy as np
from sqlalchemy import Connection, bindparam, func, insert, select, update

from fewlabels.schemas.base import Page, Window
from fewlabels.schemas.batches import Batch, BatchSummary, Cancellation
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.base.lookup import fetch, fetch_page
from fewlabels.service.base.retries import idempotent
from fewlabels.service.base.stamps import now
from fewlabels.service.batches.items import as_items, status_counts
from fewlabels.service.records.batches import (
    BATCHES,
    Items,
    StoredBatch,
    fetch_batch,
    items_of,
    size_of,
    store_items,
)
from fewlabels.service.records.ledger import Ledger, open_ledger
from fewlabels.service.records.studies import StoredStudy, fetch_study
from fewlabels.service.rows.row_results import results_of
from fewlabels.service.rows.statuses import Statuses
from fewlabels.service.rows.touched_rows import set_states
from fewlabels.service.snapshots.jobs import blocks_job
from fewlabels.store.schema import batches, studies, study_rows

BATCHES_DRAWN = select(func.count()).where(batches.c.study_id == bindparam("study"))


def get_batch(context: Context, batch_id: str, window: Window | None = None) -> Batch:
    """With a `window`, only those of its items."""
    with room_for_batch(context, batch_id, window), context.database.read() as connection:
        return read_batch(connection, batch_id, window)


def room_for_batch(
    context: Context, batch_id: str, window: Window | None = None
) -> AbstractContextManager[None]:
    """Reading a large batch is heavy work."""
    with context.database.connect() as connection:
        study = fetch_study(connection, fetch_batch(connection, batch_id).study_id)
        size = size_of(connection, batch_id)
    return context.work.place_if_large(
        blocks_job(context, study, min(size, window.limit) if window else size)
    )


def list_batches(context: Context, study_id: str, window: Window) -> Page[BatchSummary]:
    query = BATCHES.where(batches.c.study_id == study_id)
    with context.database.read() as connection:
        fetch(connection, studies, study_id)
        records, total = fetch_page(connection, query, window)
        found = [StoredBatch(*record) for record in records]
        summaries = [
            BatchSummary.model_validate(summary_fields(batch, counts))
            for batch, counts in zip(found, status_counts(connection, study_id, found), strict=True)
        ]
    return Page[BatchSummary](items=summaries, total=total)


@idempotent(Batch)
def cancel_batch(context: Context, caller: Caller, batch_id: str, request: Cancellation) -> Batch:
    """Its pending rows return to the pool and to the budget. A result that comes anyway is still taken."""
    with context.database.connect() as connection:
        study_id = fetch_batch(connection, batch_id).study_id
    with room_for_batch(context, batch_id), open_ledger(context, caller, study_id) as ledger:
        still_open = update(batches).where(batches.c.id == batch_id, batches.c.cancelled_at.is_(None))
        if ledger.connection.execute(still_open.values(cancelled_at=now())).rowcount:
            ledger.add("cancelled", batch_id=batch_id, reason=request.reason)
            _release_rows(ledger.connection, ledger.study, batch_id)
        return ledger.keep_receipt(read_batch(ledger.connection, batch_id))


def add_batch(
    ledger: Ledger, batch_id: str, what: str, items: Items, rule: dict[str, Any], **fields: Any
) -> StoredBatch:
    """With its event, which says `what` it is. `fields` are those that the ledger cannot tell."""
    connection, study = ledger.connection, ledger.study
    number = 1 + connection.execute(BATCHES_DRAWN, {"study": study.id}).scalar_one()
    fields |= {"created_by": ledger.caller.name, "created_at": now()}
    batch = StoredBatch(batch_id, study.id, number, study.revision, **fields)
    connection.execute(insert(batches), vars(batch) | {"rule": rule})
    store_items(connection, batch_id, items)
    ledger.add("drawn", batch_id=batch_id, note=f"Batch {number}: {what}, size {len(items.positions):,}")
    return batch


def summary_fields(batch: StoredBatch, counts: Counter[str]) -> dict[str, Any]:
    return {**batch.request, **vars(batch), "size": counts.total(), "counts": counts}


def read_batch(connection: Connection, batch_id: str, window: Window | None = None) -> Batch:
    batch = fetch_batch(connection, batch_id)
    study = fetch_study(connection, batch.study_id)
    items = items_of(connection, batch_id)
    if window:
        shown = as_items(
            connection, study, batch, items.some(slice(window.offset, window.offset + window.limit))
        )
        [counts] = status_counts(connection, study.id, [batch])
    else:
        shown = as_items(connection, study, batch, items)
        counts = Counter(item.status for item in shown)
    return Batch.model_validate(summary_fields(batch, counts) | {"items": shown})


def _release_rows(connection: Connection, study: StoredStudy, batch_id: str) -> None:
    study_id = study.id
    its_rows = (study_rows.c.study_id == study_id, study_rows.c.batch_id == batch_id)
    positions = connection.scalars(select(study_rows.c.position).where(*its_rows)).all()
    # A row can be in another open batch: osumc draws pending rows too, and failed rows are drawn again.
    still_open = select(batches.c.id, batches.c.request).where(
        batches.c.study_id == study_id, batches.c.cancelled_at.is_(None)
    )
    heirs, asked, released = {}, defaultdict(set), np.array(positions, np.int64)
    for other in connection.execute(still_open.order_by(batches.c.number)).all():
        for at in np.intersect1d(
            items_of(connection, other.id).positions, released, assume_unique=True
        ).tolist():
            heirs[at] = other.id
            asked[at].update(other.request.get("asks_for", [0]))
    results = [results_of(connection, study_id, positions, number) for number in range(len(study.responses))]
    states = {}
    for at in positions:
        statuses = (
            Statuses.of(study, None)
            .asking(asked[at])
            .settled({number: its[at] for number, its in enumerate(results)})
        )
        states[at] = {"batch_id": heirs.get(at), **statuses.columns}
    unqueued = {at: state | {"claim_id": None} for at, state in states.items() if at not in heirs}
    set_states(connection, study_id, unqueued)
    set_states(connection, study_id, {at: state for at, state in states.items() if at in heirs})
