"""A study's batches with what each could not reach, found by playing its history again.

Nothing more needs storing, so this holds for batches of every release.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np
from sqlalchemy import Connection, select

from fewlabels.pool.history import PastBatch
from fewlabels.schemas.batches import REQUEUE
from fewlabels.service.base.context import Context
from fewlabels.service.base.lookup import Record, fetch
from fewlabels.service.records.batches import items_of
from fewlabels.service.records.ledger import Entry
from fewlabels.service.records.studies import StoredStudy, pool_of
from fewlabels.service.rows.row_results import ENTRIES, OF_WHOLE_ROWS, Result
from fewlabels.stats.arrays import Integers, among_rising
from fewlabels.store.schema import batches, events

IN_ORDER = ENTRIES.add_columns(events.c.revision).order_by(None).order_by(events.c.number)


class Moment(NamedTuple):
    revision: int
    withheld: Integers
    set_aside: Integers


class LazyBatches(Sequence[PastBatch]):
    """Found when first looked at. Most draws never do, and would replay the whole history for nothing."""

    def __init__(self, context: Context, study: StoredStudy, batch_ids: Sequence[str]) -> None:
        self._found = cache(partial(past_batches, context, study, batch_ids))

    def __len__(self) -> int:
        return len(self._found())

    def __getitem__(self, index: Any) -> Any:
        return self._found()[index]


def past_batches(context: Context, study: StoredStudy, batch_ids: Sequence[str]) -> tuple[PastBatch, ...]:
    """`batch_ids` are in the order drawn. Call this outside a transaction."""
    known = {batch_id: context.memo.peek(batch_id) for batch_id in batch_ids}
    if missing := [batch_id for batch_id, batch in known.items() if batch is None]:
        with context.database.read() as connection:
            every = connection.scalars(select(batches.c.id).where(batches.c.study_id == study.id)).all()
            drawn = {one: known.get(one) or _as_drawn(connection, one) for one in {*every, *missing}}
            entries = connection.execute(IN_ORDER, {"study_id": study.id}).all()
        for batch_id, moment in _moments(entries, drawn, set(missing)).items():
            rule = drawn[batch_id].rule
            pool = pool_of(context, study.turned_to(rule.get("pool_of", 0)), moment.revision)
            withheld = _joined(moment.withheld, _rising({*rule.get("also_withheld", ())}))
            known[batch_id] = replace(
                drawn[batch_id], withheld=withheld, set_aside=moment.set_aside, pool=pool
            )
            context.memo.put(batch_id, known[batch_id])
    # A requeue chooses nothing: its rows still belong to the batches that drew them.
    return tuple(
        _for_response(batch, study.response.number) for batch in known.values() if batch.kind != REQUEUE
    )


def _for_response(batch: PastBatch, number: int) -> PastBatch:
    """A draw with replacement can take a row that is in hand for one response, and ask it for another."""
    if anew := batch.rule.get("asked_anew", {}).get(str(number)):
        return replace(batch, withheld=np.setdiff1d(batch.withheld, anew))
    return batch


def _as_drawn(connection: Connection, batch_id: str) -> PastBatch:
    batch = fetch(connection, batches, batch_id)
    items = items_of(connection, batch_id)
    kind, method = batch.request["kind"], batch.request["method"]
    return PastBatch(batch_id, kind, method, batch.rule, items.positions, items.draws, items.probabilities)


def _moments(
    entries: Iterable[Record], drawn: Mapping[str, PastBatch], wanted: set[str]
) -> dict[str, Moment]:
    """A row that was withheld when a draw began, or when it was stored, could not be in it."""
    beginnings = defaultdict(list)
    for batch_id in wanted:
        beginnings[drawn[batch_id].rule.get("last_event")].append(batch_id)
    rows, revision = _Rows(), 0
    began, moments = {}, {}
    for *fields, next_revision in entries:
        entry = Entry(*fields)
        for batch_id in beginnings.get(entry.number - 1, ()):
            began[batch_id] = rows.moment(revision)
        if entry.action == "drawn" and entry.batch_id and entry.batch_id in wanted:
            last = rows.moment(revision)
            first = began.get(entry.batch_id, last)
            moments[entry.batch_id] = Moment(
                first.revision,
                _joined(first.withheld, last.withheld),
                _joined(first.set_aside, last.set_aside),
            )
        revision = next_revision
        rows.apply(entry, revision, drawn)
    return moments


class _Rows:
    """Which rows a draw would pass over, but for those that failed for one response and wait for another.

    A batch's rule lists those.
    """

    def __init__(self) -> None:
        self._results: dict[int, dict[int, Result]] = defaultdict(lambda: defaultdict(Result))
        self._open_batches: Counter[int] = Counter()
        self._in_hand: set[int] = set()
        # For each excluded row: the revision, the number of draws before it, and whether the row was free.
        self._excluded: dict[int, tuple[int, int, bool]] = {}
        self._draws = 0
        # As of the last moment, and the rows that may have changed since.
        self._withheld = _rising(())
        self._stirred: set[int] = set()

    def apply(self, entry: Entry, revision: int, drawn: Mapping[str, PastBatch]) -> None:
        if entry.action == "drawn":
            positions = drawn[str(entry.batch_id)].positions.tolist()
            self._open_batches.update(positions)
            self._in_hand.update(positions)
            self._stirred.update(positions)
            self._draws += 1
        elif entry.action == "cancelled":
            for position in drawn[str(entry.batch_id)].positions.tolist():
                self._open_batches[position] -= 1
                if not self._open_batches[position]:
                    self._settle(position)
        elif entry.position is not None:
            self._stirred.add(entry.position)
            if entry.action not in OF_WHOLE_ROWS:
                self._results[entry.position][entry.response].apply(entry)
            if entry.action == "excluded":
                self._excluded[entry.position] = revision, self._draws, entry.position not in self._in_hand
            elif entry.action == "restored":
                self._excluded.pop(entry.position, None)
            elif entry.action != "noted":
                self._settle(entry.position)

    def moment(self, revision: int) -> Moment:
        if self._stirred:
            unchanged = self._withheld[~among_rising(self._withheld, _rising(self._stirred))]
            held = (at for at in self._stirred if at in self._in_hand or at in self._excluded)
            self._withheld, self._stirred = _joined(unchanged, _rising(held)), set()
        return Moment(revision, self._withheld, _rising(self._set_aside()))

    def _settle(self, position: int) -> None:
        self._stirred.add(position)
        statuses = {result.status(in_batch=False) for result in self._results[position].values()}
        if statuses & {"measured", "unmeasurable"} or (
            self._open_batches[position] and "failed" not in statuses
        ):
            self._in_hand.add(position)
        else:
            self._in_hand.discard(position)

    def _set_aside(self) -> list[int]:
        """An exclusion of drawn rows only follows from their being drawn; undrawn, they would have been free.

        Rows excluded one by one between the same two draws are taken as one exclusion.
        """
        sizes = Counter(revision for revision, _, _ in self._excluded.values())
        groups = {
            position: ("together", revision) if sizes[revision] > 1 else ("singly", draws)
            for position, (revision, draws, _) in self._excluded.items()
        }
        with_free_rows = {groups[position] for position, (_, _, free) in self._excluded.items() if free}
        return [position for position, group in groups.items() if group in with_free_rows]


def _rising(positions: Iterable[int]) -> Integers:
    return np.sort(np.fromiter(positions, dtype=np.int64))


def _joined(rising: Integers, other: Integers) -> Integers:
    """As `np.union1d`, without sorting anew what is in order."""
    new = other[:0] if other is rising else other[~among_rising(other, rising)]
    return np.insert(rising, rising.searchsorted(new), new) if len(new) else rising
