"""Rows that a study has touched and its model cannot use. They keep their state and their readings."""

from collections.abc import Callable, Collection, Mapping
from functools import lru_cache
from typing import Any

import numpy as np
import pyarrow as pa

from fewlabels.frame.frame import RowSet
from fewlabels.pool.pool import Pool
from fewlabels.service.base.context import Context
from fewlabels.service.records.studies import StoredStudy
from fewlabels.service.rows.decoded_rows import table_of_copies
from fewlabels.service.rows.row_results import Result

# A column's cells in some copied rows, by position.
CellsOf = Callable[[str, list[int]], Mapping[int, Any]]


def may_have_rows_outside(study: StoredStudy, pool: Pool) -> bool:
    """No batch draws a row outside the frame, unless the frame was another or is another response's."""
    may_differ = study.response.model_revision or study.has_several or pool.frame.blanks
    return bool(pool.faults or (pool.frame.left_out and may_differ))


def outside_pool(
    context: Context, study: StoredStudy, pool: RowSet, positions: Collection[int]
) -> dict[int, str]:
    """Those of some copied rows that are not in the pool, each with why. Call this outside a transaction."""
    if not pool.left_out:
        return {}
    asked = np.fromiter(positions, dtype=np.int64)
    faults = faults_by_row(pool, table_of_copies(context, study, asked, pool.used_columns))
    return {int(asked[at]): reason for at, reason in faults.items()}


def faults_by_row(pool: RowSet, table: pa.Table) -> dict[int, str]:
    """For rows of the dataset, by their place in `table`: why each that is not in the pool is not."""
    _, faults = pool.faults_in(table)
    return {at: reason for reason, failing in faults for at in np.flatnonzero(failing).tolist()}


def unfit_values(
    pool: Pool, results: Mapping[int, Result], cells_of: CellsOf, *, whole: bool = False
) -> dict[int, str]:
    """The rows, but for excluded ones, with a reading that the model cannot fit, each with why.

    For the `whole` frame, only those that the measure does not allow.
    """
    column, measured = pool.model.trials, [at for at, result in results.items() if result.readings]
    trials = cells_of(column, measured) if column else {}
    # Counts and classes repeat.
    fault_of = lru_cache(maxsize=64)(pool.measure.fault if whole else pool.value_fault)
    return {
        position: fault
        for position, result in results.items()
        if not result.excluded
        for reading in result.readings.values()
        if (fault := fault_of(reading, trials.get(position)))
    }
