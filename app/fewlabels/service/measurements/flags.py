"""Flag values that are far from what a recent fit expects, or outside the plausible range.

A post makes a new fit only if that is quick. Otherwise an old one serves, or its values are flagged later.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import NamedTuple

from sqlalchemy import bindparam, select, update

from fewlabels.errors import PoolError
from fewlabels.measures.readings import Reading
from fewlabels.pool.pool import Pool
from fewlabels.regression.estimation import estimate
from fewlabels.regression.prediction import Surprise, surprise
from fewlabels.regression.result import Estimate
from fewlabels.schemas.base import Covariates
from fewlabels.schemas.measurements import Flag
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.measurements.lines.checking import CheckedLine
from fewlabels.service.records.datasets import layout_of
from fewlabels.service.records.ledger import as_fields, open_ledger
from fewlabels.service.records.studies import StoredStudy
from fewlabels.service.rows.decoded_rows import COPIES
from fewlabels.service.rows.locating import listing
from fewlabels.service.rows.outside_rows import faults_by_row, may_have_rows_outside
from fewlabels.service.rows.row_results import results_of
from fewlabels.service.snapshots.jobs import fit_job, fit_seconds
from fewlabels.service.snapshots.snapshots import snapshot_at
from fewlabels.service.studies.bench_settings import range_fault
from fewlabels.store.schema import events
from fewlabels.tables import ROW_ID

# A fit serves until the history has grown by this share of the rows in it, and a slow one's failure by this.
GROWTH_BEFORE_REFIT, GROWTH_BEFORE_RETRY = 0.25, 0.02
# What a post may spend on one, more for each of its lines, and at most.
POST_SECONDS, LINE_SECONDS, MOST_SECONDS = 0.1, 2e-4, 1.0
BLOCK_CELLS = 200_000
SERVER = Caller(id="server", name="Fewlabels", role="admin")
ROWS_AT_ONCE = 2000
SET_FLAG = update(events).where(
    events.c.study_id == bindparam("study"), events.c.number == bindparam("event"), events.c.flag.is_(None)
)


class RecentFit(NamedTuple):
    estimate: Estimate | None
    # It knows no later value.
    revision: int
    good_until_event: float


def is_quick(study: StoredStudy, pool: Pool, lines: int = 0) -> bool:
    return fit_seconds(study, pool) <= min(POST_SECONDS + LINE_SECONDS * lines, MOST_SECONDS)


def at_hand(context: Context, study: StoredStudy) -> RecentFit | None:
    """However old it is."""
    recent: RecentFit | None = context.memo.peek(_key(study))
    return recent if recent and recent.good_until_event > -math.inf else None


def up_to_date(context: Context, study: StoredStudy) -> RecentFit | None:
    recent = at_hand(context, study)
    return recent if recent and study.last_event <= recent.good_until_event else None


def refit(context: Context, study: StoredStudy, pool: Pool) -> RecentFit:
    """At the revision of `study`. It reads only the measured rows, and never the pool."""
    snapshot = snapshot_at(context, study)
    # This fit needs no weights, whose cost grows with the batches times the rows.
    history = replace(snapshot.history, batches=())
    try:
        found = estimate(snapshot.pool, history, estimator="unweighted", variance="model")
        recent = RecentFit(
            found, study.revision, study.last_event + GROWTH_BEFORE_REFIT * found.rows_measured
        )
    except PoolError:
        patience = 0 if is_quick(study, pool) else GROWTH_BEFORE_RETRY * study.last_event
        recent = RecentFit(None, study.revision, study.last_event + patience)
    kept: RecentFit | None = context.memo.peek(_key(study))
    if kept is None or kept.revision <= recent.revision:
        context.memo.put(_key(study), recent)
    return recent


def refit_in_queue(context: Context, study: StoredStudy, pool: Pool) -> RecentFit:
    """Unless there is one already that knows nothing later than `study` does."""

    def known() -> RecentFit | None:
        recent = up_to_date(context, study)
        return recent if recent and recent.revision <= study.revision else None

    return context.work.shared(
        _key(study), fit_job(context, study), known, lambda: refit(context, study, pool)
    )


def forget_recent_fit(context: Context, study: StoredStudy) -> None:
    """For when a value is withdrawn: it may be the slip that made the last fit expect anything."""
    context.memo.put(_key(study), RecentFit(None, study.revision + 1, -math.inf))


def surprises(
    pool: Pool, fit: Estimate, rows: Iterable[Covariates], readings: Sequence[Reading]
) -> dict[int, Surprise]:
    """By place, for rows of the pool."""
    found: dict[int, Surprise] = {}
    step = max(1, BLOCK_CELLS // len(pool.coefficients))
    remaining = iter(rows)
    for first in range(0, len(readings), step):
        encoded = pool.encoding.encode_eligible(list(islice(remaining, step)))
        block = surprise(pool, fit, encoded, readings[first : first + step])
        found |= {at: one for at, one in enumerate(block, start=first) if one}
    return found


def _key(study: StoredStudy) -> tuple[str, str, int, int]:
    return "recent fit", study.id, study.response.number, study.response.pool_revision


def flag_lines(
    context: Context, study: StoredStudy, pool: Pool, checked: Sequence[CheckedLine], *, may_wait: bool
) -> dict[int, Flag] | None:
    """By line. None if that would take a slow fit: store the lines, and then `flag_later`."""
    valued = [(sent, sent.value) for sent in checked if sent.value is not None]
    if not valued or study.last_event < len(pool.terms):
        return {}
    if (recent := up_to_date(context, study)) is None:
        if is_quick(study, pool, len(valued)):
            recent = refit(context, study, pool)
        elif may_wait:
            recent = refit_in_queue(context, study, pool)
        elif (recent := at_hand(context, study)) and recent.estimate:
            context.chores.add(
                ("refit", study.id, study.response.number), partial(refit_in_queue, context, study, pool)
            )
        else:
            return None
    if recent.estimate is None:
        return {}
    rows, readings = (sent.row.covariates for sent, _ in valued), [value for _, value in valued]
    found = {valued[at][0].line: one for at, one in surprises(pool, recent.estimate, rows, readings).items()}
    return {
        sent.line: _flag(study, sent, one.message, one.expected)
        for sent in checked
        if (one := found.get(sent.line))
    }


def range_flags(study: StoredStudy, checked: Sequence[CheckedLine]) -> dict[int, Flag]:
    """By line, for values outside the response's plausible range. That needs no fit."""
    faults = ((sent, range_fault(study, sent.value)) for sent in checked)
    return {sent.line: _flag(study, sent, fault) for sent, fault in faults if fault}


def _flag(study: StoredStudy, sent: CheckedLine, message: str, expected: float | None = None) -> Flag:
    whose = {"row_id": sent.row.row_id, "response": study.response.name}
    return Flag(**whose, **as_fields(sent.value), expected=expected, message=message)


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


def flag_later(context: Context, before: StoredStudy, pool: Pool) -> None:
    """Every value stored since the study was as `before`, by a fit that knows none of them."""
    key = ("flags", before.id, before.response.number, before.response.pool_revision)
    context.chores.add(key, partial(_flag_since, context, before, pool))


def _flag_since(context: Context, before: StoredStudy, pool: Pool) -> None:
    if (fit := refit_in_queue(context, before, pool).estimate) is None:
        return
    since = (events.c.study_id == before.id, events.c.number > before.last_event)
    with context.database.connect() as connection:
        query = select(events.c.position).where(*since, events.c.position.is_not(None)).distinct()
        positions = list(connection.scalars(query))
    for first in range(0, len(positions), ROWS_AT_ONCE):
        if not (flags := _flags(context, before, pool, fit, positions[first : first + ROWS_AT_ONCE])):
            continue
        with open_ledger(context, SERVER, before.id) as ledger:
            ledger.turn_to(before.response.number)
            for (position, number), flag in flags.items():
                if ledger.connection.execute(
                    SET_FLAG, {"study": before.id, "event": number, "flag": flag}
                ).rowcount:
                    # The event tells pages and dashboards that there is something new to read.
                    reason = f"Measurement {number} was flagged after it was stored."
                    ledger.add("noted", position=position, reason=reason)


def _flags(
    context: Context, before: StoredStudy, pool: Pool, fit: Estimate, positions: list[int]
) -> dict[tuple[int, int], str]:
    """By position and event, for the readings that still stand."""
    with context.database.read() as connection:
        results = results_of(connection, before.id, positions, before.response.number)
        copies = COPIES.fetch(connection, positions, study=before.id)
    outside = faults_by_row(pool, layout_of(context, before).table([copy.covariates for copy in copies]))
    new = [
        (copy, number, reading)
        for at, copy in enumerate(copies)
        for number, reading in results[copy.position].readings.items()
        if number > before.last_event and at not in outside and not pool.value_fault(reading)
    ]
    found = surprises(pool, fit, [copy.covariates for copy, _, _ in new], [reading for _, _, reading in new])
    return {(new[at][0].position, new[at][1]): one.message for at, one in found.items()}
