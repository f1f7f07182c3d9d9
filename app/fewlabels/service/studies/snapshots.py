"""A study at one revision, in the form that draws and fits take."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from statistics import pvariance

import numpy as np
from sqlalchemy import ColumnElement, Connection, Text, cast, func, select

from fewlabels.pool.history import History
from fewlabels.pool.pool import Pool
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal
from fewlabels.service.base.lookup import Record, fetch
from fewlabels.service.datasets.sources import source_of
from fewlabels.service.studies.decoded_rows import table_of_copies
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


def snapshot_at(context: Context, study_id: str, revision: int, batch_id: str | None = None) -> Snapshot:
    """The same for ever: no row is pending, and only earlier batches count, with the one named."""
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
    return _snapshot(context, study, pool_of(context, study, revision), results, [], batch_ids)


def _snapshot(
    context: Context,
    study: Record,
    pool: Pool,
    results: dict[int, Result],
    pending: Sequence[int],
    batch_ids: Sequence[str],
) -> Snapshot:
    barred = [
        at for at, one in results.items() if one.excluded or one.status(in_batch=False) == "unmeasurable"
    ]
    responses = {at: one.response for at, one in results.items() if one.readings and not one.excluded}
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
        batches=past_batches(context, study, batch_ids),
        failed_positions=np.array(failed, dtype=np.int64),
        scatter={
            at: pvariance(one.readings.values()) for at, one in results.items() if len(one.readings) > 1
        },
        source=partial(source_of, context, study.dataset_id, pool.dataset_rows),
    )
    return Snapshot(study, pool, history, results)


def _batch_ids(connection: Connection, chosen: ColumnElement[bool]) -> Sequence[str]:
    return connection.scalars(select(batches.c.id).where(chosen).order_by(batches.c.number)).all()
