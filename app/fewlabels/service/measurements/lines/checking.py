"""Check submitted lines against the study, read their values, and list every fault."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, get_args

from fewlabels.measures.readings import Censored, Reading
from fewlabels.pool.pool import Pool
from fewlabels.schemas.base import MAX_NOTE
from fewlabels.schemas.measurements import MeasurementOptions, Mode, Outcome
from fewlabels.schemas.problems import Fault
from fewlabels.service.base.errors import refuse_whole
from fewlabels.service.measurements.lines.submissions import Line, Submission
from fewlabels.service.records.studies import StoredStudy
from fewlabels.service.rows.locating import Located
from fewlabels.service.rows.touched_rows import PoolRow
from fewlabels.tables import TableError, parse_boolean, parse_censored, parse_number, spreadsheet_form

# What a status cell may say without asking for anything: our own words, and those of labeling tools.
IDLE_STATUSES = {
    *("", "pending", "measured", "unused", "cancelled", "ok", "done"),
    *("complete", "completed", "finished", "submitted", "annotated", "labeled", "labelled", "reviewed"),
    *("validated", "approved", "accepted"),
}
# The further ones disown a value, so they are idle only without one.
BLANK_STATUSES = IDLE_STATUSES | {
    "new",
    "open",
    "todo",
    "to do",
    "in progress",
    "draft",
    "skipped",
    "discarded",
}
# Squares and sums of anything larger overflow in a fit.
LARGEST_VALUE = 1e100


class CheckedLine(NamedTuple):
    """A checked line: a value, an outcome, or only a note."""

    line: int
    row: PoolRow
    value: Reading | None
    outcome: Outcome | None
    note: str | None
    mode: Mode | None
    reason: str | None
    corrects: str | None
    annotator: str | None = None


def is_blank(line: Line) -> bool:
    return line.value is None and word(line.status) in BLANK_STATUSES


def check_lines(
    study: StoredStudy, pool: Pool, submission: Submission, located: Located, options: MeasurementOptions
) -> list[CheckedLine]:
    checked, faults = [], []
    for line in submission.lines:
        if is_blank(line) and not line.note and submission.origin == "file":
            continue
        found: list[tuple[str, str | None, str]] = []
        status, mode = word(line.status), word(line.mode) or options.mode
        reason = (line.reason or options.reason or "").strip() or None
        value = None
        if line.row_id in located.refused:
            found.append(("row_id", line.row_id, located.refused[line.row_id]))
        if line.value is not None:
            try:
                its_row = located.rows.get(line.row_id)
                value = read_value(
                    without_unit(line, study.response.unit) if submission.origin == "json" else line,
                    pool,
                    study.response.labels,
                    its_row.covariates if its_row else {},
                )
            except ValueError as error:
                found.append((submission.value_column, line.typed, str(error)))
        elif is_blank(line) and not line.note:
            found.append(("value", None, "Give a value, or a status of failed or unmeasurable."))
        outcome = next((outcome for outcome in get_args(Outcome) if outcome == status), None)
        if outcome and line.value is not None:
            found.append(
                ("status", line.status, f"A row cannot have a value and be {outcome}. Clear one of them.")
            )
        elif not outcome and status not in IDLE_STATUSES and not is_blank(line):
            message = (
                f"The status {line.status!r} is not done, failed or unmeasurable. Change it, or rename the "
                "column if it is another tool's."
            )
            found.append(("status", line.status, message))
        if mode and mode not in get_args(Mode):
            found.append(
                ("mode", line.mode, f"The mode {line.mode!r} is not correction, replicate or second.")
            )
        elif mode == "second" and submission.provenance.is_export:
            found.append(
                ("mode", None, "An export holds readings that are stored already, and no second ones.")
            )
        elif mode == "correction" and not reason:
            found.append(("reason", None, "A correction needs a reason."))
        elif line.corrects and (mode != "correction" or line.value is None):
            found.append(("corrects", line.corrects, "`corrects` needs a value and the mode correction."))
        for column, text in (("note", line.note), ("reason", line.reason)):
            if text and len(text) > MAX_NOTE:
                message = f"The {column} has {len(text):,} characters, and may have {MAX_NOTE:,}. Shorten it."
                found.append((column, text[:60], message))
        faults += [
            Fault(line=line.number, column=column, value=sent, message=text) for column, sent, text in found
        ]
        if not faults:
            row, checked_mode = (
                located.rows[line.row_id],
                next((m for m in get_args(Mode) if m == mode), None),
            )
            checked.append(
                CheckedLine(
                    line.number,
                    row,
                    value,
                    outcome,
                    line.note or None,
                    checked_mode,
                    reason,
                    line.corrects,
                    line.annotator,
                )
            )
    if faults:
        raise refuse_whole("invalid_measurements", faults)
    return checked


def read_value(
    line: Line, pool: Pool, labels: Mapping[str, str] | None, covariates: Mapping[str, Any]
) -> Reading:
    """Raises ValueError with the reason. `covariates` are the row's, which may hold its number of trials."""
    measure = pool.measure
    if measure.kind == "yes_no":
        return _read_outcome(line, labels)
    reading = _read_label(line, measure.classes) if measure.classes else _read_number(line)
    if fault := measure.fault(reading, covariates.get(pool.model.trials or "")):
        raise ValueError(f"{fault[0].upper()}{fault[1:]}.")
    if not (isinstance(reading, Censored) and reading.lacks_limit):
        return reading
    if pool.model.detection_limit is None:
        raise ValueError(
            f"{line.typed!r} does not say under what limit it is. Write the limit, as in <0.05, or give the "
            "study a detection limit."
        )
    return Censored(below=pool.model.detection_limit)


def without_unit(line: Line, unit: str | None) -> Line:
    """Only the study's own, to the letter: mg and Mg are different things."""
    if not (unit and isinstance(line.value, str) and not unit[0].isdigit()):
        return line
    return line._replace(value=line.value.strip().removesuffix(unit).strip() or line.value)


def word(text: str | None) -> str:
    return (text or "").strip().casefold()


def _read_number(line: Line) -> float | Censored:
    value = line.value
    if isinstance(value, str):
        try:
            value = parse_censored(value) or parse_number(value)
        except TableError:
            raise ValueError(
                f"{line.typed!r} is ambiguous. Write it without a thousands mark, with a point."
            ) from None
    if value is None or isinstance(value, bool):
        raise ValueError(
            f"{line.typed!r} is not a number. Mend it, or mark the row failed or unmeasurable (its status)."
        )
    for number in (value.below, value.above) if isinstance(value, Censored) else (value,):
        if number is not None and not (math.isfinite(number) and abs(number) <= LARGEST_VALUE):
            raise ValueError(f"{line.typed} is not a finite number within ±{LARGEST_VALUE:g}.")
    return value


def _read_label(line: Line, labels: Sequence[str]) -> str:
    """As the study spells it. A spreadsheet or pandas may have made 2.0 of the label 2."""
    if alike := [label for label in labels if word(label) == word(line.typed)]:
        return alike[0]
    number = spreadsheet_form(repr(line.value) if isinstance(line.value, float) else line.typed)
    alike = [label for label in labels if spreadsheet_form(label) == number and not number[:1].isalpha()]
    return alike[0] if len(alike) == 1 else line.typed


def _read_outcome(line: Line, labels: Mapping[str, str] | None) -> float:
    words = [word(labels["negative"]), word(labels["positive"])] if labels else []
    if (label := _read_label(line, words)) in words:
        return float(words.index(label))
    named = [repr(label) for label in (labels or {}).values()]
    # With labels such as 1 and 2, a stray 0 or "yes" could mean either class.
    if any(_as_outcome(one) not in (None, code) for code, one in enumerate(words)):
        raise ValueError(f"{line.typed!r} is not {' or '.join(named)}.")
    if (value := _as_outcome(line.value)) is None:
        raise ValueError(
            f"{line.typed!r} is not one of {', '.join([*named, '0, 1, true, false, yes or no'])}."
        )
    return value


def _as_outcome(value: float | bool | str | Censored | None) -> float | None:
    if isinstance(value, str):
        value = {"0": 0.0, "1": 1.0, "0.0": 0.0, "1.0": 1.0}.get(value.strip(), parse_boolean(value))
    return float(value == 1) if value in (0, 1) else None
