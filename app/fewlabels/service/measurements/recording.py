"""What one report does to its row: add to the history, change nothing, or conflict."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from fewlabels.schemas.measurements import Action
from fewlabels.service.measurements.checking import Report
from fewlabels.service.measurements.submissions import Origin
from fewlabels.service.studies.ledger import Ledger
from fewlabels.service.studies.row_results import Result

# A spreadsheet keeps 15 digits, so an exported value may come back a hair off.
SAME_VALUE = 1e-14

OUTDATED = "These rows have a later result than the one sent, and keep it"
EXCLUDED = "These rows are excluded, so fits leave their values out until they are restored"
REVIVED = "These rows got back a value that had been withdrawn"
FAILED_AGAIN = "These rows have failed before, and are now marked as failed again"


class Conflict(Exception):
    """The row already has another result; the text says how to go on."""


class Verdict(NamedTuple):
    # Whether the report brought a new value or outcome.
    accepted: bool
    caution: str | None = None


def record(ledger: Ledger, result: Result, report: Report, origin: Origin, flag: str | None) -> Verdict:
    """A new note is kept even where the result is unchanged."""
    position = report.row.position

    def add(action: Action, **fields: Any) -> None:
        result.apply(ledger.add(action, position=position, note=report.note, **fields))

    if _is_outdated(result, report, origin):
        return Verdict(False, OUTDATED)
    if report.value is not None and (step := _step_for_value(result, report, report.value)):
        revived = not report.mode and _among(report.value, result.withdrawn)
        add(step[0], value=report.value, supersedes=step[1], reason=report.reason, flag=flag)
        return Verdict(True, EXCLUDED if result.excluded else REVIVED if revived else None)
    if report.outcome and not (result.outcome and result.outcome.action == report.outcome):
        if report.mode != "correction" and result.status(in_batch=False) in ("measured", "unmeasurable"):
            has = f"has the value {_readings(result)}" if result.readings else "is unmeasurable"
            raise Conflict(
                f"The row {report.row.row_id!r} {has}. To withdraw that and mark the row {report.outcome}, "
                "send mode=correction with a reason."
            )
        again = result.has_failed and report.outcome == "failed"
        withdraw(ledger, result, position, list(result.readings), report.reason)
        add(report.outcome, reason=report.reason)
        return Verdict(True, FAILED_AGAIN if again else None)
    if report.note and report.note not in result.notes:
        add("noted")
    return Verdict(False)


def withdraw(ledger: Ledger, result: Result, position: int, numbers: list[int], reason: str | None) -> None:
    for number in numbers:
        result.apply(ledger.add("retracted", position=position, supersedes=number, reason=reason))


def _is_outdated(result: Result, report: Report, origin: Origin) -> bool:
    """Whether a file or a column that is sent again still says what has since been put right."""
    if origin == "json" or report.mode:
        return False
    if report.value is None:
        settled = result.status(in_batch=False) in ("measured", "unmeasurable")
        return report.outcome == "failed" and result.has_failed and settled
    withdrawn = _among(report.value, result.withdrawn) and not _among(report.value, result.readings.values())
    # A row whose value was retracted may be measured anew with the same result; a column never changes.
    return withdrawn and (bool(result.readings or result.outcome) or origin == "column")


def _step_for_value(result: Result, report: Report, value: float) -> tuple[Action, int | None] | None:
    name = repr(report.row.row_id)
    if report.corrects:
        target = next((number for number in result.readings if str(number) == report.corrects), None)
        if target is None:
            raise Conflict(
                f"The row {name} has no standing measurement {report.corrects!r}. Read the row again."
            )
        return None if _same(result.readings[target], value) else ("corrected", target)
    if not result.readings:
        return "measured", None
    if report.mode == "replicate":
        return "replicated", None
    if report.mode != "correction":
        # An export gives a replicated row's mean.
        if _among(value, [*result.readings.values(), result.response]):
            return None
        raise Conflict(
            f"The row {name} already has the value {_readings(result)}, not {value:.15g}. To replace it, "
            "send mode=correction with a reason; to add a further reading, mode=replicate."
        )
    if all(_same(reading, value) for reading in result.readings.values()):
        return None
    if len(result.readings) > 1:
        choices = ", ".join(f"{number} ({reading:.15g})" for number, reading in result.readings.items())
        raise Conflict(f"The row {name} has several measurements. Name one in `corrects`: {choices}.")
    return "corrected", next(iter(result.readings))


def _same(stored: float, sent: float) -> bool:
    return abs(stored - sent) <= SAME_VALUE * abs(stored)


def _among(sent: float, stored: Iterable[float]) -> bool:
    return any(_same(value, sent) for value in stored)


def _readings(result: Result) -> str:
    return " and ".join(f"{reading:.15g}" for reading in result.readings.values())
