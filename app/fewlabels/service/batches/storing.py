"""Store a draw under the study's lock, if its rows are still free and within the budget."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import compress

import numpy as np
from sqlalchemy import Connection, insert

from fewlabels.sampling.methods import method_of
from fewlabels.sampling.request import Drawn
from fewlabels.schemas.batches import Batch
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.lookup import Record
from fewlabels.service.base.retries import Clash
from fewlabels.service.base.stamps import new_id, now
from fewlabels.service.batches.batches import next_number, read_batch, summary_fields
from fewlabels.service.batches.defaults import SettledBatch
from fewlabels.service.batches.drawn_rows import DrawnRows
from fewlabels.service.batches.items import FreshBatch
from fewlabels.service.batches.shared_batches import ask_anew, shared_rule
from fewlabels.service.records.batches import Items, StoredBatch, store_items
from fewlabels.service.records.ledger import Ledger
from fewlabels.service.records.studies import StoredStudy
from fewlabels.service.rows.statuses import Statuses
from fewlabels.service.rows.touched_rows import (
    Copies,
    set_states,
    states_of,
    store_copies,
)
from fewlabels.service.snapshots.snapshots import Snapshot
from fewlabels.service.studies.progress import room_in_budget
from fewlabels.stats.arrays import among_rising
from fewlabels.store.schema import batches

# The statuses of rows that a batch can put in the queue.
ISSUABLE = ("available", "failed")


def store_batch(
    ledger: Ledger,
    caller: Caller,
    served: Sequence[Snapshot],
    request: SettledBatch,
    drawn: Drawn,
    taken: DrawnRows,
) -> Batch | FreshBatch:
    connection, study, batch_id = ledger.connection, ledger.study, new_id("ba")
    snapshot, number, asked = served[0], next_number(connection, study.id), request.model_dump()
    shared = shared_rule(connection, served) if study.has_several else {}
    states = _free_states(ledger, snapshot, request, taken.copies)
    in_hand = {at: state for at, state in states.items() if state.status not in ISSUABLE}
    if shared:
        shared["asked_anew"] = ask_anew(connection, study, in_hand, batch_id)
        asked |= {
            "responses": [one.study.response.name for one in served],
            "asks_for": list(range(len(study.responses))),
        }
    batch = StoredBatch(
        id=batch_id,
        study_id=study.id,
        number=number,
        revision=study.revision,
        request=asked,
        efficiency=drawn.efficiency,
        cost=drawn.cost,
        notices=list(drawn.notices),
        created_by=caller.name,
        created_at=now(),
        cancelled_at=None,
    )
    # Which rows were on offer follows from the history up to this event.
    rule = drawn.rule | shared | {"last_event": snapshot.study.last_event}
    items, row_ids = Items(drawn.positions, drawn.probabilities, drawn.draws), taken.copies.row_ids
    _issue(connection, study, taken.copies, batch_id, in_hand)
    connection.execute(insert(batches), vars(batch) | {"rule": rule})
    store_items(connection, batch_id, items)
    ledger.add("drawn", batch_id=batch_id, note=f"Batch {number}: {request.kind}, size {len(row_ids):,}")
    if shared:
        return read_batch(connection, batch_id)
    statuses = [in_hand[at].status if at in in_hand else "pending" for at in drawn.positions.tolist()]
    fresh = FreshBatch.of(summary_fields(batch, Counter(statuses)), row_ids, items, statuses)
    return fresh.holding(study, taken.texts)


def _free_states(
    ledger: Ledger, snapshot: Snapshot, request: SettledBatch, copies: Copies
) -> dict[int, Record]:
    """By position, of the rows that have a copy. Raises unless the batch may have them all."""
    connection, study, pool = ledger.connection, ledger.study, snapshot.pool
    ledger.require_model_of(snapshot.study)
    positions = copies.positions
    if study.last_event == snapshot.study.last_event and not study.has_several:
        # Nothing has happened since, so every other row is known to have no copy.
        recorded = np.fromiter(snapshot.results, np.int64)
        touched = np.concatenate([recorded, snapshot.history.pending_positions, snapshot.idle])
        positions = positions[among_rising(positions, np.sort(touched))]
    states = states_of(connection, study.id, positions.tolist())
    # The paper's method draws from all rows; one that is measured or pending is not issued again.
    repeats: tuple[str, ...] = (
        ("pending", "measured") if method_of(request.kind, request.method).with_replacement else ()
    )
    if repeats and study.has_several:
        repeats += ("unmeasurable",)  # It may be so for another response only.
    if any(state.excluded or state.status not in (*ISSUABLE, *repeats) for state in states.values()):
        raise Clash
    spent = [at for at, state in states.items() if state.status != "available"]
    unspent = ~np.isin(copies.positions, spent)
    cost = math.fsum(compress(copies.costs or (), unspent))
    room_in_budget(connection, study, pool).require(int(unspent.sum()), cost)
    return states


def _issue(
    connection: Connection,
    study: StoredStudy,
    copies: Copies,
    batch_id: str,
    in_hand: Mapping[int, Record],
) -> None:
    """Put the rows in the queue, but for those `in_hand`, which need no further measuring."""
    waiting = Statuses.of(study, None).asking(range(len(study.responses)))
    issued = ~np.isin(copies.positions, list(in_hand))
    store_copies(connection, study.id, copies, issued, **waiting.columns, batch_id=batch_id)
    # So that a row measured by hand joins this batch's queue if its value is retracted.
    joining = {at: {"batch_id": batch_id} for at, state in in_hand.items() if not state.batch_id}
    set_states(connection, study.id, joining)
