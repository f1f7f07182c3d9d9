"""What one checked line does to its row: add to the history, change nothing, or conflict."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from fewlabels.measures.readings import Censored, Reading, written
from fewlabels.schemas.measurements import Action
from fewlabels.service.measurements.lines.checking import CheckedLine
from fewlabels.service.measurements.lines.submissions import Origin
from fewlabels.service.records.ledger import Ledger, as_columns
from fewlabels.service.rows.row_results import Result

# A spreadsheet keeps 15 digits, so an exported value may come back a hair off.
SAME_VALUE = 1e-14

OUTDATED = "These rows have a later result than the one sent, and keep it"
EXCLUDED = "These rows are excluded, so fits leave their values out until they are restored"
REVIVED = "These rows got back a value that had been withdrawn"
FAILED_AGAIN = "These rows have failed before, and are now marked as failed again"


class Conflict(Exception):
    """The row already has another result; the text says how to go on."""

    def __init__(self, text: str, *fields: str) -> None:
        super().__init__(text)
        self.fields = fields


class Verdict(NamedTuple):
    # Whether the line brought a new value or outcome.
    accepted: bool
    caution: str | None = None
    # Of a line that brought nothing new: the number of the event whose result it repeats.
    confirms: int | None = None


def record(ledger: Ledger, result: Result, sent: CheckedLine, origin: Origin, flag: str | None) -> Verdict:
    """A new note is kept even where the result is unchanged."""
    position = sent.row.position

    def add(action: Action, **fields: Any) -> None:
        result.apply(ledger.add(action, position=position, note=sent.note, **fields))

    if _is_outdated(result, sent, origin):
        return Verdict(False, OUTDATED)
    if sent.value is not None and (step := _step_for_value(result, sent, sent.value)):
        revived = not sent.mode and _among(sent.value, result.withdrawn + result.undone)
        add(step[0], **as_columns(sent.value), supersedes=step[1], reason=sent.reason, flag=flag)
        return Verdict(True, EXCLUDED if result.excluded else REVIVED if revived else None)
    if sent.outcome and not (result.outcome and result.outcome.action == sent.outcome):
        if sent.mode != "correction" and result.status(in_batch=False) in ("measured", "unmeasurable"):
            has = f"has the value {_readings(result)}" if result.readings else "is unmeasurable"
            raise Conflict(
                f"The row {sent.row.row_id!r} {has}. To withdraw that and mark the row {sent.outcome}, "
                "send a correction (mode=correction) with a reason.",
                "mode",
                "reason",
            )
        again = result.has_failed and sent.outcome == "failed"
        withdraw(ledger, result, position, list(result.readings), sent.reason)
        add(sent.outcome, reason=sent.reason)
        return Verdict(True, FAILED_AGAIN if again else None)
    # An export joins a row's notes.
    if sent.note and sent.note not in (*result.notes, "; ".join(result.notes)):
        add("noted")
    if sent.outcome and result.outcome:
        return Verdict(False, confirms=result.outcome.number)
    same = (number for number, one in result.readings.items() if same_value(one, sent.value))
    return Verdict(False, confirms=next((one for one in same if sent.corrects in (None, str(one))), None))


def withdraw(ledger: Ledger, result: Result, position: int, numbers: list[int], reason: str | None) -> None:
    for number in numbers:
        result.apply(ledger.add("retracted", position=position, supersedes=number, reason=reason))


def _is_outdated(result: Result, sent: CheckedLine, origin: Origin) -> bool:
    """Whether a file or a column that is sent again still says what has since been put right."""
    if origin == "json" or sent.mode:
        return False
    if sent.value is None:
        settled = result.status(in_batch=False) in ("measured", "unmeasurable")
        return sent.outcome == "failed" and result.has_failed and settled
    withdrawn = _among(sent.value, result.withdrawn) and not _among(sent.value, result.readings.values())
    # A row whose value was retracted may be measured anew with the same result; a column never changes.
    return withdrawn and (bool(result.readings or result.outcome) or origin == "column")


def _step_for_value(result: Result, sent: CheckedLine, value: Reading) -> tuple[Action, int | None] | None:
    name = repr(sent.row.row_id)
    if sent.corrects:
        target = next((number for number in result.readings if str(number) == sent.corrects), None)
        if target is None:
            raise Conflict(
                f"The row {name} has no standing measurement {sent.corrects!r}. Read the row again."
            )
        return None if same_value(result.readings[target], value) else ("corrected", target)
    if not result.readings:
        return "measured", None
    if sent.mode == "replicate":
        return "replicated", None
    if sent.mode != "correction":
        # An export gives a replicated row's mean.
        if _among(value, [*result.readings.values(), result.response]):
            return None
        raise Conflict(
            f"The row {name} already has the value {_readings(result)}, not {written(value)}. To replace it, "
            "send a correction (mode=correction) with a reason; to add a further reading, a replicate "
            "(mode=replicate).",
            "mode",
            "reason",
        )
    if all(same_value(reading, value) for reading in result.readings.values()):
        return None
    if len(result.readings) > 1:
        choices = ", ".join(f"{number} ({written(reading)})" for number, reading in result.readings.items())
        raise Conflict(
            f"The row {name} has several measurements: {choices}. Correct one of them at the bench, "
            "or name it (`corrects`).",
            "corrects",
        )
    return "corrected", next(iter(result.readings))


def same_value(stored: Reading | None, sent: Reading | None) -> bool:
    if isinstance(stored, Censored) and isinstance(sent, Censored):
        return same_value(stored.below, sent.below) and same_value(stored.above, sent.above)
    if stored is None or sent is None:
        return stored is sent
    if isinstance(stored, str | Censored) or isinstance(sent, str | Censored):
        return written(stored) == written(sent)
    return abs(stored - sent) <= SAME_VALUE * abs(stored)


def _among(sent: Reading, stored: Iterable[Reading | None]) -> bool:
    return any(same_value(value, sent) for value in stored)


def _readings(result: Result) -> str:
    return " and ".join(map(written, result.readings.values()))
