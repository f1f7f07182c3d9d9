"""A study at one revision, in the form that draws and fits take."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from sqlalchemy import ColumnElement, Connection, Text, cast, func, select

from fewlabels.pool.history import History
from fewlabels.pool.pool import Pool
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal
from fewlabels.service.base.lookup import Record, fetch
from fewlabels.service.datasets.sources import source_of
from fewlabels.service.studies.decoded_rows import table_of_copies
from fewlabels.service.studies.outside_rows import (
    may_have_rows_outside,
    outside_pool,
    unfit_values,
    without_rows,
)
from fewlabels.service.studies.past_batches import past_batches
from fewlabels.service.studies.pools import pool_of
from fewlabels.service.studies.row_results import Result, results_at
from fewlabels.store.schema import batches, studies, study_rows


@dataclass(frozen=True)
class Snapshot:
    study: Record
    pool: Pool
    history: History
    # By position.
    results: dict[int, Result]
    # With the reason: the rows that the model cannot use, of which `history` knows nothing,
    outside: dict[int, str]
    # and those with a reading that it cannot fit, which `history` has as barred.
    unfit: dict[int, str]


def snapshot_now(context: Context, study_id: str) -> Snapshot:
    """With the rows that are pending, and every batch."""
    awaited = (study_rows.c.study_id == study_id, study_rows.c.status == "pending", ~study_rows.c.excluded)
    with context.database.read() as connection:
        study = fetch(connection, studies, study_id)
        results = results_at(connection, study_id, study.revision)
        # As one text, which is several times quicker than thousands of rows.
        joined = func.aggregate_strings(cast(study_rows.c.position, Text), " ")
        pending = [int(at) for at in (connection.scalar(select(joined).where(*awaited)) or "").split()]
        batch_ids = _batch_ids(connection, batches.c.study_id == study_id)
    return _snapshot(context, study, pool_of(context, study), results, pending, batch_ids)


def snapshot_at(
    context: Context, study_id: str, revision: int, batch_id: str | None = None, *, trial: Pool | None = None
) -> Snapshot:
    """The same for ever: no row is pending, and only earlier batches count, with the one named.

    It is under the model of that time, or else that of the `trial`.
    """
    counted = (batches.c.study_id == study_id) & (
        (batches.c.revision < revision) | (batches.c.id == batch_id)
    )
    with context.database.read() as connection:
        study = fetch(connection, studies, study_id)
        if revision > study.revision:
            raise Refusal(
                "not_found", f"The study is at revision {study.revision}; there is no {revision} yet."
            )
        results = results_at(connection, study_id, revision)
        batch_ids = _batch_ids(connection, counted)
    pool = trial or pool_of(context, study, revision)
    return _snapshot(context, study, pool, results, [], batch_ids, is_trial=trial is not None)


def _snapshot(
    context: Context,
    study: Record,
    pool: Pool,
    every_result: dict[int, Result],
    pending: Sequence[int],
    batch_ids: Sequence[str],
    *,
    is_trial: bool = False,
) -> Snapshot:
    past, results, outside = past_batches(context, study, batch_ids), every_result, {}
    if pool.left_out and (is_trial or may_have_rows_outside(study)):
        drawn = (at for batch in past for at in (*batch.positions.tolist(), *batch.withheld.tolist()))
        outside = outside_pool(context, study, pool, {*results, *pending, *drawn})
        past = tuple(without_rows(batch, outside) for batch in past)
        results = {at: one for at, one in results.items() if at not in outside}
        pending = [at for at in pending if at not in outside]
    unfit = unfit_values(pool, results)
    barred = [
        at
        for at, one in results.items()
        if one.excluded or at in unfit or one.status(in_batch=False) == "unmeasurable"
    ]
    responses = {
        at: one.response for at, one in results.items() if one.readings and not (one.excluded or at in unfit)
    }
    measured_positions = np.array(list(responses), dtype=np.int64)
    pending_positions = np.sort(np.array(pending, dtype=np.int64))
    failed = [at for at, one in results.items() if one.status(in_batch=False) == "failed"]
    history = History(
        measured=table_of_copies(context, study, measured_positions),
        measured_positions=measured_positions,
        responses=np.array(list(responses.values()), dtype=np.float64),
        pending=table_of_copies(context, study, pending_positions),
        pending_positions=pending_positions,
        barred_positions=np.array(barred, dtype=np.int64),
        batches=past,
        failed_positions=np.array(failed, dtype=np.int64),
        scatter={
            at: float(pool.scale.forward(np.array(list(results[at].readings.values()))).var())
            for at in responses
            if len(results[at].readings) > 1
        },
        source=partial(source_of, context, study.dataset_id, pool.dataset_rows),
        excluded_positions=np.array(sorted(at for at in barred if results[at].excluded), dtype=np.int64),
    )
    return Snapshot(study, pool, history, every_result, outside, unfit)


def _batch_ids(connection: Connection, chosen: ColumnElement[bool]) -> Sequence[str]:
    return connection.scalars(select(batches.c.id).where(chosen).order_by(batches.c.number)).all()
