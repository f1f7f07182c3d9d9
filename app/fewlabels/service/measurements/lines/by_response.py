"""Sort a submission's lines by response. One line of a worksheet has a cell for each, and one status."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from operator import attrgetter
from typing import get_args

from sqlalchemy import select

from fewlabels.schemas.measurements import Outcome
from fewlabels.schemas.problems import Fault
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import refuse_whole
from fewlabels.service.measurements.lines.checking import IDLE_STATUSES, is_blank
from fewlabels.service.measurements.lines.submissions import Line, Submission
from fewlabels.service.records.studies import StoredStudy, pool_of
from fewlabels.service.rows.statuses import status_for
from fewlabels.service.rows.touched_rows import OF_STUDY
from fewlabels.store.schema import study_rows
from fewlabels.store.statements import Among

STATES = Among(
    select(study_rows.c.row_id, study_rows.c.status, study_rows.c.statuses).where(OF_STUDY),
    study_rows.c.row_id,
)


def by_response(
    context: Context, study: StoredStudy, submission: Submission
) -> list[tuple[StoredStudy, Submission]]:
    """Each response's view with its own lines. Those that name none are for the response of `study`."""
    views = _views(study, submission.lines)
    lines = submission.lines
    if study.has_several and submission.origin == "file":
        lines = [_as_status(context, views[line.response], line) for line in lines]
        lines = list(_share_remarks(context, study, views, submission.lines, lines))
    shares = defaultdict(list)
    for line in lines:
        shares[views[line.response].response.number].append(line)
    return [
        (
            view,
            replace(submission, lines=shares[number], value_column=_column(submission, view, shares[number])),
        )
        for number, view in sorted({view.response.number: view for view in views.values()}.items())
    ]


def _column(submission: Submission, view: StoredStudy, lines: Sequence[Line]) -> str:
    has_own = submission.origin == "file" and any(line.response for line in lines)
    return view.response.name if has_own else submission.value_column


def _views(study: StoredStudy, lines: Sequence[Line]) -> dict[str | None, StoredStudy]:
    views, faults = {}, []
    for name, line in {line.response: line for line in reversed(lines)}.items():
        if name is None or study.find_response(name):
            views[name] = study.for_response(name)
        else:
            message = study.no_such_response(name)
            faults.append(Fault(line=line.number, column="response", value=name, message=message))
    if faults:
        raise refuse_whole("invalid_measurements", sorted(faults, key=attrgetter("line")))
    return views


def _as_status(context: Context, view: StoredStudy, line: Line) -> Line:
    """A cell may hold a status in place of a value, unless the word is one of the response's labels."""
    word = line.typed.strip().removesuffix(".").casefold()
    if not isinstance(line.value, str) or word not in (*get_args(Outcome), *IDLE_STATUSES):
        return line
    labels = [*(view.response.labels or {}).values(), *(pool_of(context, view).family.classes or ())]
    is_label = word in (label.strip().casefold() for label in labels)
    return line if is_label else line._replace(value=None, status=word)


def _share_remarks(
    context: Context,
    study: StoredStudy,
    views: dict[str | None, StoredStudy],
    written: Sequence[Line],
    read: Sequence[Line],
) -> Iterator[Line]:
    """A line's status is for its empty cells that still lack a result, and its note for what it brings.

    An empty cell for which the row was not waiting was not left blank, and is dropped.
    """
    with context.database.connect() as connection:
        row_ids = list({line.row_id for line in read if line.value is None or line.status})
        states = {state.row_id: state for state in STATES.fetch(connection, row_ids, study=study.id)}

    def status_of(line: Line) -> str | None:
        state = states.get(line.row_id)
        return state and status_for(views[line.response].response.number, state)

    def is_settled(line: Line) -> bool:
        return status_of(line) in ("measured", "unmeasurable")

    for _, group in groupby(zip(written, read, strict=True), lambda pair: pair[0].number):
        originals, cells = map(list, zip(*group, strict=True))
        empty = [one.value is None for one in originals]
        takers = [is_empty and not is_settled(one) for is_empty, one in zip(empty, cells, strict=True)]
        # With no cell to take it, the status stays on all of them, and is refused with its cause.
        if any(takers) or (any(empty) and any(cell.value is not None for cell in cells)):
            cells = [
                cell if takes or cell.value != original.value else cell._replace(status=None)
                for cell, original, takes in zip(cells, originals, takers, strict=True)
            ]
        noted = [not is_blank(cell) for cell in cells]
        noted[0] |= not any(noted)
        cells = [
            cell if keeps else cell._replace(note=None) for cell, keeps in zip(cells, noted, strict=True)
        ]
        yield from [
            cell
            for cell in cells
            if cell.note or not is_blank(cell) or status_of(cell) in ("pending", "failed")
        ] or cells[:1]
