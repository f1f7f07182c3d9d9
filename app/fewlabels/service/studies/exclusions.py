"""Exclude rows, list them and restore them: by their ids, or all that have a suspect value."""

import time
from collections.abc import Callable, Sequence

from sqlalchemy import func, select

from fewlabels.pool.findings import Suspect
from fewlabels.pool.pool import Pool
from fewlabels.schemas.base import Page, Window
from fewlabels.schemas.measurements import Changed, Exclusion, RowSelection
from fewlabels.schemas.studies import SuspectSelection
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal, check_limit
from fewlabels.service.base.lookup import fetch, fetch_page
from fewlabels.service.base.retries import idempotent
from fewlabels.service.records.datasets import layout_of, match_column, source_of
from fewlabels.service.records.ledger import Ledger, open_ledger
from fewlabels.service.records.studies import StoredStudy, open_study, pool_of, study_now
from fewlabels.service.rows.locating import require_rows
from fewlabels.service.rows.row_results import results_of
from fewlabels.service.rows.touched_rows import PoolRow, copy_rows, pool_rows
from fewlabels.store.schema import events, studies, study_rows

# Rows changed in one transaction, so that a measurement never waits long for the study's lock.
ROWS_AT_ONCE = 5000
# Locks are not fair: without a pause, the next block would take the turn of a waiting post.
PAUSE_SECONDS = 0.006


def list_exclusions(context: Context, study_id: str, window: Window) -> Page[Exclusion]:
    """The latest first."""
    of_study = events.c.study_id == study_id
    latest = (
        select(func.max(events.c.number))
        .where(of_study, events.c.action == "excluded")
        .group_by(events.c.position)
    )
    its_row = (study_rows.c.study_id == events.c.study_id) & (study_rows.c.position == events.c.position)
    query = (
        select(study_rows.c.row_id, events.c.reason, events.c.recorded_by, events.c.recorded_at)
        .join_from(events, study_rows, its_row)
        .where(of_study, events.c.number.in_(latest.correlate(None)), study_rows.c.excluded)
        .order_by(events.c.number.desc())
    )
    with context.database.read() as connection:
        fetch(connection, studies, study_id)
        records, total = fetch_page(connection, query, window)
    return Page[Exclusion](items=list(map(Exclusion.model_validate, records)), total=total)


@idempotent(Changed)
def set_excluded(
    context: Context, caller: Caller, study_id: str, selection: RowSelection, *, excluded: bool
) -> Changed:
    """An excluded row keeps its measurements, but is left out of fits, draws and claims."""
    check_limit("rows", len(selection.row_ids), context.settings.max_measurement_rows, "max_measurement_rows")
    study, pool = open_study(context, study_id)
    rows = require_rows(context, study, pool, selection.row_ids)
    with open_ledger(context, caller, study_id) as ledger:
        ledger.require_model_of(study)
        changed = _set_excluded(ledger, pool, rows, excluded, lambda _: selection.reason)
        return ledger.keep_receipt(Changed(changed=changed, revision=ledger.revision))


@idempotent(Changed)
def set_suspects_excluded(
    context: Context, caller: Caller, study_id: str, selection: SuspectSelection, *, excluded: bool
) -> Changed:
    """If this is cut short, sending it again changes the rest."""
    study = study_now(context, study_id, selection.response)
    pool = pool_of(context, study)
    source = source_of(context, study.dataset_id, pool.dataset_rows)
    reasons = {
        position: selection.reason or f"Suspect value: {suspect.column} is {suspect.value:.15g}"
        for suspect in _selected(context, study, pool.findings.suspects, selection)
        for position in suspect.positions.tolist()
    }
    positions, changed, first = sorted(reasons), 0, 0
    while True:
        part = positions[first : (first := first + ROWS_AT_ONCE)]
        rows = pool_rows(part, source.take(part))
        with open_ledger(context, caller, study_id) as ledger:
            ledger.require_model_of(study)
            changed += _set_excluded(ledger, pool, rows, excluded, reasons.get)
            if first >= len(positions):
                return ledger.keep_receipt(Changed(changed=changed, revision=ledger.revision))
        time.sleep(PAUSE_SECONDS)


def _set_excluded(
    ledger: Ledger,
    pool: Pool,
    rows: Sequence[PoolRow],
    excluded: bool,
    reason_for: Callable[[int], str | None],
) -> int:
    """How many of the rows change."""
    by_position = {row.position: row for row in rows}
    results = results_of(ledger.connection, ledger.study.id, list(by_position))
    changing = [row for at, row in by_position.items() if results[at].excluded != excluded]
    for row in changing:
        ledger.add(
            "excluded" if excluded else "restored", position=row.position, reason=reason_for(row.position)
        )
    copy_rows(ledger.connection, ledger.study.id, pool, changing, excluded=excluded, claim_id=None)
    return len(changing)


def _selected(
    context: Context, study: StoredStudy, suspects: Sequence[Suspect], selection: SuspectSelection
) -> Sequence[Suspect]:
    column = selection.column and match_column(selection.column, layout_of(context, study).columns)
    chosen = [
        one for one in suspects if column in (None, one.column) and selection.value in (None, one.value)
    ]
    if not chosen and (column is not None or selection.value is not None):
        known = "; ".join(f"{one.column} {one.value:.15g}" for one in suspects) or "none"
        raise Refusal(
            "invalid_request",
            f"No suspect value matches that column and value. The study's suspect values are: {known}.",
        )
    return chosen
