"""Store a draw under the study's lock, if its rows are still free and within the budget."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import compress
from typing import Any, NamedTuple

import numpy as np
from sqlalchemy import Connection, exists, select

from fewlabels.pool.pool import Pool
from fewlabels.sampling.methods import method_of
from fewlabels.sampling.request import Drawn
from fewlabels.schemas.batches import Batch
from fewlabels.service.base.context import Context
from fewlabels.service.base.lookup import Record
from fewlabels.service.base.retries import Clash
from fewlabels.service.base.stamps import new_id
from fewlabels.service.batches.batches import add_batch, read_batch, summary_fields
from fewlabels.service.batches.defaults import SettledBatch
from fewlabels.service.batches.items import FreshBatch
from fewlabels.service.records.batches import Items
from fewlabels.service.records.datasets import layout_of, source_of
from fewlabels.service.records.ledger import Ledger
from fewlabels.service.records.studies import StoredStudy
from fewlabels.service.rows.decoded_rows import remember_copies
from fewlabels.service.rows.statuses import Statuses
from fewlabels.service.rows.touched_rows import (
    Copies,
    cells_in,
    json_lines,
    set_states,
    states_of,
    store_copies,
)
from fewlabels.service.snapshots.snapshots import Snapshot
from fewlabels.service.studies.progress import room_in_budget
from fewlabels.stats.arrays import among_rising
from fewlabels.store.schema import events, study_rows
from fewlabels.tables import ROW_ID

BLOCK_CELLS = 250_000
# The statuses of rows that a batch can put in the queue.
ISSUABLE = ("available", "failed")


class DrawnRows(NamedTuple):
    """A draw's rows on their way to the database. Those of a large batch wait on disk, as JSON."""

    # In the batch's order.
    copies: Copies
    # Their covariates as JSON, unless those wait on disk.
    texts: list[bytes] | None


@contextmanager
def drawn_rows(context: Context, study: StoredStudy, pool: Pool, drawn: Drawn) -> Iterator[DrawnRows]:
    """All is read and written out before the block, which stores the rows under the study's lock."""
    positions, width = drawn.positions, 1 + len(layout_of(context, study).columns)
    step, table = max(1, BLOCK_CELLS // width), drawn.rows
    source = source_of(context, study.dataset_id, pool.dataset_rows) if table.num_columns < width else None
    costs = cells_in(table[pool.frame.cost]) if pool.frame.cost else None
    copies = partial(Copies, positions, cells_in(table[ROW_ID]), costs)
    if len(positions) <= step:
        table = source.take(positions) if source else table
        texts = json_lines(table)
        yield DrawnRows(copies(texts.__getitem__), texts)
    else:
        with context.filling_spool() as file, file:
            order, spans = np.argsort(positions), {}
            for first in range(0, len(order), step):
                part = order[first : first + step]
                block = source.take(positions[part]) if source else table.take(part)
                for place, text in zip(part.tolist(), json_lines(block), strict=True):
                    spans[place] = file.tell(), file.write(text)

            def text_at(place: int) -> bytes:
                start, size = spans[place]
                file.seek(start)
                return file.read(size)

            yield DrawnRows(copies(text_at), None)
    remember_copies(context, study, positions, table, pool.used_columns)


def store_batch(
    ledger: Ledger,
    served: Sequence[Snapshot],
    request: SettledBatch,
    drawn: Drawn,
    taken: DrawnRows,
) -> Batch | FreshBatch:
    connection, study, batch_id = ledger.connection, ledger.study, new_id("ba")
    snapshot, asked = served[0], request.model_dump()
    shared = shared_rule(connection, served) if study.has_several else {}
    states = _free_states(ledger, snapshot, request, taken.copies)
    in_hand = {at: state for at, state in states.items() if state.status not in ISSUABLE}
    if shared:
        shared["asked_anew"] = ask_anew(connection, study, in_hand, batch_id)
        asked |= {
            "responses": [one.study.response.name for one in served],
            "asks_for": list(range(len(study.responses))),
        }
    # Which rows were on offer follows from the history up to this event.
    rule = drawn.rule | shared | {"last_event": snapshot.study.last_event}
    items, row_ids = Items(drawn.positions, drawn.probabilities, drawn.draws), taken.copies.row_ids
    issue(connection, study, taken.copies, batch_id, in_hand)
    of_draw = {"efficiency": drawn.efficiency, "cost": drawn.cost, "notices": list(drawn.notices)}
    batch = add_batch(ledger, batch_id, request.kind, items, rule, request=asked, **of_draw)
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


def issue(
    connection: Connection, study: StoredStudy, copies: Copies, batch_id: str, in_hand: Mapping[int, Record]
) -> None:
    """Put the rows in the queue, but for those `in_hand`, which need no further measuring."""
    waiting = Statuses.of(study, None).asking(range(len(study.responses)))
    issued = ~np.isin(copies.positions, list(in_hand))
    store_copies(connection, study.id, copies, issued, **waiting.columns, batch_id=batch_id)
    # So that a row measured by hand joins this batch's queue if its value is retracted.
    joining = {at: {"batch_id": batch_id} for at, state in in_hand.items() if not state.batch_id}
    set_states(connection, study.id, joining)


def shared_rule(connection: Connection, served: Sequence[Snapshot]) -> dict[str, Any]:
    """What a replay of the study's history would not tell. Call this before the batch's rows are queued."""
    study = served[0].study
    has_failed = exists().where(
        events.c.study_id == study.id, events.c.position == study_rows.c.position, events.c.action == "failed"
    )
    waiting = (study_rows.c.study_id == study.id, study_rows.c.status == "pending", has_failed)
    return {
        "pool_of": study.response.number,
        "also_withheld": list(connection.scalars(select(study_rows.c.position).where(*waiting))),
        "steered_by": sorted({name for one in served for name in one.pool.model.covariate_columns}),
    }


def ask_anew(
    connection: Connection, study: StoredStudy, in_hand: Mapping[int, Record], batch_id: str
) -> dict[str, list[int]]:
    """A draw with replacement takes rows that are in hand. They wait again, for the responses that they lack.

    Gives their positions, by the response's number.
    """
    asked, changes = defaultdict(list), {}
    for position, state in in_hand.items():
        before = Statuses.of(study, state)
        standing = (one.number for one in study.standing_responses)
        if lacking := [number for number in standing if before.each[number] in ("available", "failed")]:
            changes[position] = before.asking(lacking).columns | {"batch_id": batch_id}
        for number in lacking:
            asked[str(number)].append(position)
    set_states(connection, study.id, changes)
    return asked
