"""A study at one revision, in the form that draws and fits take."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from sqlalchemy import ColumnElement, Connection, Text, cast, func, select

from fewlabels.pool.history import History, PastBatch
from fewlabels.pool.pool import Pool
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal
from fewlabels.service.base.lookup import Record, fetch
from fewlabels.service.studies.decoded_rows import table_of_copies
from fewlabels.service.studies.pools import pool_of
from fewlabels.service.studies.row_results import Result, results_at
from fewlabels.store.schema import batches, items, studies, study_rows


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
        past = _past_batches(context, connection, batches.c.study_id == study_id)
    return Snapshot(study, pool_of(context, study), _history(context, study, results, pending, past), results)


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
        past = _past_batches(context, connection, counted)
    return Snapshot(
        study, pool_of(context, study, revision), _history(context, study, results, [], past), results
    )


def _history(
    context: Context,
    study: Record,
    results: dict[int, Result],
    pending: Sequence[int],
    past: tuple[PastBatch, ...],
) -> History:
    barred = [
        at for at, one in results.items() if one.excluded or one.status(in_batch=False) == "unmeasurable"
    ]
    responses = {at: one.response for at, one in results.items() if one.readings and not one.excluded}
    measured_positions = np.array(list(responses), dtype=np.int64)
    pending_positions = np.sort(np.array(pending, dtype=np.int64))
    return History(
        measured=table_of_copies(context, study, measured_positions),
        measured_positions=measured_positions,
        responses=np.array(list(responses.values()), dtype=np.float64),
        pending=table_of_copies(context, study, pending_positions),
        pending_positions=pending_positions,
        barred_positions=np.array(barred, dtype=np.int64),
        batches=past,
    )


def _past_batches(
    context: Context, connection: Connection, chosen: ColumnElement[bool]
) -> tuple[PastBatch, ...]:
    past = []
    for batch_id in connection.scalars(select(batches.c.id).where(chosen).order_by(batches.c.number)).all():
        if (batch := context.batches.peek(batch_id)) is None:
            context.batches.put(batch_id, batch := _past_batch(connection, batch_id))
        past.append(batch)
    return tuple(past)


def _past_batch(connection: Connection, batch_id: str) -> PastBatch:
    batch = fetch(connection, batches, batch_id)
    query = select(items.c.position, items.c.draws, items.c.probability).where(items.c.batch_id == batch_id)
    its_items = [tuple(item) for item in connection.execute(query.order_by(items.c.number)).all()]
    positions, draws, probabilities = np.array(its_items, dtype=np.float64).reshape(-1, 3).T
    kind, method = batch.request["kind"], batch.request["method"]
    return PastBatch(
        batch_id, kind, method, batch.rule, positions.astype(np.int64), draws.astype(np.int64), probabilities
    )
