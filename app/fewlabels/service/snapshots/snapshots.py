"""A study at one revision, in the form that draws and fits take."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any

import numpy as np
from sqlalchemy import bindparam, select

from fewlabels.learning.helpers import default_helpers
from fewlabels.pool.history import History, PastBatch, no_positions
from fewlabels.pool.pool import Pool
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal
from fewlabels.service.records.datasets import StoredDataset, dataset_now, source_of
from fewlabels.service.records.studies import StoredStudy, fetch_study, pool_of
from fewlabels.service.rows.decoded_rows import table_of_copies
from fewlabels.service.rows.outside_rows import may_have_rows_outside, outside_pool, unfit_values
from fewlabels.service.rows.row_results import Result, results_at
from fewlabels.service.rows.statuses import NO_QUEUE, Queue, queue_of
from fewlabels.service.snapshots.past_batches import LazyBatches
from fewlabels.stats.arrays import Integers
from fewlabels.store.schema import batches
from fewlabels.tables.columns import LONGEST_NAME

BATCH_IDS = select(batches.c.id).where(batches.c.study_id == bindparam("study")).order_by(batches.c.number)
EARLIER_IDS = BATCH_IDS.where(
    (batches.c.revision < bindparam("revision")) | (batches.c.id == bindparam("batch"))
)


@dataclass(frozen=True)
class Snapshot:
    study: StoredStudy
    pool: Pool
    history: History
    # By position.
    results: dict[int, Result]
    # With the reason: the rows that the model cannot use, of which `history` knows nothing,
    outside: dict[int, str]
    # and those with a reading that it cannot fit, which `history` has as barred.
    unfit: dict[int, str]
    idle: Integers
    batch_ids: Sequence[str]


@dataclass(frozen=True)
class _Settled:
    """The part of a snapshot that no draw or cancellation changes."""

    pool: Pool
    history: History
    results: dict[int, Result]
    # None where no row can be.
    outside: dict[int, str] | None
    unfit: dict[int, str]


def snapshot_now(context: Context, study_id: str, response: str | None = None) -> Snapshot:
    """With the rows that are pending, and every batch."""
    return snapshots_now(context, study_id, [response])[0]


def snapshots_now(
    context: Context, study_id: str, responses: Sequence[str | None], *, reads_pending: bool = True
) -> list[Snapshot]:
    """One for each response named, all at the same moment. A result may lack its latest notes."""
    with context.database.read() as connection:
        stored = fetch_study(connection, study_id)
        views = [stored.for_response(name) for name in responses]
        known = [context.memo.peek(_settled_key(view)) for view in views]
        results = [
            its.results if its else results_at(connection, study_id, stored.revision, view.response.number)
            for view, its in zip(views, known, strict=True)
        ]
        queues = [queue_of(connection, view) for view in views]
        batch_ids = connection.scalars(BATCH_IDS, {"study": study_id}).all()
    snapshots = []
    for view, settled, its_results, queue in zip(views, known, results, queues, strict=True):
        pool = pool_of(context, view)
        if settled is None:
            settled = _settle(
                context, view, pool, its_results, stored.revision, may_have_rows_outside(view, pool)
            )
            context.memo.offer(_settled_key(view), settled)
        snapshots.append(_snapshot(context, view, settled, queue, batch_ids, reads_pending))
    return snapshots


def snapshot_at(
    context: Context,
    study: StoredStudy,
    revision: int | None = None,
    batch_id: str | None = None,
    *,
    trial: Pool | None = None,
    whole: bool = False,
) -> Snapshot:
    """The same for ever: no row is pending, and only earlier batches count, with the one named.

    It is under the model of that time, or else that of the `trial`. For the `whole` frame, it keeps
    the rows and readings that the model cannot use, such as a blank covariate, or 0 under a logarithm.
    """
    study_id, revision = study.id, study.revision if revision is None else revision
    with context.database.read() as connection:
        # The revision may be later than the `study` that the caller holds.
        study = fetch_study(connection, study_id).turned_to(study.response.number)
        if revision > study.revision:
            raise Refusal(
                "not_found", f"The study is at revision {study.revision}; there is no {revision} yet."
            )
        results = results_at(connection, study_id, revision, study.response.number)
        batch_ids = connection.scalars(
            EARLIER_IDS, {"study": study_id, "revision": revision, "batch": batch_id}
        ).all()
    pool = trial or pool_of(context, study, revision)
    may_lie_outside = trial is not None or may_have_rows_outside(study, pool)
    settled = _settle(context, study, pool, results, revision, may_lie_outside, whole)
    return _snapshot(context, study, settled, NO_QUEUE, batch_ids, reads_pending=True)


def _settled_key(study: StoredStudy) -> Hashable:
    return "settled", study.id, study.response.number, study.revision, study.edition


def _snapshot(
    context: Context,
    study: StoredStudy,
    settled: _Settled,
    queue: Queue,
    batch_ids: Sequence[str],
    reads_pending: bool,
) -> Snapshot:
    past: Sequence[PastBatch] = LazyBatches(context, study, batch_ids)
    pool, outside = settled.pool, settled.outside
    pending, taken = queue.pending, queue.taken
    if outside is not None:
        drawn = (at for batch in past for at in (*batch.positions.tolist(), *batch.withheld.tolist()))
        outside = outside | outside_pool(
            context,
            study,
            settled.history.rows_in(pool),
            {*pending.tolist(), *taken.tolist(), *drawn}.difference(settled.results),
        )
        past = tuple(batch.without(outside) for batch in past)
        is_outside = np.isin(pending, list(outside))
        pending, taken = (
            pending[~is_outside],
            np.concatenate([taken, pending[is_outside], settled.history.taken_positions]),
        )
    history = replace(
        settled.history,
        pending=table_of_copies(context, study, pending, pool.used_columns) if reads_pending else None,
        pending_positions=pending,
        batches=past,
        taken_positions=taken,
    )
    return Snapshot(
        study, pool, history, settled.results, outside or {}, settled.unfit, queue.idle, batch_ids
    )


def _settle(
    context: Context,
    study: StoredStudy,
    pool: Pool,
    every_result: dict[int, Result],
    revision: int,
    may_lie_outside: bool,
    whole: bool = False,
) -> _Settled:
    results, outside = every_result, None
    if (rows := pool.frame if whole else pool).left_out and may_lie_outside:
        outside = outside_pool(context, study, rows, results)
        results = {at: one for at, one in results.items() if at not in outside}

    def cells_of(column: str, positions: list[int]) -> dict[int, Any]:
        cells = table_of_copies(context, study, np.array(positions, dtype=np.int64))[column]
        return dict(zip(positions, cells.to_pylist(), strict=True))

    unfit = unfit_values(pool, results, cells_of, whole=whole)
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
    failed = [at for at, one in results.items() if one.status(in_batch=False) == "failed"]
    history = History(
        measured=table_of_copies(context, study, measured_positions),
        measured_positions=measured_positions,
        responses=pool.measure.responses(list(readings.values())),
        pending=None,
        pending_positions=no_positions(),
        barred_positions=np.array(barred, dtype=np.int64),
        batches=(),
        failed_positions=np.array(failed, dtype=np.int64),
        scatter={
            at: float(pool.scale.forward(np.array(several)).var())
            for at, several in readings.items()
            if len(several) > 1 and not whole and all(isinstance(one, float) for one in several)
        },
        default_helpers=cache(
            lambda: helpers_by_default(dataset_now(context, study.dataset_id), study, revision)
        ),
        source=partial(source_of, context, study.dataset_id, pool.dataset_rows),
        drawn_rows=partial(table_of_copies, context, study),
        excluded_positions=np.array(sorted(at for at in barred if results[at].excluded), dtype=np.int64),
        taken_positions=np.array([at for at in outside or () if _is_spent(every_result[at])], dtype=np.int64),
        is_whole=whole,
    )
    return _Settled(pool, history, every_result, outside, unfit)


def _is_spent(result: Result) -> bool:
    return result.excluded or result.status(in_batch=False) in ("measured", "unmeasurable")


def helpers_by_default(dataset: StoredDataset, study: StoredStudy, revision: int) -> tuple[str, ...]:
    """As of a revision, so that a later response, import or column changes no earlier fit."""
    results = study.result_columns_at(revision)
    responses = [one.name for one in study.responses if one.has_its_name_at(revision)]
    responses += [study.response.name] * (study.response.named_at <= revision)
    columns = [
        column for column in dataset.columns_of(study.first_edition) if len(column.name) <= LONGEST_NAME
    ]
    return default_helpers(columns, dataset.rows, [*responses, *results])
