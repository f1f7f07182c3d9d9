"""Flag values that are far from what the fit expects, without a new fit for every post."""

from collections.abc import Mapping, Sequence
from functools import partial

from fewlabels.pool.pool import Pool
from fewlabels.schemas.measurements import Flag
from fewlabels.service.base.context import Context
from fewlabels.service.measurements.flags.recent_fits import (
    at_hand,
    is_quick,
    refit,
    refit_in_queue,
    surprises,
    up_to_date,
)
from fewlabels.service.measurements.lines.checking import CheckedLine
from fewlabels.service.records.datasets import layout_of
from fewlabels.service.records.ledger import as_fields
from fewlabels.service.records.studies import StoredStudy
from fewlabels.service.rows.locating import listing
from fewlabels.service.rows.outside_rows import faults_by_row, may_have_rows_outside
from fewlabels.tables import ROW_ID


def flag_lines(
    context: Context, study: StoredStudy, pool: Pool, checked: Sequence[CheckedLine], *, may_wait: bool
) -> dict[int, Flag] | None:
    """By line. None if that would take a slow fit: store the lines, and then `flag_later`."""
    valued = [(sent, sent.value) for sent in checked if sent.value is not None]
    if not valued or study.last_event < len(pool.terms):
        return {}
    if (recent := up_to_date(context, study)) is None:
        if is_quick(study, pool):
            recent = refit(context, study, pool)
        elif may_wait:
            recent = refit_in_queue(context, study, pool)
        elif (recent := at_hand(context, study)) and recent.estimate:
            context.chores.add(
                ("refit", study.id, study.response.number), partial(refit_in_queue, context, study, pool)
            )
        elif is_quick(study, pool, len(valued)):
            recent = refit(context, study, pool)
        else:
            return None
    if recent.estimate is None:
        return {}
    rows, readings = (sent.row.covariates for sent, _ in valued), [value for _, value in valued]
    return {
        valued[at][0].line: Flag(
            row_id=valued[at][0].row.row_id,
            response=study.response.name,
            **as_fields(readings[at]),
            expected=found.expected,
            message=found.message,
        )
        for at, found in surprises(pool, recent.estimate, rows, readings).items()
    }


def unused_lines(
    context: Context, study: StoredStudy, pool: Pool, checked: Sequence[CheckedLine]
) -> dict[int, str]:
    """By line, the values that are stored though the present model cannot fit them, each with why.

    The reason is empty for a row of the frame, since it was drawn for the means and is no cause for a notice.
    """
    valued = [(sent, sent.value) for sent in checked if sent.value is not None]
    unused = {sent.line: fault for sent, value in valued if (fault := pool.value_fault(value))}
    if valued and may_have_rows_outside(study, pool):
        table = layout_of(context, study).table(
            [{ROW_ID: sent.row.row_id, **sent.row.covariates} for sent, _ in valued]
        )
        reasons = dict.fromkeys(faults_by_row(pool, table), "") | faults_by_row(pool.frame, table)
        unused |= {valued[at][0].line: reason for at, reason in reasons.items()}
    return unused


def unused_notices(accepted: Sequence[CheckedLine], unused: Mapping[int, str]) -> list[str]:
    named = [f"{sent.row.row_id} ({unused[sent.line]})" for sent in accepted if unused.get(sent.line)]
    statement = "These results are stored, but the fit leaves them out until the model can use them"
    return [listing(statement, named)] if named else []
