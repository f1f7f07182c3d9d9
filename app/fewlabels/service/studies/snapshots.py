"""A study at one revision, in the form that draws and fits take."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import numpy as np
from sqlalchemy import ColumnElement, Connection, select

from fewlabels.pool.history import History, PastBatch
from fewlabels.pool.pool import Pool
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal
from fewlabels.service.base.lookup import Record, fetch
from fewlabels.service.datasets.sources import source_of
from fewlabels.service.studies.past_batches import LazyBatches
from fewlabels.service.studies.pools import pool_of
from fewlabels.service.studies.responses.helpers import read_default_helpers
from fewlabels.service.studies.responses.views import number_of, view_named
from fewlabels.service.studies.rows.decoded_rows import table_of_copies
from fewlabels.service.studies.rows.outside_rows import (
    may_have_rows_outside,
    outside_pool,
    unfit_values,
    without_rows,
)
from fewlabels.service.studies.rows.queue import Queue, queue_of
from fewlabels.service.studies.rows.row_results import Result, results_at
from fewlabels.store.schema import batches, studies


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
    idle: Sequence[int]


def snapshot_now(context: Context, study_id: str, response: str | None = None) -> Snapshot:
    """With the rows that are pending, and every batch."""
    return snapshots_now(context, study_id, [response])[0]


def snapshots_now(
    context: Context, study_id: str, responses: Sequence[str | None], *, reads_pending: bool = True
) -> list[Snapshot]:
    """One for each response named, all at the same moment."""
    with context.database.read() as connection:
        stored = fetch(connection, studies, study_id)
        views = [view_named(stored, name) for name in responses]
        results = [results_at(connection, study_id, stored.revision, number_of(view)) for view in views]
        queues = [queue_of(connection, view) for view in views]
        batch_ids = _batch_ids(connection, batches.c.study_id == study_id)
    return [
        _snapshot(
            context,
            view,
            pool_of(context, view),
            its_results,
            queue,
            batch_ids,
            stored.revision,
            reads_pending=reads_pending,
        )
        for view, its_results, queue in zip(views, results, queues, strict=True)
    ]


def snapshot_at(
    context: Context,
    study_id: str,
    revision: int,
    batch_id: str | None = None,
    *,
    trial: Pool | None = None,
    response: str | None = None,
) -> Snapshot:
    """The same for ever: no row is pending, and only earlier batches count, with the one named.

    It is under the model of that time, or else that of the `trial`.
    """
    counted = (batches.c.study_id == study_id) & (
        (batches.c.revision < revision) | (batches.c.id == batch_id)
    )
    with context.database.read() as connection:
        study = view_named(fetch(connection, studies, study_id), response)
        if revision > study.revision:
            raise Refusal(
                "not_found", f"The study is at revision {study.revision}; there is no {revision} yet."
            )
        results = results_at(connection, study_id, revision, number_of(study))
        batch_ids = _batch_ids(connection, counted)
    pool = trial or pool_of(context, study, revision)
    return _snapshot(
        context, study, pool, results, Queue([], [], []), batch_ids, revision, is_trial=trial is not None
    )


def _snapshot(
    context: Context,
    study: Record,
    pool: Pool,
    every_result: dict[int, Result],
    queue: Queue,
    batch_ids: Sequence[str],
    revision: int,
    *,
    is_trial: bool = False,
    reads_pending: bool = True,
) -> Snapshot:
    past: Sequence[PastBatch] = LazyBatches(context, study, batch_ids)
    results, outside = every_result, {}
    pending, taken = queue.pending, queue.taken
    if pool.left_out and (is_trial or may_have_rows_outside(study)):
        drawn = (at for batch in past for at in (*batch.positions.tolist(), *batch.withheld.tolist()))
        outside = outside_pool(context, study, pool, {*results, *pending, *taken, *drawn})
        past = tuple(without_rows(batch, outside) for batch in past)
        results = {at: one for at, one in results.items() if at not in outside}
        pending = [at for at in pending if at not in outside]

    def cells_of(column: str, positions: list[int]) -> dict[int, Any]:
        cells = table_of_copies(context, study, np.array(positions, dtype=np.int64))[column]
        return dict(zip(positions, cells.to_pylist(), strict=True))

    unfit = unfit_values(pool, results, cells_of)
    barred = [
        at
        for at, one in results.items()
        if one.excluded or at in unfit or one.status(in_batch=False) == "unmeasurable"
    ]
    readings = {
        at: list(one.readings.values())
        for at, one in results.items()
        if one.readings and not (one.excluded or at in unfit)
    }
    measured_positions = np.array(list(readings), dtype=np.int64)
    pending_positions = np.sort(np.array(pending, dtype=np.int64))
    failed = [at for at, one in results.items() if one.status(in_batch=False) == "failed"]
    history = History(
        measured=table_of_copies(context, study, measured_positions),
        measured_positions=measured_positions,
        responses=pool.family.responses(list(readings.values())),
        pending=table_of_copies(context, study, pending_positions, pool.used_columns)
        if reads_pending
        else None,
        pending_positions=pending_positions,
        barred_positions=np.array(barred, dtype=np.int64),
        batches=past,
        failed_positions=np.array(failed, dtype=np.int64),
        scatter={
            at: float(pool.scale.forward(np.array(several)).var())
            for at, several in readings.items()
            if len(several) > 1 and not pool.family.classes and all(isinstance(one, float) for one in several)
        },
        taken_positions=np.array(sorted(at for at in taken if at not in outside), dtype=np.int64),
        default_helpers=cache(partial(read_default_helpers, context, study, revision)),
        source=partial(source_of, context, study.dataset_id, pool.dataset_rows),
        excluded_positions=np.array(sorted(at for at in barred if results[at].excluded), dtype=np.int64),
    )
    return Snapshot(study, pool, history, every_result, outside, unfit, queue.idle)


def _batch_ids(connection: Connection, chosen: ColumnElement[bool]) -> Sequence[str]:
    return connection.scalars(select(batches.c.id).where(chosen).order_by(batches.c.number)).all()
