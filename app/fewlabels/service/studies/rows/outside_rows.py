"""Rows that a study has touched and a later model cannot use. They keep their state and their readings."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
import pyarrow as pa

from fewlabels.pool.history import PastBatch
from fewlabels.pool.pool import Pool
from fewlabels.service.base.context import Context
from fewlabels.service.studies.rows.decoded_rows import table_of_copies
from fewlabels.service.studies.rows.row_results import Result
from fewlabels.service.studies.stored import StoredStudy

# A column's cells in some copied rows, by position.
CellsOf = Callable[[str, list[int]], Mapping[int, Any]]


def may_have_rows_outside(study: StoredStudy, pool: Pool) -> bool:
    """Only another model, earlier or of another response, or a new blank can leave a touched row outside."""
    return bool(
        pool.left_out and (study.response.model_revision or study.has_several or pool.encoding.blanks)
    )


def outside_pool(
    context: Context, study: StoredStudy, pool: Pool, positions: Collection[int]
) -> dict[int, str]:
    """Those of some copied rows that are not in the pool, each with why. Call this outside a transaction."""
    if not pool.left_out:
        return {}
    asked = np.fromiter(positions, dtype=np.int64)
    faults = faults_by_row(pool, table_of_copies(context, study, asked, pool.used_columns))
    return {int(asked[at]): reason for at, reason in faults.items()}


def faults_by_row(pool: Pool, table: pa.Table) -> dict[int, str]:
    """For rows of the dataset, by their place in `table`: why each that is not in the pool is not."""
    _, faults = pool.encoding.faults(table)
    return {at: reason for reason, failing in faults for at in np.flatnonzero(failing).tolist()}


def without_rows(batch: PastBatch, positions: Collection[int]) -> PastBatch:
    """The part of a batch that lies in the pool. Each row keeps its expected number of draws."""
    gone = np.fromiter(positions, dtype=np.int64)
    kept = ~np.isin(batch.positions, gone)
    return replace(
        batch,
        positions=batch.positions[kept],
        draws=batch.draws[kept],
        probabilities=batch.probabilities[kept] * batch.draws.sum() / batch.draws[kept].sum(),
        withheld=np.setdiff1d(batch.withheld, gone),
        set_aside=np.setdiff1d(batch.set_aside, gone),
    )


def unfit_values(pool: Pool, results: Mapping[int, Result], cells_of: CellsOf) -> dict[int, str]:
    """The rows, but for excluded ones, with a reading that the model cannot fit, each with why."""
    column, measured = pool.model.trials, [at for at, result in results.items() if result.readings]
    trials = cells_of(column, measured) if column else {}
    # Counts and classes repeat.
    fault_of = lru_cache(maxsize=64)(pool.value_fault)
    return {
        position: fault
        for position, result in results.items()
        if not result.excluded
        for reading in result.readings.values()
        if (fault := fault_of(reading, trials.get(position)))
    }
