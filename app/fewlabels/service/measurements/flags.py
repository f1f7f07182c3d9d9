"""Flag values that are far from what the fit expects, without a new fit for every post."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from fewlabels.errors import PoolError
from fewlabels.inference.prediction import surprise
from fewlabels.pool.pool import Pool
from fewlabels.schemas.fits import FitOptions
from fewlabels.schemas.measurements import Flag
from fewlabels.service.base.context import Context
from fewlabels.service.base.lookup import Record
from fewlabels.service.fits.fits import Fitted, fit_snapshot, fitted
from fewlabels.service.measurements.checking import CheckedLine
from fewlabels.service.studies.locating import listing
from fewlabels.service.studies.outside_rows import faults_by_row, may_have_rows_outside
from fewlabels.service.studies.responses.views import name_of, number_of
from fewlabels.service.studies.snapshots import snapshot_at
from fewlabels.service.studies.stored_readings import as_fields
from fewlabels.service.studies.touched_rows import layout_of

# A fit serves until the history has grown by this share of the rows in it.
GROWTH_BEFORE_REFIT = 0.25
PLAIN_FIT = FitOptions(estimator="unweighted", variance="model")


class RecentFit(NamedTuple):
    fitted: Fitted
    good_until_event: float


def flag_lines(
    context: Context, study: Record, pool: Pool, checked: Sequence[CheckedLine]
) -> dict[int, Flag]:
    """By line."""
    valued = [(sent, sent.value) for sent in checked if sent.value is not None]
    if not valued or (recent := _recent_fit(context, study, pool)) is None:
        return {}
    rows = pool.encoding.encode_eligible([sent.row.covariates for sent, _ in valued])
    surprises = surprise(pool, recent.estimate, rows, [value for _, value in valued])
    return {
        sent.line: Flag(
            row_id=sent.row.row_id,
            response=name_of(study),
            **as_fields(value),
            expected=found.expected,
            message=found.message,
        )
        for (sent, value), found in zip(valued, surprises, strict=True)
        if found
    }


def unused_lines(
    context: Context, study: Record, pool: Pool, checked: Sequence[CheckedLine]
) -> dict[int, str]:
    """By line, the values that are stored though the present model cannot fit them, each with why."""
    valued = [(sent, sent.value) for sent in checked if sent.value is not None]
    unused = {sent.line: fault for sent, value in valued if (fault := pool.value_fault(value))}
    if valued and pool.left_out and may_have_rows_outside(study):
        table = layout_of(context, study).table([sent.row.covariates for sent, _ in valued])
        unused |= {valued[at][0].line: reason for at, reason in faults_by_row(pool, table).items()}
    return unused


def unused_notices(accepted: Sequence[CheckedLine], unused: Mapping[int, str]) -> list[str]:
    named = [f"{sent.row.row_id} ({unused[sent.line]})" for sent in accepted if sent.line in unused]
    statement = "These results are stored, but the fit leaves them out until the model can use them"
    return [listing(statement, named)] if named else []


def forget_recent_fit(context: Context, study: Record) -> None:
    """For when a value is withdrawn: it may be the slip that made the last fit expect anything."""
    context.fits.put(_key(study), None)


def _recent_fit(context: Context, study: Record, pool: Pool) -> Fitted | None:
    if study.last_event < len(pool.terms):
        return None
    recent: RecentFit | None = context.fits.peek(_key(study))
    if recent is None or study.last_event > recent.good_until_event:
        try:
            if pool.findings:
                fresh = fitted(context, study, PLAIN_FIT)
            else:  # `fitted` would first examine the pool, and a post waits for no pass.
                fresh = fit_snapshot(
                    context,
                    study,
                    snapshot_at(context, study.id, study.revision, response=name_of(study)),
                    PLAIN_FIT,
                )
        except PoolError:
            return None
        recent = RecentFit(fresh, study.last_event + GROWTH_BEFORE_REFIT * fresh.estimate.rows_measured)
        context.fits.put(_key(study), recent)
    return recent.fitted


def _key(study: Record) -> tuple[str, str, int, int]:
    return "recent fit", study.id, number_of(study), study.pool_revision
