"""A batch's items, with the present state of their rows."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import dropwhile
from typing import Any, Self

import numpy as np
from pydantic import PrivateAttr
from sqlalchemy import Connection, bindparam, or_, select

from fewlabels.schemas.batches import BatchSummary, Item, ItemStatus
from fewlabels.schemas.measurements import RowStatus
from fewlabels.service.base.lookup import Record
from fewlabels.service.records.batches import Items, StoredBatch, items_of
from fewlabels.service.records.studies import StoredStudy
from fewlabels.service.rows.queue import joined_positions, split_positions
from fewlabels.service.rows.statuses import status_for
from fewlabels.service.rows.touched_rows import OF_STUDY, states_of
from fewlabels.stats.arrays import Integers
from fewlabels.store.schema import events, study_rows
from fewlabels.store.statements import Among

STATE = (study_rows.c.status, study_rows.c.statuses, study_rows.c.excluded, study_rows.c.batch_id)
BY_STATE = select(*STATE, joined_positions().label("positions")).where(OF_STUDY).group_by(*STATE)
RESULTS = Among(
    select(events.c.position, events.c.number).where(
        events.c.study_id == bindparam("study"),
        or_(events.c.action == "measured", events.c.action == "unmeasurable"),
    ),
    events.c.position,
)
BLOCK_ROWS = 5000


class FreshBatch(BatchSummary):
    """A `Batch` of a study with one response, as it was just stored. It is only ever written as JSON.

    So its items are plain dicts: making and writing an `Item` takes three times as long.
    """

    items: Any
    _study: StoredStudy = PrivateAttr()
    # The items' covariates as JSON, if they are at hand. No receipt keeps them.
    _texts: Sequence[bytes] | None = PrivateAttr(None)

    @classmethod
    def of(
        cls, summary: dict[str, Any], row_ids: Sequence[str], items: Items, statuses: Sequence[str]
    ) -> Self:
        columns = zip(row_ids, _chances(items), items.draws.tolist(), statuses, strict=True)
        shown = [
            {
                "row_id": row_id,
                "covariates": {},
                "probability": chance,
                "draws": times,
                "status": status,
                "responses": None,
            }
            for row_id, chance, times, status in columns
        ]
        return cls.model_validate(summary | {"items": shown})

    def holding(self, study: StoredStudy, texts: Sequence[bytes] | None) -> Self:
        self._study, self._texts = study, texts
        return self


def as_items(connection: Connection, study: StoredStudy, batch: StoredBatch, items: Items) -> list[Item]:
    shown, elsewhere = [], set(_drawn_again(connection, batch).tolist())
    for first in range(0, len(items.positions), BLOCK_ROWS):
        block = items.some(slice(first, first + BLOCK_ROWS))
        positions, chances, draws = block.positions.tolist(), _chances(block), block.draws.tolist()
        states = states_of(connection, study.id, positions)
        shown += [
            Item(
                row_id=state.row_id,
                covariates={},
                probability=chance,
                draws=times,
                status="cancelled" if state.position in elsewhere else _item_status(batch, state),
                responses=_by_response(study, state) if study.has_several else None,
            )
            for state, chance, times in zip(map(states.__getitem__, positions), chances, draws, strict=True)
        ]
    return shown


def second_items(rows: Iterable[Record]) -> list[Item]:
    """Rows that wait for a second reading. They need not come from any batch."""
    return [
        Item(row_id=row.row_id, covariates={}, probability=None, draws=1, status="measured", second=True)
        for row in rows
    ]


def status_counts(
    connection: Connection, study_id: str, batches: Sequence[StoredBatch]
) -> Iterator[Counter[str]]:
    """For each batch, from one reading of the study's rows."""
    if not batches:
        return
    states = connection.execute(BY_STATE, {"study": study_id}).all()
    members = [split_positions(state.positions) for state in states]
    positions = np.concatenate(members)
    order = positions.argsort()
    rising, state_of = positions[order], np.repeat(np.arange(len(states)), list(map(len, members)))[order]
    for batch in batches:
        its_rows, elsewhere = items_of(connection, batch.id).positions, _drawn_again(connection, batch)
        its_states = state_of[rising.searchsorted(its_rows[~np.isin(its_rows, elsewhere)])]
        counts: Counter[str] = +Counter(cancelled=len(elsewhere))
        for number, rows in zip(*np.unique(its_states, return_counts=True), strict=True):
            counts[_item_status(batch, states[number])] += int(rows)
        yield counts


def _drawn_again(connection: Connection, batch: StoredBatch) -> Integers:
    """The rows that a cancelled batch gave up and a later one took. What becomes of them is that one's."""
    if not batch.cancelled_at:
        return np.empty(0, np.int64)
    of_study = events.c.study_id == batch.study_id
    steps = select(events.c.batch_id, events.c.action, events.c.number).where(
        of_study, events.c.position.is_(None), events.c.action.in_(["drawn", "cancelled"])
    )
    later = dropwhile(
        lambda step: (step.batch_id, step.action) != (batch.id, "cancelled"),
        connection.execute(steps.order_by(events.c.number)).all(),
    )
    its_rows, drawn_at = items_of(connection, batch.id).positions, dict[int, int]()
    for step in (step for step in later if step.action == "drawn"):
        for at in np.intersect1d(its_rows, items_of(connection, step.batch_id).positions).tolist():
            drawn_at.setdefault(at, step.number)
    for result in RESULTS.fetch(connection, list(drawn_at), study=batch.study_id):
        if result.number < drawn_at.get(result.position, 0):
            del drawn_at[result.position]
    return np.fromiter(drawn_at, np.int64)


def _chances(items: Items) -> list[float | None]:
    return [None if math.isnan(chance) else chance for chance in items.probabilities.tolist()]


def _by_response(study: StoredStudy, state: Record) -> dict[str, RowStatus]:
    return {one.name: status_for(one.number, state) for one in study.responses}


def _item_status(batch: StoredBatch, state: Record) -> ItemStatus:
    if state.excluded:
        return "excluded"
    if state.batch_id != batch.id and state.statuses and "measured" in state.statuses["each"]:
        return "measured"  # It may wait in a later batch, for another response.
    if state.status == "available" or (state.status == "pending" and batch.cancelled_at):
        return "cancelled"
    return state.status
