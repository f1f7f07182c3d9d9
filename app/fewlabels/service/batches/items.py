"""A batch's items, with the present state of their rows.

Their covariates are most of a batch or a claim, and can be gigabytes. So items are read, and kept in
receipts, with empty ones. A row's copy never changes, and is put in a block at a time as the answer is sent.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from io import BytesIO
from itertools import dropwhile, islice
from typing import IO, Any, Self

import numpy as np
import polars as pl
from pydantic import PrivateAttr
from pydantic_core import from_json, to_json
from sqlalchemy import Connection, Text, bindparam, or_, select, type_coerce

from fewlabels.schemas.base import Page
from fewlabels.schemas.batches import Batch, BatchSummary, Claim, Item, ItemStatus
from fewlabels.schemas.measurements import RowStatus
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import not_found
from fewlabels.service.base.lookup import Record
from fewlabels.service.records.batches import Items, StoredBatch, items_of
from fewlabels.service.records.datasets import layout_of
from fewlabels.service.records.studies import StoredStudy, study_now
from fewlabels.service.rows.statuses import joined_positions, split_positions, status_for
from fewlabels.service.rows.touched_rows import OF_STUDY, shown_names, states_of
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
TEXTS = Among(
    select(study_rows.c.row_id, type_coerce(study_rows.c.covariates, Text)).where(OF_STUDY),
    study_rows.c.row_id,
)
BLOCK_CELLS = 100_000
# Of JSON that is parsed at once. With less, a wide table costs more by its columns than by its cells.
BLOCK_BYTES = 32 * 2**20
# No text can hold this, since its own quotation marks are escaped.
BEFORE, AFTER = b',"covariates":', b',"probability":'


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
    return {one.name: status_for(one.number, state) for one in study.standing_responses}


def _item_status(batch: StoredBatch, state: Record) -> ItemStatus:
    if state.excluded:
        return "excluded"
    if state.batch_id != batch.id and state.statuses and "measured" in state.statuses["each"]:
        return "measured"  # It may wait in a later batch, for another response.
    if state.status == "available" or (state.status == "pending" and batch.cancelled_at):
        return "cancelled"
    return state.status


def whole_json(context: Context, answer: FreshBatch | Batch | Claim | Page[Claim]) -> IO[bytes]:
    """The answer as it is sent. Call this outside a transaction."""
    texts: Iterable[bytes]
    if isinstance(answer, FreshBatch):
        study = answer._study
        texts = answer._texts or map(
            str.encode, _stored(context, study, [item["row_id"] for item in answer.items])
        )
    else:
        holders = answer.items if isinstance(answer, Page) else [answer]
        lacking = [item.row_id for holder in holders for item in holder.items if not item.covariates]
        if not lacking:
            return BytesIO(to_json(answer))
        study = study_now(context, holders[0].study_id)
        texts = map(str.encode, _stored(context, study, lacking))
    # The stored text serves as it is, unless some of its columns are not shown.
    names = shown_names(context, study)
    if study.shown_columns or len(names) < len(layout_of(context, study).columns):
        texts = (to_json(_only(names, text)) for text in texts)
    start, *rests = to_json(answer).split(BEFORE + b"{}" + AFTER)
    with context.filling_spool() as file:
        file.write(start)
        pairs = zip(texts, rests, strict=True)
        while block := list(islice(pairs, _block_rows(context, study))):
            file.write(b"".join([part for text, rest in block for part in (BEFORE, text, AFTER, rest)]))
        file.seek(0)
    return file


def covariates_of(context: Context, study: StoredStudy, items: Sequence[Item]) -> Iterator[dict[str, Any]]:
    texts = _stored(context, study, [item.row_id for item in items])
    return map(partial(_only, shown_names(context, study)), texts)


def column_blocks(context: Context, study: StoredStudy, items: Sequence[Item]) -> Iterator[list[pl.Series]]:
    """The ids and the shown columns, of some rows at a time."""
    names, row_ids = shown_names(context, study), [item.row_id for item in items]
    types = pl.Schema(layout_of(context, study).schema)
    schema, first, lines = {name: types[name] for name in names}, 0, BytesIO()
    for last, text in enumerate(_stored(context, study, row_ids), 1):
        lines.writelines([text.encode(), b"\n"])
        if lines.tell() >= BLOCK_BYTES or last == len(row_ids):
            cells = pl.read_ndjson(lines.getvalue(), schema=schema).get_columns() if names else []
            yield [pl.Series(row_ids[first:last]), *cells]
            first, lines = last, BytesIO()


def cells_of(context: Context, batch: Batch, names: Sequence[str]) -> list[list[Any]]:
    """Some columns of each item."""
    rows = covariates_of(context, study_now(context, batch.study_id), batch.items)
    return [[row[name] for name in names] for row in rows]


def _only(names: Sequence[str], text: str | bytes) -> dict[str, Any]:
    cells = from_json(text)
    return {name: cells[name] for name in names}


def _block_rows(context: Context, study: StoredStudy) -> int:
    return max(1, BLOCK_CELLS // (1 + len(layout_of(context, study).columns)))


def _stored(context: Context, study: StoredStudy, row_ids: Sequence[str]) -> Iterator[str]:
    step = _block_rows(context, study)
    for first in range(0, len(row_ids), step):
        block = row_ids[first : first + step]
        with context.database.connect() as connection:
            texts = dict(TEXTS.each(connection, block, study=study.id))
        if not texts:
            raise not_found("study", study.id)
        yield from (texts[row_id] for row_id in block)
