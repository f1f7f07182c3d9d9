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
from fewlabels.service.records.batches import items_of, positions_by_batch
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
    """`batch_ids` are in the order drawn. Those of one reserve become one. Call it outside a transaction."""
    if not batch_ids:
        return ()
    runs = _runs(context, study, batch_ids)
    known = {batch_id: context.memo.peek(batch_id) for batch_id in runs}
    if missing := [batch_id for batch_id, batch in known.items() if batch is None]:
        with context.database.read() as connection:
            drawn = {one: _as_drawn(connection, one) for one in missing}
            members = positions_by_batch(connection, study.id)
            entries = connection.execute(IN_ORDER, {"study_id": study.id}).all()
        for batch_id, moment in _moments(entries, drawn, members).items():
            rule = drawn[batch_id].rule
            pool = pool_of(context, study.turned_to(rule.get("pool_of", 0)), moment.revision)
            withheld = _joined(moment.withheld, _rising({*rule.get("also_withheld", ())}))
            known[batch_id] = replace(
                drawn[batch_id], withheld=withheld, set_aside=moment.set_aside, pool=pool
            )
            context.memo.put(batch_id, known[batch_id])
    # A requeue chooses nothing: its rows still belong to the batches that drew them.
    return tuple(
        _for_response(_with_followers(batch, runs[batch.id]), study.response.number)
        for batch in known.values()
        if batch.kind != REQUEUE
    )


def _runs(
    context: Context, study: StoredStudy, batch_ids: Sequence[str]
) -> dict[str, list[tuple[str, int, int]]]:
    """For each batch that was drawn afresh, those that its reserve gave: the id, the start and the size."""
    query = select(batches.c.id, batches.c.number, batches.c.request).where(batches.c.study_id == study.id)
    with context.database.connect() as connection:
        stored = connection.execute(query).all()
    ids, requests = {number: one for one, number, _ in stored}, {one: request for one, _, request in stored}
    runs: dict[str, list[tuple[str, int, int]]] = {}
    for batch_id in batch_ids:
        request = requests.get(batch_id, {})
        if "follows" in request:
            runs.setdefault(ids[request["follows"]], []).append((batch_id, request["start"], request["size"]))
        else:
            runs[batch_id] = []
    return runs


def _with_followers(batch: PastBatch, followers: Sequence[tuple[str, int, int]]) -> PastBatch:
    if not followers:
        return batch
    reserve = batch.rule["reserve"]
    items = [(batch.id, at) for at in range(len(batch.positions))]
    items += [(one, at) for one, start, size in followers for at in range(start, start + size)]
    places = [at for _, at in items]
    return replace(
        batch,
        rule=batch.rule | {"share": len(places) / len(reserve["positions"])},
        positions=np.array(reserve["positions"])[places],
        draws=np.ones(len(places), dtype=np.int64),
        probabilities=np.array(reserve["probabilities"])[places],
        handed_out_as=np.array([one for one, _ in items], dtype=object),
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
    entries: Iterable[Record], wanted: Mapping[str, PastBatch], members: Mapping[str, Integers]
) -> dict[str, Moment]:
    """A row that was withheld when a draw began, or when it was stored, could not be in it."""
    beginnings = defaultdict(list)
    for batch_id, batch in wanted.items():
        beginnings[batch.rule.get("last_event")].append(batch_id)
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
        rows.apply(entry, revision, members)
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

    def apply(self, entry: Entry, revision: int, members: Mapping[str, Integers]) -> None:
        if entry.action == "drawn":
            positions = members[str(entry.batch_id)].tolist()
            self._open_batches.update(positions)
            self._in_hand.update(positions)
            self._stirred.update(positions)
            self._draws += 1
        elif entry.action == "cancelled":
            for position in members[str(entry.batch_id)].tolist():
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
