"""The warning for rows whose readings disagree, and that count by their mean all the same.

Leaving them out would choose rows by their readings: where noise grows with the value, the large ones go.
"""

import numpy as np
from numpy.typing import NDArray

from fewlabels.measures.readings import gap, written
from fewlabels.service.base.context import Context
from fewlabels.service.rows.decoded_rows import table_of_copies
from fewlabels.service.rows.row_results import Result
from fewlabels.service.second_readings.agreement import numbers_in_dispute
from fewlabels.service.snapshots.snapshots import Snapshot
from fewlabels.solving.warnings import FitWarning, count_rows, listed
from fewlabels.tables import ROW_ID

SETTLE = "A lead settles those that two people read, among the study's disputes."
RETRACT = "To settle one, retract or correct the wrong reading."


def dispute_warnings(
    context: Context, snapshot: Snapshot, revision: int, positions: NDArray[np.int64]
) -> list[FitWarning]:
    """`positions` are the rows that the answer rests on."""
    study, results, has_classes = snapshot.study, snapshot.results, snapshot.pool.family.has_classes
    disputed = [at for at in positions.tolist() if len(set(results[at].readings.values())) > 1]
    if disputed and not has_classes:
        excluded = {at for at, result in results.items() if result.excluded}
        disputed = sorted(
            numbers_in_dispute(context, study, revision, excluded).intersection(disputed),
            key=lambda at: (-gap(results[at].readings.values()), at),
        )
    if not disputed:
        return []
    names = list(map(repr, table_of_copies(context, study, np.array(disputed))[ROW_ID].to_pylist()))
    if has_classes:
        remedy = RETRACT if study.second_share is None else SETTLE
        effect = f"Each counts in part for each answer, by its share of the readings. {remedy}"
    else:
        names = [f"{name} ({_as_counted(results[at])})" for name, at in zip(names, disputed, strict=True)]
        effect = f"Each counts by the mean of its readings, which is wrong if one is a slip. {SETTLE}"
    message = f"The readings of {count_rows(len(disputed))} disagree: {listed(names)}. {effect}"
    return [FitWarning(code="disputed_rows", message=message)]


def _as_counted(result: Result) -> str:
    readings = " and ".join(map(written, result.readings.values()))
    return readings if result.response is None else f"{readings}, taken as {written(result.response)}"
