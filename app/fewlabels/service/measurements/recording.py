"""What one checked line does to its row: add to the history, change nothing, or conflict."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple

from fewlabels.measures.readings import Censored, Reading, written
from fewlabels.pool.pool import Pool
from fewlabels.schemas.measurements import Action
from fewlabels.service.base.context import Context
from fewlabels.service.measurements.lines.checking import CheckedLine, read_value
from fewlabels.service.measurements.lines.submissions import Line, Origin, Submission
from fewlabels.service.records.ledger import Facts, Ledger, as_columns
from fewlabels.service.records.studies import StoredStudy
from fewlabels.service.rows.locating import Located
from fewlabels.service.rows.row_results import Result, results_of
from fewlabels.service.second_readings.stories import Story

# A spreadsheet keeps 15 digits, so an exported value may come back a hair off.
SAME_VALUE = 1e-14

OUTDATED = "These rows have a later result than the one sent, and keep it"
EXCLUDED = "These rows are excluded, so fits leave their values out until they are restored"
REVIVED = "These rows got back a value that had been withdrawn"
FAILED_AGAIN = "These rows have failed before, and are now marked as failed again"
STILL_WAITING = "The failure is noted, and these rows keep their first reading"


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


def record_blind(
    ledger: Ledger,
    result: Result,
    story: Story,
    reader: str,
    sent: CheckedLine,
    submission: Submission,
    flag: str | None,
) -> Verdict:
    """For a sender who must not learn what others read: the line meets only their own readings.

    `story` is the row's before this submission, and `result` is kept up to date.
    """
    own_before = story.readings_of(reader)
    others = {at: one for at, one in story.result.readings.items() if at not in own_before}
    own = {at: one for at, one in result.readings.items() if at not in others}
    is_second, origin = sent.mode == "second", submission.origin
    if (
        is_second
        and own
        and sent.value is not None
        and not any(same_value(one, sent.value) for one in own.values())
    ):
        raise Conflict(
            f"The row {sent.row.row_id!r} has a reading by {reader} already, and a second one must be "
            "someone else's. To change yours, send a correction (mode=correction) with a reason.",
            "mode",
            "reason",
        )
    as_usual = sent._replace(mode=None) if is_second else sent
    if not others:
        return record(ledger, result, as_usual, origin, flag)
    if own and sent.outcome:
        raise Conflict(f"The row {sent.row.row_id!r} has your reading. Retract it, if it cannot stand.")
    if own or (sent.value is None and not sent.outcome):
        seen = Result(own, excluded=result.excluded, noted=result.noted)
        verdict = record(ledger, seen, as_usual, origin, flag)
        result.readings, result.noted = others | seen.readings, seen.noted
        return verdict
    # All that was sent before and does not stand: a lead has overruled it, or it was no reading.
    earlier = [look.reading for look in story.looks_of(reader).values()]
    if any(same_value(one, sent.value) for one in earlier):
        return Verdict(False, None if sent.value is None else OUTDATED)
    if sent.outcome == "failed" and origin != "json" and (earlier or reader.casefold() in story.failed_for):
        return Verdict(False)
    # A sheet that corrects one second reading may bring others that are new.
    corrects_nothing = sent.mode == "correction" and not submission.provenance.is_for_second_readings
    if corrects_nothing or any(one is not None for one in earlier):
        raise Conflict(f"No reading of yours stands on the row {sent.row.row_id!r}. Ask the study's lead.")
    if origin != "json" and not sent.mode:
        # It may be the first reader's file, and a copy would pass for agreement.
        raise Conflict(
            f"Someone else has read the row {sent.row.row_id!r}. If this file holds your own readings, "
            "send them as second readings (mode=second).",
            "mode",
        )
    return _add_second(ledger, result, sent, flag)


def _add_second(ledger: Ledger, result: Result, sent: CheckedLine, flag: str | None) -> Verdict:
    fields = {"position": sent.row.position, "note": sent.note}
    if sent.outcome == "failed":
        facts = Facts(second_failed=True)
        result.apply(ledger.add("noted", **fields, reason="The second reading failed.", facts=facts))
        return Verdict(True, STILL_WAITING)
    result.apply(ledger.add("seconded", **fields, **as_columns(sent.value), reason=sent.outcome, flag=flag))
    return Verdict(True, EXCLUDED if result.excluded else None)


def without_exported_means(
    context: Context, study: StoredStudy, pool: Pool, submission: Submission, located: Located
) -> Submission:
    """Blanks the values that only repeat their row's mean, which need not be a reading: 0.5 for a dispute."""

    def may_be_misread(line: Line) -> bool:
        if (
            line.mode
            or pool.family.classes
            or not isinstance(line.value, float)
            or line.row_id not in located.rows
        ):
            return False
        try:
            read = read_value(line, pool, study.response.labels, located.rows[line.row_id].covariates)
        except ValueError:
            return True
        # An export has 0 and 1, even where the labels are 1 and 2.
        return submission.provenance.is_export and read != line.value

    suspects = {line: located.rows[line.row_id].position for line in submission.lines if may_be_misread(line)}
    if not suspects:
        return submission
    with context.database.connect() as connection:
        results = results_of(connection, study.id, list(set(suspects.values())), study.response.number)

    def repeats(line: Line) -> bool:
        result = results[suspects[line]]
        enough = len(result.readings) >= (1 if submission.provenance.is_export else 2)
        return enough and isinstance(line.value, float) and same_value(result.response, line.value)

    lines = [
        line._replace(value=None) if line in suspects and repeats(line) else line for line in submission.lines
    ]
    return replace(submission, lines=lines)
