"""Which rows a fit uses, and how much each of them counts."""

from dataclasses import dataclass

import numpy as np

from fewlabels.errors import PoolError
from fewlabels.inference.weights import Coverage, method_of_batch, study_weights
from fewlabels.pool import rules
from fewlabels.pool.history import History, PastBatch
from fewlabels.pool.pool import Pool
from fewlabels.stats.arrays import Floats, Integers


@dataclass(frozen=True)
class Rows:
    """n distinct measured rows."""

    positions: Integers
    x: Floats
    offset: Floats
    y: Floats
    inclusion: Floats
    # Under the weighted estimator.
    weights: Floats
    coverage: Coverage
    # For one `osumc` batch only: how often each row was drawn, and its single-draw probability π.
    draws: Floats | None = None
    probabilities: Floats | None = None


def study_rows(pool: Pool, history: History) -> Rows:
    encoded, weights = pool.encode(history.measured), study_weights(pool, history)
    if not encoded.eligible.all():
        count = np.count_nonzero(~encoded.eligible)
        raise PoolError("fit_failed", f"{count:,} measured rows are not in the study's pool. Exclude them.")
    measured = history.measured_positions, encoded.x, encoded.offset, history.responses
    return Rows(*measured, weights.inclusion, weights.weights, weights.coverage)


def batch_rows(pool: Pool, history: History, batch_id: str) -> Rows:
    """The measured items of one batch, weighted as if it were the only one."""
    batch = _find(history, batch_id)
    _, chosen, items = np.intersect1d(history.measured_positions, batch.positions, return_indices=True)
    order = np.argsort(chosen)
    chosen, items = chosen[order], items[order]
    table, positions = history.measured.take(chosen), history.measured_positions[chosen]
    encoded = pool.encode(table)
    measured = positions, encoded.x, encoded.offset, history.responses[chosen]
    if not method_of_batch(batch).random or not len(chosen):
        ones = np.ones(len(chosen))
        return Rows(*measured, ones, ones, Coverage((), ones == 0))

    share = len(chosen) / np.isin(batch.positions, history.barred_positions, invert=True).sum()
    coverage = Coverage(((batch, float(share)),), np.ones(len(chosen), dtype=bool))
    inclusion = share * rules.inclusion(batch.rule, table, positions)
    if not method_of_batch(batch).with_replacement:
        return Rows(*measured, inclusion, 1 / inclusion, coverage)
    draws, probabilities = batch.draws[items].astype(np.float64), batch.probabilities[items]
    return Rows(*measured, inclusion, draws / (draws.sum() * probabilities), coverage, draws, probabilities)


def _find(history: History, batch_id: str) -> PastBatch:
    for batch in history.batches:
        if batch.id == batch_id:
            return batch
    raise PoolError(
        "invalid_request", f"'{batch_id}' is not a batch of this study. Use one of its batch ids."
    )
