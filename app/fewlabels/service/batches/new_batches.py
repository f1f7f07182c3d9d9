"""Draw a batch outside any transaction, and commit it only if its rows are still free."""

import math
import secrets
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from itertools import compress

import numpy as np
from sqlalchemy import Connection, insert
from sqlalchemy.exc import IntegrityError

from fewlabels.drawing.draw import Drawn, DrawRequest, draw
from fewlabels.drawing.methods import method_of
from fewlabels.drawing.room import NoRoom
from fewlabels.drawing.steering import Shelf
from fewlabels.schemas.base import MAX_COUNT
from fewlabels.schemas.batches import Batch, BatchSummary, NewBatch
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.clashes import Clash, retrying_in_queue
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal, check_limit
from fewlabels.service.base.lookup import Record
from fewlabels.service.base.receipts import idempotent, keep_receipt
from fewlabels.service.base.stamps import new_id, now
from fewlabels.service.batches.batches import next_number, read_batch, summary_fields
from fewlabels.service.batches.drawn_rows import DrawnRows, drawn_rows, for_drawing
from fewlabels.service.batches.filters import settled_filter
from fewlabels.service.batches.items import FreshBatch
from fewlabels.service.batches.shared_batches import ask_anew, served_by, shared_rule
from fewlabels.service.datasets.sources import source_of
from fewlabels.service.studies.batch_items import Items, store_items
from fewlabels.service.studies.budgets import room_in_budget, room_now
from fewlabels.service.studies.jobs import pool_job, study_now
from fewlabels.service.studies.ledger import Ledger, open_ledger
from fewlabels.service.studies.models import match_column
from fewlabels.service.studies.pools import pool_of
from fewlabels.service.studies.responses.statuses import Statuses
from fewlabels.service.studies.responses.views import has_several, name_of, names_of, number_of
from fewlabels.service.studies.rows.readable_columns import require_readable
from fewlabels.service.studies.rows.touched_rows import (
    Copies,
    layout_of,
    set_states,
    states_of,
    store_copies,
)
from fewlabels.service.studies.snapshots import Snapshot
from fewlabels.service.studies.suspects import examined
from fewlabels.stats.arrays import among_rising
from fewlabels.store.schema import batches

# Small enough to survive JavaScript's numbers and a spreadsheet's cells.
SEED_BITS = 48
# The statuses of rows that a batch can put in the queue.
ISSUABLE = ("available", "failed")


@idempotent(Batch)
def create_batch(context: Context, caller: Caller, study_id: str, request: NewBatch) -> Batch | FreshBatch:
    return draw_batch(
        context, caller, study_id, request, lambda connection, batch: keep_receipt(connection, caller, batch)
    )


def draw_batch(
    context: Context,
    caller: Caller,
    study_id: str,
    request: NewBatch,
    finish: Callable[[Connection, BatchSummary], object],
    progress: Callable[[float], None] | None = None,
) -> Batch | FreshBatch:
    """`finish` runs in the transaction that stores the batch. Its items lack their covariates."""
    study = study_now(context, study_id)
    require_readable(context, caller, study, [*(request.where or ()), request.stratify_by])
    if request.strata:
        request = request.model_copy(update={"size": sum(request.strata.values())})
    most_rows = _check_size(context, study, request)
    if request.seed is None:
        request = request.model_copy(update={"seed": secrets.randbits(SEED_BITS)})

    def attempt() -> Batch | FreshBatch:
        served = served_by(context, study, request)
        drawn = _choose(context, served, request, most_rows, progress)
        with (
            drawn_rows(context, study, served[0].pool, drawn) as rows,
            open_ledger(context, caller, study_id) as ledger,
        ):
            batch = _store(ledger, caller, served, request, drawn, rows)
            finish(ledger.connection, batch)
        return batch

    try:
        return retrying_in_queue(context, pool_job(context, study, rows=request.size or 0), attempt)
    except NoRoom as error:
        raise Refusal("budget_exceeded", error.detail) from error


def _check_size(context: Context, study: Record, request: NewBatch) -> int:
    """The most rows that the batch may have."""
    settings, columns = context.settings, max(1, len(layout_of(context, study).columns))
    check_limit("a batch's size", request.size or 0, settings.max_batch_size, "max_batch_size")
    cells = min(request.size or 0, pool_of(context, study).rows) * columns
    check_limit("a batch's rows times the dataset's columns", cells, settings.max_cells, "max_cells")
    entries = sum(1 if isinstance(entry, str) else max(1, len(entry)) for entry in request.focus or ())
    check_limit("the numbers or names of a focus", entries, settings.max_focus, "max_focus")
    if request.size:
        return settings.max_batch_size
    return min(settings.max_batch_size, max(1, settings.max_cells // columns))


def _choose(
    context: Context,
    served: Sequence[Snapshot],
    request: NewBatch,
    most_rows: int,
    progress: Callable[[float], None] | None,
) -> Drawn:
    snapshot = served[0]
    study, pool = snapshot.study, examined(context, snapshot.study, snapshot.pool)
    room = room_now(context, study, pool)
    columns = layout_of(context, study).columns
    source = source_of(context, study.dataset_id, pool.dataset_rows)
    asked = DrawRequest(
        **request.model_dump(exclude={"stratify_by", "where", "strata", "responses"}),
        responses=[name_of(one.study) for one in served] if has_several(study) else (),
        **settled_filter(context, study, source, request),
        stratify_by=request.stratify_by and match_column(request.stratify_by, columns),
        max_rows=min(MAX_COUNT if room.rows is None else room.rows, most_rows),
        max_cost=room.cost,
    )
    if not method_of(request.kind, request.method).reads_helpers:
        needed = [name for one in served for name in one.pool.used_columns]
        strata = [column.name for column in columns if column.name == asked.stratify_by]
        # A column that does not exist is refused with the names of those that do.
        if strata or not asked.stratify_by:
            source = for_drawing(context, study, source, needed + strata)
    others = [(one.pool, one.history) for one in served[1:]]
    return draw(
        pool,
        source,
        snapshot.history,
        asked,
        progress,
        others,
        [_shelf(context, one.study) for one in served],
    )


def _shelf(context: Context, study: Record) -> Shelf:
    key = "steering", study.id, number_of(study), study.revision
    return Shelf(partial(context.steering.peek, key), partial(context.steering.offer, key))


def _issue(
    ledger: Ledger, snapshot: Snapshot, request: NewBatch, copies: Copies, batch_id: str
) -> dict[int, Record]:
    """Put the rows in the queue. Gives the state of those that need no further measuring, by position."""
    connection, study, pool = ledger.connection, ledger.study, snapshot.pool
    ledger.require_model_of(snapshot.study)
    positions = copies.positions
    if study.last_event == snapshot.study.last_event and not has_several(study):
        # Nothing has happened since, so every other row is known to have no copy.
        recorded = np.fromiter(snapshot.results, np.int64)
        touched = np.concatenate([recorded, snapshot.history.pending_positions, snapshot.idle])
        positions = positions[among_rising(positions, np.sort(touched))]
    states = states_of(connection, study.id, positions.tolist())
    # The paper's method draws from all rows; one that is measured or pending is not issued again.
    repeats: tuple[str, ...] = (
        ("pending", "measured") if method_of(request.kind, request.method).with_replacement else ()
    )
    if repeats and has_several(study):
        repeats += ("unmeasurable",)  # It may be so for another response only.
    if any(state.excluded or state.status not in (*ISSUABLE, *repeats) for state in states.values()):
        raise Clash
    spent = [at for at, state in states.items() if state.status != "available"]
    unspent = ~np.isin(copies.positions, spent)
    cost = math.fsum(compress(copies.costs or (), unspent))
    room_in_budget(connection, study, pool).require(int(unspent.sum()), cost)

    in_hand = {position: state for position, state in states.items() if state.status in repeats}
    issued = ~np.isin(copies.positions, list(in_hand))
    waiting = Statuses.of(study, None).asking(range(len(names_of(study))))
    state = waiting.columns | {"batch_id": batch_id}
    try:
        store_copies(connection, study.id, copies, issued, are_new=not states, **state)
    except IntegrityError as error:
        raise Clash from error  # A row was copied meanwhile, by a request that recorded nothing.
    # So that a row measured by hand joins this batch's queue if its value is retracted.
    set_states(
        connection, study.id, {at: {"batch_id": batch_id} for at in in_hand if not states[at].batch_id}
    )
    return in_hand


def _store(
    ledger: Ledger,
    caller: Caller,
    served: Sequence[Snapshot],
    request: NewBatch,
    drawn: Drawn,
    taken: DrawnRows,
) -> Batch | FreshBatch:
    connection, study, batch_id = ledger.connection, ledger.study, new_id("ba")
    snapshot, number, asked = served[0], next_number(connection, study.id), request.model_dump()
    shared = shared_rule(connection, served) if has_several(study) else {}
    row_ids, in_hand = taken.copies.row_ids, _issue(ledger, snapshot, request, taken.copies, batch_id)
    if shared:
        shared["asked_anew"] = ask_anew(connection, study, in_hand, batch_id)
        asked |= {
            "responses": [name_of(one.study) for one in served],
            "asks_for": list(range(len(names_of(study)))),
        }
    batch = {
        "id": batch_id,
        "study_id": study.id,
        "number": number,
        "revision": study.revision,
        "request": asked,
        # Which rows were on offer follows from the history up to this event.
        "rule": drawn.rule | shared | {"last_event": snapshot.study.last_event},
        "efficiency": drawn.efficiency,
        "cost": drawn.cost,
        "notices": list(drawn.notices),
        "created_by": caller.name,
        "created_at": now(),
        "cancelled_at": None,
    }
    connection.execute(insert(batches), batch)
    its_items = Items(drawn.positions, drawn.probabilities, drawn.draws)
    store_items(connection, batch_id, its_items)
    ledger.add("drawn", batch_id=batch_id, note=f"Batch {number}: {request.kind}, size {len(row_ids):,}")
    if shared:
        return read_batch(connection, batch_id)
    statuses = [in_hand[at].status if at in in_hand else "pending" for at in drawn.positions.tolist()]
    return FreshBatch.of(summary_fields(batch, Counter(statuses)), row_ids, its_items, statuses).holding(
        study, taken.texts
    )
