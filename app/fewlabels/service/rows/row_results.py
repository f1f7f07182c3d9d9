"""What a row's events add up to."""

from collections import defaultdict
from collections.abc import Iterable, Sequence, Set
from dataclasses import dataclass, field
from typing import Any

from sqlalchemy import Connection, bindparam, or_, select

from fewlabels.measures.readings import Reading, combined
from fewlabels.schemas.measurements import RowStatus
from fewlabels.service.records.ledger import Entry
from fewlabels.store.schema import events
from fewlabels.store.statements import Among

ENTRIES = (
    select(*(events.c[name] for name in Entry._fields))
    .where(events.c.study_id == bindparam("study_id"))
    .order_by(events.c.position, events.c.number)
)
# A row is excluded for all of its responses.
OF_WHOLE_ROWS = ("excluded", "restored")
OF_RESPONSE = ENTRIES.where(
    or_(events.c.response == bindparam("response"), *(events.c.action == one for one in OF_WHOLE_ROWS))
)
OF_ROWS = Among(OF_RESPONSE, events.c.position)
UP_TO_REVISION = OF_RESPONSE.where(events.c.position.is_not(None), events.c.revision <= bindparam("revision"))


@dataclass(slots=True)
class Result:
    """A row's standing readings by their number, or else its outcome."""

    readings: dict[int, Reading] = field(default_factory=dict)
    outcome: Entry | None = None
    excluded: bool = False
    has_failed: bool = False
    withdrawn: tuple[Reading, ...] = ()
    # Values that went with their whole submission, which says nothing against each of them.
    undone: tuple[Reading, ...] = ()
    noted: tuple[Entry, ...] = ()

    def apply(self, entry: Entry) -> None:
        if entry.supersedes in self.readings and entry.undoes:
            self.undone += (self.readings.pop(entry.supersedes),)
        elif entry.supersedes in self.readings:
            self.withdrawn += (self.readings.pop(entry.supersedes),)
        elif entry.supersedes is not None:
            self.outcome = None
        if (reading := entry.reading) is not None:
            self.readings[entry.number] = reading
            self.outcome = None
        elif entry.action in ("failed", "unmeasurable"):
            self.outcome = entry
            self.has_failed |= entry.action == "failed"
        elif entry.action in OF_WHOLE_ROWS:
            self.excluded = entry.action == "excluded"
        if entry.undoes:
            self.noted = tuple(one for one in self.noted if one.submission_id != entry.undoes)
        elif entry.note:
            self.noted += (entry,)

    @property
    def notes(self) -> list[str]:
        return list(dict.fromkeys(entry.note for entry in self.noted if entry.note))

    @property
    def response(self) -> Reading | None:
        return combined(self.readings.values())

    def status(self, *, in_batch: bool) -> RowStatus:
        if self.readings:
            return "measured"
        if self.outcome:
            return "failed" if self.outcome.action == "failed" else "unmeasurable"
        return "pending" if in_batch else "available"


def results_of(
    connection: Connection, study_id: str, positions: Sequence[int], response: int = 0
) -> dict[int, Result]:
    """By position; a row with no events has an empty result."""
    return _add_up(OF_ROWS.each(connection, positions, study_id=study_id, response=response))


def results_at(connection: Connection, study_id: str, revision: int, response: int = 0) -> dict[int, Result]:
    return _add_up(
        connection.execute(
            UP_TO_REVISION, {"study_id": study_id, "revision": revision, "response": response}
        ).all()
    )


def counting(story: Sequence[Entry], undone: Set[str]) -> list[Entry]:
    """Of one row's events, those that no undo has voided. A result counts while anything confirms it."""
    own = [entry for entry in story if not entry.undoes]
    if not undone:
        return own
    confirmed = {entry.confirms for entry in own if entry.submission_id not in undone}
    for copy in [entry for entry in story if entry.undoes and entry.number in confirmed]:
        # It was brought back by an undo, and stands for the event that first gave it.
        alike = [
            entry.number
            for entry in own
            if entry.number < copy.number and entry.reading == copy.reading
            if copy.reading is not None or entry.action == copy.action
        ]
        confirmed.update(alike[-1:])
    return [
        entry
        for entry in own
        if entry.submission_id not in undone or (entry.number in confirmed and entry.action != "settled")
    ]


def _add_up(entries: Iterable[Any]) -> dict[int, Result]:
    results: dict[int, Result] = defaultdict(Result)
    entry: Any
    for entry in map(Entry._make, entries):
        results[entry.position].apply(entry)
    return results
