"""Rows that a study has touched and a later model cannot use. They keep their state and their readings."""

from collections.abc import Collection, Mapping

import numpy as np

from fewlabels.pool.eligibility import find_faults, number_columns
from fewlabels.pool.pool import Pool
from fewlabels.service.base.context import Context
from fewlabels.service.base.lookup import Record
from fewlabels.service.studies.decoded_rows import table_of_copies
from fewlabels.service.studies.row_results import Result


def outside_pool(context: Context, study: Record, pool: Pool, positions: Collection[int]) -> dict[int, str]:
    """Those of some copied rows that are not in the pool, each with why. Call this outside a transaction."""
    if not pool.left_out:
        return {}
    asked = np.fromiter(positions, dtype=np.int64)
    table = table_of_copies(context, study, asked)
    _, faults = find_faults(pool.model, table, number_columns(pool.model, table, pool.encoding.levels))
    return {position: reason for reason, failing in faults for position in asked[failing].tolist()}


def unfit_values(pool: Pool, results: Mapping[int, Result]) -> dict[int, str]:
    """The rows, but for excluded ones, with a reading that the model cannot fit, each with why."""
    return {
        position: fault
        for position, result in results.items()
        if not result.excluded
        for reading in result.readings.values()
        if (fault := pool.value_fault(reading))
    }
