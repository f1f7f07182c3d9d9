"""Check submitted lines against the study, and list every fault."""

from typing import NamedTuple, get_args

from fewlabels.measures.readings import Reading
from fewlabels.pool.pool import Pool
from fewlabels.schemas.base import MAX_NOTE
from fewlabels.schemas.measurements import MeasurementOptions, Mode, Outcome
from fewlabels.schemas.problems import Fault
from fewlabels.service.base.errors import refuse_whole
from fewlabels.service.measurements.lines.submissions import Line, Submission
from fewlabels.service.measurements.lines.values import read_value, without_unit, word
from fewlabels.service.records.studies import StoredStudy
from fewlabels.service.rows.locating import Located
from fewlabels.service.rows.touched_rows import PoolRow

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
                    line.number, row, value, outcome, line.note or None, checked_mode, reason, line.corrects
                )
            )
    if faults:
        raise refuse_whole("invalid_measurements", faults)
    return checked
