"""The warning for suspect values whose rows are not excluded."""

from collections.abc import Iterator

import numpy as np

from fewlabels.regression.result import Estimate
from fewlabels.service.snapshots.snapshots import Snapshot
from fewlabels.solving.warnings import FitWarning


def suspect_warnings(snapshot: Snapshot, found: Estimate, row_ids: list[str]) -> Iterator[FitWarning]:
    """`row_ids` are in the order of `found.rows`."""
    for suspect in snapshot.pool.suspects_in_use(snapshot.history.excluded_positions):
        fitted = np.flatnonzero(np.isin(found.rows.positions, suspect.positions))
        if len(fitted):
            own = suspect.only(np.isin(suspect.positions, found.rows.positions))
            finding = f"In this fit, {own.statement([row_ids[at] for at in fitted])}"
            effect = "it distorts every coefficient and its error"
        else:
            finding = f"{suspect.statement()} This fit has no such row."
            effect = "it distorts forecasts and the next optimal batch"
        advice = f"If the value is a slip or stands for a missing one, {effect}: exclude the suspect rows."
        yield FitWarning("suspect_value", f"{finding} {advice}")
