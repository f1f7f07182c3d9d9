"""Every change to a study goes through its ledger: one lock, one history, one revision."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple, TypedDict

from sqlalchemy import Connection, bindparam, insert, update

from fewlabels.measures.readings import Censored, Reading
from fewlabels.schemas.measurements import Action
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.base.retries import A, Clash, keep_receipt
from fewlabels.service.base.stamps import new_id, now
from fewlabels.service.records.deliveries import tell_of_batches
from fewlabels.service.records.studies import StoredResponse, StoredStudy, fetch_study
from fewlabels.store.schema import events, responses, studies
from fewlabels.store.statements import execute_many

LEAVE_THE_FIT_ALONE = {"noted", "drawn", "cancelled", "changed"}

ADD_EVENTS = insert(events)
CHANGE_STUDY = update(studies).where(studies.c.id == bindparam("study_id"))


class Facts(TypedDict, total=False):
    """What code needs of an event's `note` and `reason`, which are for people."""

    # Of a `noted` event: the number of the one whose result it repeats, or that a second reading failed.
    confirms: int
    second_failed: bool
    # Of a `changed` event: which setting, and for the estimator and the variance, its new value.
    setting: str
    choice: str


class Entry(NamedTuple):
    """An event, without who and when."""

    number: int
    action: Action
    position: int | None = None
    value: float | None = None
    supersedes: int | None = None
    note: str | None = None
    reason: str | None = None
    flag: str | None = None
    batch_id: str | None = None
    submission_id: str | None = None
    source: str | None = None
    undoes: str | None = None
    response: int = 0
    label: str | None = None
    below: float | None = None
    above: float | None = None
    facts: Facts | None = None

    @property
    def reading(self) -> Reading | None:
        return reading_of(self)

    @property
    def confirms(self) -> int | None:
        return self.facts.get("confirms") if self.facts else None


class Ledger:
    def __init__(self, connection: Connection, caller: Caller, study_id: str) -> None:
        self.connection, self.caller = connection, caller
        self.study = fetch_study(connection, study_id, lock=True)
        self.revision: int = self.study.revision
        self._entries: list[Entry] = []
        self._changes: dict[str, Any] = {}
        self._response_changes: dict[int, dict[str, Any]] = {}
        self._submission: dict[str, Any] = {}
        # By an event's number, where it is not the caller.
        self._authors: dict[int, str] = {}

    def turn_to(self, response: int) -> None:
        """`study` gets that response in hand, and the events and changes from here on are its own."""
        self.study = self.study.turned_to(response)

    def add_response(self, response: StoredResponse) -> None:
        """Turns to it."""
        self.connection.execute(insert(responses), {"study_id": self.study.id, **vars(response)})
        self.study = replace(self.study, responses=(*self.study.responses, response), response=response)

    def begin_submission(self, source: str | None) -> None:
        """The events from here on can be undone together."""
        self._submission = {"submission_id": new_id("su"), "source": source}

    @contextmanager
    def signed_by(self, name: str) -> Iterator[None]:
        """The block's events are recorded under that name."""
        start = len(self._entries)
        yield
        self._authors |= {entry.number: name for entry in self._entries[start:]}

    @property
    def entries(self) -> Sequence[Entry]:
        return self._entries

    @property
    def submission_id(self) -> str | None:
        return self._entries[-1].submission_id if self._entries else None

    def add(self, action: Action, **fields: Any) -> Entry:
        if action not in LEAVE_THE_FIT_ALONE:
            self.revise()
        number = self.study.last_event + len(self._entries) + 1
        entry = Entry(number, action, response=self.study.response.number, **self._submission, **fields)
        self._entries.append(entry)
        self._submission.pop("source", None)
        return entry

    def revise(self) -> None:
        self.revision = self.study.revision + 1

    def require_model_of(self, seen: StoredStudy) -> None:
        """For work that was prepared without the lock, on the study as it was `seen`.

        Rows that were read before columns were added would be copied without them.
        """
        then, present = ([one.model_revision for one in study.responses] for study in (seen, self.study))
        if then != present or seen.edition != self.study.edition:
            raise Clash

    def change(self, **columns: Any) -> None:
        """Set columns of the study, along with the events that say so."""
        self._changes |= columns

    def change_response(self, **columns: Any) -> None:
        self._response_changes.setdefault(self.study.response.number, {}).update(columns)

    def discard(self) -> None:
        self._entries.clear()
        self.revision = self.study.revision

    def keep_receipt(self, answer: A) -> A:
        return keep_receipt(self.connection, self.caller, answer)

    def write(self) -> None:
        if not self._entries:
            return
        shared = {"study_id": self.study.id, "revision": self.revision}
        stamp, by = shared | {"recorded_at": now()}, self.caller.name
        records = (
            one._asdict() | stamp | {"recorded_by": self._authors.get(one.number, by)}
            for one in self._entries
        )
        execute_many(self.connection, ADD_EVENTS, records)
        self.connection.execute(
            CHANGE_STUDY, shared | self._changes | {"last_event": self._entries[-1].number}
        )
        tell_of_batches(self.connection, self.study.id, self._entries)
        for number, changes in self._response_changes.items():
            its_row = (responses.c.study_id == self.study.id, responses.c.number == number)
            self.connection.execute(update(responses).where(*its_row).values(changes))


@contextmanager
def open_ledger(context: Context, caller: Caller, study_id: str) -> Iterator[Ledger]:
    """A transaction of its own that holds the study's lock."""
    with context.writing_to(study_id) as connection:
        yield (ledger := Ledger(connection, caller, study_id))
        ledger.write()


def reading_of(event: Any) -> Reading | None:
    if event.below is not None or event.above is not None:
        return Censored(event.below, event.above)
    return event.value if event.label is None else event.label


def as_columns(reading: Reading | None) -> dict[str, Any]:
    return {"label": reading} if isinstance(reading, str) else as_fields(reading)


def as_fields(reading: Reading | None) -> dict[str, Any]:
    if isinstance(reading, Censored):
        return {"value": None, "below": reading.below, "above": reading.above}
    return {"value": reading}
