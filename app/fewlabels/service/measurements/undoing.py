"""Undo a whole submission: each of its rows becomes what it would be had the submission never come."""

from collections import defaultdict
from collections.abc import Mapping, Sequence, Set

from sqlalchemy import select

from fewlabels.schemas.measurements import Action, Changed
from fewlabels.service.base.errors import not_found
from fewlabels.service.records.ledger import Entry, Facts, Ledger, as_columns
from fewlabels.service.rows.locating import listing
from fewlabels.service.rows.row_results import ENTRIES, OF_ROWS, OF_WHOLE_ROWS, Result, counting
from fewlabels.service.rows.statuses import settle_withdrawn
from fewlabels.service.rows.touched_rows import states_of
from fewlabels.store.schema import events

KEPT = "These rows have changed since, and keep their later result"
CONFIRMED = "These rows keep their result until the later submission that gave it too is undone"
# Without a reading, these leave a row's result as it is.
ONLY_WORDS = ("noted", "seconded", "settled")
# By the number of the event that is confirmed: its response's number, and its row's position.
Confirmed = Mapping[int, tuple[int, int]]


def undo(ledger: Ledger, submission_id: str, reason: str) -> Changed:
    connection, study_id = ledger.connection, ledger.study.id
    of_study = events.c.study_id == study_id
    stories = _stories(ledger, submission_id)
    undone = {entry.undoes for story in stories for entry in story if entry.undoes}
    if submission_id in undone:
        return Changed(changed=0, revision=ledger.revision, notices=["This submission was undone before."])
    draws = select(events.c.batch_id, events.c.number).where(of_study, events.c.action == "drawn")
    drawn_at = {draw.batch_id: draw.number for draw in connection.execute(draws)}
    states = states_of(
        connection, study_id, list({story[0].position for story in stories if story[0].position is not None})
    )
    changed: dict[int, dict[int, Result]] = defaultdict(dict)
    kept = defaultdict(list)
    for story in stories:
        state, response = states[story[0].position or 0], story[0].response
        ledger.turn_to(response)
        row = _Row(ledger, story, submission_id, reason)
        if row.turn_back(undone | {submission_id}, drawn_at.get(state.batch_id, 0)):
            changed[state.position][response] = row.result
            continue
        # The row's own history must say that the submission no longer counts, nor its notes.
        row.add("noted")
        its_own = [entry for entry in story if entry.submission_id == submission_id]
        if all(entry.action in ONLY_WORDS and entry.reading is None for entry in its_own):
            if any(entry.action != "noted" for entry in its_own):
                ledger.revise()
                changed[state.position][response] = row.result
        else:
            still_counting = counting(story, undone | {submission_id})
            is_confirmed = any(entry.submission_id == submission_id for entry in still_counting)
            kept[CONFIRMED if is_confirmed else KEPT].append(state.row_id)
    settle_withdrawn(ledger, changed)
    notices = [listing(why, list(dict.fromkeys(row_ids))) for why, row_ids in kept.items()]
    return Changed(changed=len(changed), revision=ledger.revision, notices=notices)


def _stories(ledger: Ledger, submission_id: str) -> list[list[Entry]]:
    """All the events of each row and response that the submission touched."""
    its_events = (events.c.study_id == ledger.study.id, events.c.submission_id == submission_id)
    touched = defaultdict(list)
    for event in ledger.connection.execute(
        select(events.c.response, events.c.position).where(*its_events).distinct()
    ):
        touched[event.response].append(event.position)
    if not touched:
        raise not_found("submission", submission_id)
    stories = defaultdict(list)
    for response, positions in touched.items():
        for fields in OF_ROWS.fetch(
            ledger.connection, positions, study_id=ledger.study.id, response=response
        ):
            if fields.action not in OF_WHOLE_ROWS:
                stories[fields.position, response].append(Entry(*fields))
    return [stories[key] for key in sorted(stories)]


class _Row:
    """A reading, its corrections and its retraction make a chain, which is known by its first number."""

    def __init__(self, ledger: Ledger, story: Sequence[Entry], submission_id: str, reason: str) -> None:
        self._ledger, self._story = ledger, story
        self._shared = {"position": story[0].position, "undoes": submission_id, "reason": reason}
        self.result = Result()
        self._chain: dict[int, int] = {}
        for entry in story:
            self.result.apply(entry)
            self._chain[entry.number] = self._chain.get(entry.supersedes or 0, entry.number)

    def add(self, action: Action, **fields: object) -> None:
        self.result.apply(self._ledger.add(action, **self._shared, **fields))

    def turn_back(self, undone: Set[str], last_drawn: int) -> bool:
        """Whether anything had to change."""
        wanted, outcome = self._without(undone)
        if outcome and outcome.action == "failed" and outcome.number < last_drawn:
            outcome = None  # The row was drawn again after it failed, and waits in that batch.
        before = dict(self.result.readings), self.result.outcome
        standing = {self._chain[number]: number for number in self.result.readings}
        for chain, number in standing.items():
            if chain not in wanted:
                self.add("retracted", supersedes=number)
            elif wanted[chain].reading != self.result.readings[number]:
                self._bring_back("corrected", wanted[chain], number)
        for chain, entry in wanted.items():
            if chain not in standing:
                self._bring_back("replicated" if self.result.readings else "measured", entry, entry.number)
        present = self.result.outcome
        if outcome and not (present and present.action == outcome.action):
            self.add(outcome.action, note=outcome.note)
        elif present and not outcome and (present.submission_id in undone or present.undoes):
            self.add("retracted", supersedes=present.number)
        return before != (self.result.readings, self.result.outcome)

    def _bring_back(self, action: Action, entry: Entry, supersedes: int) -> None:
        self.add(action, **as_columns(entry.reading), note=entry.note, flag=entry.flag, supersedes=supersedes)

    def _without(self, undone: Set[str]) -> tuple[dict[int, Entry], Entry | None]:
        """The readings by their chain, and the outcome, that the row's other events add up to."""
        readings: dict[int, Entry] = {}
        outcome = None
        for entry in counting(self._story, undone):
            chain = self._chain[entry.number]
            if entry.action in ("failed", "unmeasurable"):
                readings, outcome = {}, entry
            elif entry.action == "retracted":
                readings.pop(chain, None)
                outcome = None
            elif entry.reading is not None:
                # A first reading was sent as the only one: it is not to be averaged with one brought back.
                readings = {chain: entry} if entry.action == "measured" else readings | {chain: entry}
                outcome = None
        return readings, outcome


def confirm(ledger: Ledger, confirmed: Confirmed, *, is_correction: bool) -> None:
    """A line that repeats a row's result changes nothing, but keeps it standing when its origin is undone.

    Call this last. A submission that is merely sent again stores nothing, so one undo withdraws it.
    """
    if not confirmed or not (ledger.entries or is_correction) and _was_sent_before(ledger, confirmed):
        return
    for number, (response, position) in confirmed.items():
        if number <= ledger.study.last_event:
            ledger.turn_to(response)
            reason = f"The same result as in event {number}"
            ledger.add("noted", position=position, reason=reason, facts=Facts(confirms=number))


def _was_sent_before(ledger: Ledger, confirmed: Confirmed) -> bool:
    """Whether a submission that still counts gave just these results."""
    run, study = ledger.connection.execute, {"study_id": ledger.study.id}
    _, position = next(iter(confirmed.values()))
    of_row = run(ENTRIES.where(events.c.position == position), study).all()
    candidates = {one.submission_id for one in of_row} - {one.undoes for one in of_row} - {None}
    for submission_id in candidates:
        entries = map(Entry._make, run(ENTRIES.where(events.c.submission_id == submission_id), study))
        if {one.confirms or one.number for one in entries if _gives_result(one)} == confirmed.keys():
            return True
    return False


def _gives_result(entry: Entry) -> bool:
    return entry.reading is not None or entry.action in ("failed", "unmeasurable") or bool(entry.confirms)
