"""A pool's findings as a study shows them, and excluding the rows with suspect values."""

import time
from collections.abc import Sequence

import numpy as np
from sqlalchemy import Connection, select

from fewlabels.pool.findings import Suspect
from fewlabels.pool.pool import Pool
from fewlabels.schemas.measurements import Action, Changed
from fewlabels.schemas.studies import SuspectSelection, SuspectValue
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal
from fewlabels.service.base.receipts import idempotent, keep_receipt
from fewlabels.service.datasets.sources import match_column, source_of
from fewlabels.service.records.ledger import open_ledger
from fewlabels.service.records.pools import pool_of
from fewlabels.service.records.studies import StoredStudy, study_now
from fewlabels.service.rows.row_results import results_of
from fewlabels.service.rows.touched_rows import copy_rows, layout_of, pool_rows
from fewlabels.store.schema import study_rows

# Rows changed in one transaction, so that a measurement never waits long for the study's lock.
ROWS_AT_ONCE = 5000
# Locks are not fair: without a pause, the next block would take the turn of a waiting post.
PAUSE_SECONDS = 0.006


def standing_suspects(connection: Connection, study_id: str, pool: Pool) -> list[SuspectValue]:
    """Without the rows that are excluded now."""
    if not pool.findings.suspects:
        return []
    query = select(study_rows.c.position).where(study_rows.c.study_id == study_id, study_rows.c.excluded)
    return [
        SuspectValue(
            column=one.column,
            value=one.value,
            rows=len(one.positions),
            row_ids=list(one.row_ids),
            blank=(is_blank := one.value in pool.encoding.blanks.get(one.column, ())),
            message=one.study_notice(is_blank),
        )
        for one in pool.findings.suspects_but(np.array(connection.scalars(query).all(), dtype=np.int64))
    ]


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
            results = results_of(ledger.connection, study_id, part)
            changing = [row for row in rows if results[row.position].excluded != excluded]
            for row in changing:
                action: Action = "excluded" if excluded else "restored"
                ledger.add(action, position=row.position, reason=reasons[row.position])
            copy_rows(ledger.connection, study_id, pool, changing, excluded=excluded, claim_id=None)
            changed += len(changing)
            if first >= len(positions):
                return keep_receipt(
                    ledger.connection, caller, Changed(changed=changed, revision=ledger.revision)
                )
        # Locks are not fair: without a pause, the next part would take the turn of a waiting post.
        time.sleep(PAUSE_SECONDS)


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
