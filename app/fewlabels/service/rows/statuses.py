"""Where rows stand: each one's status for each response and in the queue, and which are in hand."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, NamedTuple, Self

import numpy as np
from sqlalchemy import ColumnElement, Connection, Text, case, cast, func, select

from fewlabels.schemas.measurements import RowStatus
from fewlabels.service.base.lookup import Record
from fewlabels.service.records.ledger import Ledger
from fewlabels.service.records.studies import StoredStudy
from fewlabels.service.rows.row_results import Result
from fewlabels.service.rows.touched_rows import OF_STUDY, set_states, states_of
from fewlabels.stats.arrays import Integers
from fewlabels.store.schema import study_rows

# A row waits while any response does, and is drawn again only if all that were tried have failed.
PRECEDENCE: tuple[RowStatus, ...] = ("pending", "measured", "unmeasurable", "failed")
# By position, then by the response's number.
Results = Mapping[int, Mapping[int, Result]]


def status_for(number: int, state: Record) -> RowStatus:
    """`state` needs the columns `status` and `statuses`."""
    each = state.statuses["each"] if state.statuses else [state.status]
    return each[number] if number < len(each) else "available"


@dataclass(frozen=True)
class Statuses:
    each: tuple[RowStatus, ...]
    # The responses that a batch has asked for. If its result is withdrawn, such a one waits again.
    asked: frozenset[int]
    # No row waits for these.
    removed: frozenset[int]

    @classmethod
    def of(cls, study: StoredStudy, state: Record | None) -> Self:
        removed = frozenset(one.number for one in study.responses if one.removed_at is not None)
        if state is None:
            return cls(tuple("available" for _ in study.responses), frozenset(), removed)
        asked = state.statuses["asked"] if state.statuses else [0] if state.batch_id else []
        return cls(tuple(status_for(one.number, state) for one in study.responses), frozenset(asked), removed)

    @property
    def overall(self) -> RowStatus:
        return next((status for status in PRECEDENCE if status in self.each), "available")

    @property
    def columns(self) -> dict[str, Any]:
        statuses = {"each": self.each, "asked": sorted(self.asked)} if len(self.each) > 1 else None
        return {"status": self.overall, "statuses": statuses}

    def settled(self, results: Mapping[int, Result]) -> Self:
        """With the responses in `results` as their events now leave them."""
        each = (
            results[number].status(in_batch=number in self.asked) if number in results else status
            for number, status in enumerate(self.each)
        )
        return replace(self, each=tuple(each))

    def asking(self, numbers: Collection[int]) -> Self:
        """Waiting for each of these responses that could still get a first reading."""
        numbers = {*numbers} - self.removed
        each = (
            "pending" if number in numbers and status not in ("measured", "unmeasurable") else status
            for number, status in enumerate(self.each)
        )
        return replace(self, each=tuple(each), asked=self.asked.union(numbers))

    def without(self, number: int) -> Self:
        """Not waiting for it. A row in hand for it alone stays in its batch, and waits for the first."""
        each = ("available" if (at, one) == (number, "pending") else one for at, one in enumerate(self.each))
        after = replace(self, each=tuple(each), asked=self.asked - {number})
        return after.asking([0]) if self.overall == "pending" and after.overall == "available" else after


class Queue(NamedTuple):
    """Rising positions of rows."""

    # They wait for this response.
    pending: Integers
    # They are in hand for other responses only.
    taken: Integers
    # They have a copy, and are available. Known only in a study with one response.
    idle: Integers


def joined_positions(*statuses: str) -> ColumnElement[Any]:
    """Of all rows, or those with these statuses. One text is several times quicker than thousands of rows."""
    position = cast(study_rows.c.position, Text)
    return func.aggregate_strings(
        case((study_rows.c.status.in_(statuses), position)) if statuses else position, " "
    )


def split_positions(text: str | None) -> Integers:
    return np.fromstring(text, np.int64, sep=" ") if text else np.empty(0, np.int64)


STATE = (study_rows.c.status, study_rows.c.statuses)
INCLUDED = (OF_STUDY, ~study_rows.c.excluded)
OF_ONE = select(joined_positions("pending"), joined_positions("available")).where(*INCLUDED)
OF_SEVERAL = (
    select(*STATE, joined_positions("pending", "measured", "unmeasurable").label("positions"))
    .where(*INCLUDED)
    .group_by(*STATE)
)


NO_QUEUE = Queue(*[split_positions(None)] * 3)


def queue_of(connection: Connection, study: StoredStudy) -> Queue:
    if not study.has_several:
        pending, idle = connection.execute(OF_ONE, {"study": study.id}).one()
        return Queue(_rising([pending]), NO_QUEUE.taken, _rising([idle]))
    waiting: list[str | None] = []
    taken: list[str | None] = []
    for group in connection.execute(OF_SEVERAL, {"study": study.id}):
        if (status := status_for(study.response.number, group)) not in ("measured", "unmeasurable"):
            (waiting if status == "pending" else taken).append(group.positions)
    return Queue(_rising(waiting), _rising(taken), NO_QUEUE.idle)


def _rising(texts: list[str | None]) -> Integers:
    return np.sort(split_positions(" ".join(filter(None, texts))))


def settle_recorded(ledger: Ledger, results: Results, still_claimed: Collection[int] = ()) -> None:
    """For rows that have just got a result. A claim holds a row until no response waits."""
    connection, study = ledger.connection, ledger.study
    if not (study.has_several or still_claimed):
        state_of = cache(lambda status: {"status": status, "claim_id": None})
        ended = {at: state_of(its[0].status(in_batch=False)) for at, its in results.items()}
        set_states(connection, study.id, ended)
        return
    changes = {}
    for at, state in states_of(connection, study.id, list(results)).items():
        after = Statuses.of(study, state).settled(results[at])
        is_held = after.overall == "pending" or (at in still_claimed and after.overall == "measured")
        changes[at] = after.columns | {"claim_id": state.claim_id if is_held else None}
    set_states(connection, study.id, changes)


def settle_withdrawn(ledger: Ledger, results: Results) -> None:
    """A row without a result goes back to its batch's queue, or to the pool."""
    states = states_of(ledger.connection, ledger.study.id, list(results))
    changes = {
        at: Statuses.of(ledger.study, state).settled(results[at]).columns for at, state in states.items()
    }
    set_states(ledger.connection, ledger.study.id, changes)
