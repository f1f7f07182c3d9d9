"""Who has read a row, and what each said. It all follows from the events, so an undo needs no more."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from sqlalchemy import Connection, bindparam, select

from fewlabels.measures.readings import Reading
from fewlabels.service.base.callers import LOCAL, Caller
from fewlabels.service.base.context import Context
from fewlabels.service.base.lookup import Record
from fewlabels.service.records.ledger import Entry
from fewlabels.service.records.studies import StoredStudy, fetch_study
from fewlabels.service.rows.row_results import ENTRIES, OF_WHOLE_ROWS, Result, counting
from fewlabels.service.rows.touched_rows import states_of
from fewlabels.store.schema import events, study_rows
from fewlabels.store.statements import Among

# Multiples of the golden ratio spread evenly over any run of rows. What was read plays no part.
GOLDEN, WHOLE = 2_654_435_769, 2**32
SIGNED = ENTRIES.add_columns(events.c.recorded_by)
OF_ROWS = Among(SIGNED, events.c.position)
SECONDED = select(events.c.position).where(
    events.c.study_id == bindparam("study_id"), events.c.action == "seconded"
)
EXCLUDED = select(study_rows.c.position).where(
    study_rows.c.study_id == bindparam("study_id"), study_rows.c.excluded
)


def is_chosen(study: StoredStudy, position: Any) -> Any:
    """Whether the row is among those to be read twice. For a number, or for a column in a query."""
    return (position + 1) * GOLDEN % WHOLE < round((study.second_share or 0) * WHOLE)


def same_person(one: str, other: str) -> bool:
    return one.casefold() == other.casefold()


@dataclass(slots=True)
class Look:
    """One person's reading as they last gave it. None if they found the row unmeasurable."""

    reader: str
    reading: Reading | None
    note: str | None
    is_second: bool


@dataclass(slots=True)
class Story:
    """Of one row and response. A reading and its corrections make a chain, known by its first number."""

    result: Result = field(default_factory=Result)
    chains: dict[int, int] = field(default_factory=dict)
    # By chain. One that a lead has overruled stays, or settling would improve the agreement.
    looks: dict[int, Look] = field(default_factory=dict)
    settlement: Entry | None = None
    # In small letters: those who changed a reading, and so have seen it, and those whose second failed.
    correctors: set[str] = field(default_factory=set)
    failed_for: set[str] = field(default_factory=set)

    @property
    def pair(self) -> tuple[Look, Look] | None:
        looks = list(self.looks.values())
        for place, second in enumerate(looks):
            for first in looks[:place] if second.is_second else ():
                if first.reading is not None and not same_person(first.reader, second.reader):
                    return first, second
        return None

    @property
    def has_one_reader(self) -> bool:
        return bool(self.result.readings) and not (self.pair or self.settlement)

    def looks_of(self, reader: str) -> dict[int, Look]:
        return {chain: look for chain, look in self.looks.items() if same_person(look.reader, reader)}

    def is_known_to(self, reader: str) -> bool:
        return bool(self.looks_of(reader)) or reader.casefold() in self.correctors

    def readings_of(self, reader: str) -> dict[int, Reading]:
        """Those that stand as they gave them, by their number."""
        own = {chain: look.reading for chain, look in self.looks_of(reader).items()}
        standing = self.result.readings.items()
        return {number: one for number, one in standing if own.get(self.chains[number]) == one}

    def add(self, entry: Entry, by: str, *, counts: bool = True) -> None:
        self.result.apply(entry)
        self.chains[entry.number] = self.chains.get(entry.supersedes or 0, entry.number)
        if counts:
            self._tell(entry, by)

    def _tell(self, entry: Entry, by: str) -> None:
        chain = self.chains[entry.number]
        look = self.looks.get(chain)
        is_own = look and same_person(look.reader, by)
        if self.settlement and entry.submission_id == self.settlement.submission_id:
            return
        if entry.action in ("measured", "failed", "unmeasurable") and not self.settlement:
            self.looks, self.correctors, self.failed_for = {}, set(), set()
        if entry.facts and entry.facts.get("second_failed"):
            self.failed_for.add(by.casefold())
        if entry.action == "seconded":
            gave_up = [at for at, one in self.looks_of(by).items() if one.reading is None]
            self.looks = {at: one for at, one in self.looks.items() if at not in gave_up}
            self.settlement = None
        if entry.action in ("measured", "replicated", "seconded"):
            is_second = entry.action == "seconded" and by.casefold() not in self.correctors
            self.looks[chain] = Look(by, entry.reading, entry.note, is_second)
        elif entry.action == "settled":
            self.settlement = entry
        elif not look:
            return
        elif entry.action == "corrected" and (is_own or not self.pair):
            look.reading = entry.reading
            self.correctors.add(by.casefold())
        elif entry.action == "retracted" and (is_own or not self.pair):
            del self.looks[chain]


# By position and the response's number. A row with no events has an empty story.
Stories = dict[tuple[int, int], Story]


def stories_of(connection: Connection, study_id: str, positions: Sequence[int]) -> Stories:
    return _told(OF_ROWS.each(connection, positions, study_id=study_id))


def stories_read_twice(connection: Connection, study: StoredStudy) -> Stories:
    """Of the rows that have a second reading or are chosen for one, unless they are excluded."""
    at = events.c.position
    query = SIGNED.where(is_chosen(study, at) | at.in_(SECONDED.correlate(None)), at.not_in(EXCLUDED))
    return _told(connection.execute(query.where(at.is_not(None)), {"study_id": study.id}))


def seconded_stories(connection: Connection, study_id: str, revision: int) -> Stories:
    """As they were at a revision."""
    query = SIGNED.where(events.c.position.in_(SECONDED.correlate(None)), events.c.revision <= revision)
    return _told(connection.execute(query, {"study_id": study_id}))


def _told(signed_events: Iterable[Any]) -> Stories:
    by_row = defaultdict(list)
    for *fields, by in signed_events:
        entry = Entry(*fields)
        if entry.action not in OF_WHOLE_ROWS:
            by_row[entry.position or 0, entry.response].append((entry, by))
    stories: Stories = defaultdict(Story)
    for key, its_events in by_row.items():
        story, undone = stories[key], {entry.undoes for entry, _ in its_events if entry.undoes}
        counted = {entry.number for entry in counting([entry for entry, _ in its_events], undone)}
        for entry, by in its_events:
            story.add(entry, by, counts=entry.number in counted)
    return stories


def is_waiting(study: StoredStudy, position: int, story: Story, reader: str | None = None) -> bool:
    """For anyone, or for this reader."""
    return is_chosen(study, position) and story.has_one_reader and not (reader and story.is_known_to(reader))


def waiting_rows(
    connection: Connection, study: StoredStudy, reader: str | None = None
) -> dict[int, set[int]]:
    """By position, the numbers of the responses that wait. The row that was read first comes first."""
    if not study.second_share:
        return {}
    found = [
        (min(story.result.readings), *key)
        for key, story in stories_read_twice(connection, study).items()
        if is_waiting(study, key[0], story, reader) and study.responses[key[1]].removed_at is None
    ]
    waiting: dict[int, set[int]] = {}
    for _, position, response in sorted(found):
        waiting.setdefault(position, set()).add(response)
    return waiting


def rows_to_second(connection: Connection, study: StoredStudy, reader: str | None) -> list[Record]:
    """Their states, claimed or not. A row that still lacks a first reading of some response comes later."""
    positions = list(waiting_rows(connection, study, reader))
    states = states_of(connection, study.id, positions)
    return [states[at] for at in positions if states[at].status == "measured"]


def reader_of(caller: Caller) -> str | None:
    """Without tokens, the server does not know who is asking."""
    return None if caller.id == LOCAL.id else caller.name


def ids_to_second(context: Context, caller: Caller, study_id: str) -> list[str]:
    with context.database.read() as connection:
        study = fetch_study(connection, study_id)
        return [row.row_id for row in rows_to_second(connection, study, reader_of(caller))]
