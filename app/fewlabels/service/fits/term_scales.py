"""Put coefficients that have different units on one footing."""

import numpy as np

from fewlabels.service.base.context import Context
from fewlabels.service.records.studies import study_now
from fewlabels.service.snapshots.jobs import fit_job
from fewlabels.service.snapshots.snapshots import snapshot_at


def typical_steps(
    context: Context, study_id: str, revision: int, response: str | None = None
) -> dict[str, float]:
    """For each term, the power of ten nearest to its standard deviation in the measured rows.

    A coefficient times its step keeps its digits, and is the effect of a change that does occur.
    A term that is constant, or only 0 or 1, has the step 1.
    """

    def compute() -> dict[str, float]:
        snapshot = snapshot_at(context, study_id, revision, response=response)
        x = snapshot.pool.encode(snapshot.history.measured).x
        return {term: _step(column) for term, column in zip(snapshot.pool.terms, x.T, strict=True)}

    job = fit_job(context, study_now(context, study_id, response))
    return context.fits.get(("steps", study_id, response, revision), compute, job)


def _step(column: np.ndarray) -> float:
    if np.isin(column, (0, 1)).all() or column.min() == column.max():
        return 1.0
    largest = np.abs(column).max()
    return 10.0 ** round(np.log10(largest) + np.log10(np.std(column / largest)))
