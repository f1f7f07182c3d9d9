"""Put rows that were taken for other responses back in the queue for one that they lack.

The rows were chosen before, and keep the chances that they had then. They come in a new random order, so
that a requeue that is measured only in part is a smaller random part of each batch.
"""

import secrets

import numpy as np
from sqlalchemy import Connection, select

from fewlabels.pool.pool import Pool
from fewlabels.schemas.batches import REQUEUE, Batch, NewBatch
from fewlabels.schemas.responses import Requeue
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal, not_found
from fewlabels.service.base.lookup import Record
from fewlabels.service.base.retries import Clash, idempotent
from fewlabels.service.base.stamps import new_id
from fewlabels.service.batches.batches import add_batch, read_batch
from fewlabels.service.batches.new_batches import SEED_BITS
from fewlabels.service.records.batches import Items, fetch_batch, items_of
from fewlabels.service.records.ledger import Ledger, open_ledger
from fewlabels.service.records.studies import StoredStudy, open_study
from fewlabels.service.rows.outside_rows import outside_pool
from fewlabels.service.rows.statuses import Statuses, status_for
from fewlabels.service.rows.touched_rows import set_states, states_of
from fewlabels.service.snapshots.jobs import blocks_job
from fewlabels.store.schema import study_rows

IN_HAND = ("pending", "measured", "unmeasurable")


@idempotent(Batch)
def requeue(context: Context, caller: Caller, study_id: str, response: str, request: Requeue) -> Batch:
    """The rows are paid for, so the budget plays no part."""
    study, pool = open_study(context, study_id, response)
    positions, notices = _choose(context, study, pool, request)
    seed = secrets.randbits(SEED_BITS)
    shuffled = np.random.default_rng(seed).permutation(positions).tolist()
    if (most := context.settings.max_batch_size) < len(shuffled):
        notices.append(
            f"A batch holds {most:,} rows at most. Requeue again for the other {len(shuffled) - most:,}."
        )
    with (
        context.work.place_if_large(blocks_job(context, study, min(most, len(shuffled)))),
        open_ledger(context, caller, study_id) as ledger,
    ):
        ledger.require_model_of(study)
        batch_id = _store(ledger, study, request, shuffled[:most], seed, notices)
        return ledger.keep_receipt(read_batch(ledger.connection, batch_id))


def _choose(
    context: Context, study: StoredStudy, pool: Pool, request: Requeue
) -> tuple[list[int], list[str]]:
    with context.database.read() as connection:
        lacking = [
            state.position for state in _in_hand(connection, study, request) if _lacks(study, state, request)
        ]
    outside = outside_pool(context, study, pool.frame, lacking)
    name = study.response.name
    if not (positions := [at for at in lacking if at not in outside]):
        others = "" if request.include_failed else " Rows where it failed must be asked for (include_failed)."
        raise Refusal(
            "pool_exhausted",
            f"No row that was taken for another response lacks {name}, among those that its model "
            f"can use and that are neither waiting for it nor excluded.{others}",
        )
    left_out = f"Rows that the model of {name} cannot use were left out: {len(outside):,}."
    return positions, [left_out] if outside else []


def _in_hand(connection: Connection, study: StoredStudy, request: Requeue) -> list[Record]:
    state = (study_rows.c[name] for name in ("position", "status", "statuses", "excluded", "batch_id"))
    query = select(*state).where(study_rows.c.study_id == study.id, study_rows.c.status.in_(IN_HAND))
    states = list(connection.execute(query.order_by(study_rows.c.position)))
    if not request.batch_id:
        return states
    if fetch_batch(connection, request.batch_id).study_id != study.id:
        raise not_found("batch", request.batch_id)
    its_rows = set(items_of(connection, request.batch_id).positions.tolist())
    return [state for state in states if state.position in its_rows]


def _lacks(study: StoredStudy, state: Record, request: Requeue) -> bool:
    status = status_for(study.response.number, state)
    wanted = status == "available" or (status == "failed" and request.include_failed)
    return wanted and state.status in IN_HAND and not state.excluded


def _store(
    ledger: Ledger, study: StoredStudy, request: Requeue, positions: list[int], seed: int, notices: list[str]
) -> str:
    connection, batch_id, response = ledger.connection, new_id("ba"), study.response.number
    states = states_of(connection, study.id, positions)
    if not all(_lacks(study, state, request) for state in states.values()):
        raise Clash
    name, rows = study.response.name, len(positions)
    asked = NewBatch(kind="pilot", method="sample", size=rows, responses=[name], seed=seed).model_dump()
    asked |= {"kind": REQUEUE, "asks_for": [response]}
    items = Items(np.array(positions), np.full(rows, np.nan), np.ones(rows, np.int64))
    add_batch(ledger, batch_id, f"earlier rows for {name}", items, {}, request=asked, notices=notices)
    queued = {
        at: Statuses.of(study, state).asking([response]).columns | {"batch_id": batch_id}
        for at, state in states.items()
    }
    set_states(connection, study.id, queued)
    return batch_id
