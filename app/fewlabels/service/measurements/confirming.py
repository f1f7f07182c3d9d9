"""A line that repeats a row's result changes nothing, but keeps it standing when its origin is undone."""

from collections.abc import Mapping

from fewlabels.service.records.ledger import Entry, Facts, Ledger
from fewlabels.service.rows.row_results import ENTRIES
from fewlabels.store.schema import events

# By the number of the event that is confirmed: its response's number, and its row's position.
Confirmed = Mapping[int, tuple[int, int]]


def confirm(ledger: Ledger, confirmed: Confirmed, *, is_correction: bool) -> None:
    """Call this last. A submission that is merely sent again stores nothing, so one undo withdraws it."""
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
