"""Check submitted lines against the study, and list every fault."""

import math
from collections.abc import Mapping
from typing import NamedTuple, get_args

from fewlabels.pool.pool import Pool
from fewlabels.schemas.base import MAX_NOTE
from fewlabels.schemas.measurements import MeasurementOptions, Mode, Outcome
from fewlabels.schemas.problems import Fault
from fewlabels.service.base.errors import refuse_whole
from fewlabels.service.base.lookup import Record
from fewlabels.service.measurements.submissions import Line, Submission
from fewlabels.service.studies.locating import Located
from fewlabels.service.studies.touched_rows import PoolRow
from fewlabels.stats.families import FAMILIES
from fewlabels.tables import Censored, TableError, parse_boolean, parse_censored, parse_number

# What a status cell may say without asking for anything.
IDLE_STATUSES = {"", "pending", "measured", "unused", "ok", "done"}
# Squares and sums of anything larger overflow in a fit.
LARGEST_VALUE = 1e100


class CheckedLine(NamedTuple):
    """A checked line: a value, an outcome, or only a note."""

    line: int
    row: PoolRow
    value: float | None
    outcome: Outcome | None
    note: str | None
    mode: Mode | None
    reason: str | None
    corrects: str | None


def is_blank(line: Line) -> bool:
    return line.value is None and _word(line.status) in IDLE_STATUSES


def check_lines(
    study: Record, pool: Pool, submission: Submission, located: Located, options: MeasurementOptions
) -> list[CheckedLine]:
    checked, faults = [], []
    for line in submission.lines:
        if is_blank(line) and not line.note and submission.origin == "file":
            continue
        found: list[tuple[str, str | None, str]] = []
        status, mode = _word(line.status), _word(line.mode) or options.mode
        reason = (line.reason or options.reason or "").strip() or None
        value = None
        if line.row_id in located.refused:
            found.append(("row_id", line.row_id, located.refused[line.row_id]))
        if line.value is not None:
            try:
                value = read_value(line, pool.model.family, study.definition["labels"])
            except ValueError as error:
                found.append((submission.value_column, line.typed, str(error)))
        elif is_blank(line) and not line.note:
            found.append(("value", None, "Give a value, or a status of failed or unmeasurable."))
        outcome = next((outcome for outcome in get_args(Outcome) if outcome == status), None)
        if outcome and line.value is not None:
            found.append(
                ("status", line.status, f"A row cannot have a value and be {outcome}. Clear one of them.")
            )
        elif not outcome and status not in IDLE_STATUSES:
            found.append(
                ("status", line.status, f"The status {line.status!r} is not failed or unmeasurable.")
            )
        if mode and mode not in get_args(Mode):
            found.append(("mode", line.mode, f"The mode {line.mode!r} is not correction or replicate."))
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
                    line.number, row, value, outcome, line.note or None, checked_mode, reason, line.corrects
                )
            )
    if faults:
        raise refuse_whole("invalid_measurements", faults)
    return checked


def read_value(line: Line, family: str, labels: Mapping[str, str] | None) -> float:
    """Raises ValueError with the reason that the family does not allow it."""
    value = line.value
    if FAMILIES[family].has_classes:
        return _read_class(line, labels)
    if isinstance(value, str):
        try:
            value = parse_censored(value) or parse_number(value)
        except TableError:
            raise ValueError(
                f"{line.typed!r} is ambiguous. Write it without a thousands mark, with a point."
            ) from None
    if isinstance(value, Censored):
        raise ValueError(f"{line.typed!r} is a limit, not a value. Give one, or a status with a note.")
    if value is None or isinstance(value, bool):
        raise ValueError(f"{line.typed!r} is not a number. Give one, or a status with a note.")
    if not math.isfinite(value) or abs(value) > LARGEST_VALUE:
        raise ValueError(f"{line.typed} is not a finite number within ±{LARGEST_VALUE:g}.")
    if fault := FAMILIES[family].fault(value):
        raise ValueError(f"{fault[0].upper()}{fault[1:]}.")
    return value


def _read_class(line: Line, labels: Mapping[str, str] | None) -> float:
    words = [_word(labels["negative"]), _word(labels["positive"])] if labels else []
    if _word(line.typed) in words:
        return float(words.index(_word(line.typed)))
    named = [repr(label) for label in (labels or {}).values()]
    # With labels such as 1 and 2, a stray 0 or "yes" could mean either class.
    if any(_as_class(word) not in (None, code) for code, word in enumerate(words)):
        raise ValueError(f"{line.typed!r} is not {' or '.join(named)}.")
    if (value := _as_class(line.value)) is None:
        raise ValueError(
            f"{line.typed!r} is not one of {', '.join([*named, '0, 1, true, false, yes or no'])}."
        )
    return value


def _as_class(value: float | bool | str | Censored | None) -> float | None:
    if isinstance(value, str):
        value = {"0": 0.0, "1": 1.0, "0.0": 0.0, "1.0": 1.0}.get(value.strip(), parse_boolean(value))
    return float(value == 1) if value in (0, 1) else None


def _word(text: str | None) -> str:
    return (text or "").strip().casefold()
