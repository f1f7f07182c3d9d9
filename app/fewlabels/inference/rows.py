"""Which rows a fit uses, and how much each of them counts."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fewlabels.errors import PoolError
from fewlabels.inference.coverage import Coverage, find_coverage, method_of_batch
from fewlabels.inference.reach import Unreached, find_unreached
from fewlabels.inference.weights import study_weights
from fewlabels.pool.history import History, PastBatch
from fewlabels.pool.pool import Encoded, Pool
from fewlabels.stats.arrays import Floats, Integers
from fewlabels.stats.family import Family


@dataclass(frozen=True)
class Rows:
    """n distinct measured rows."""

    positions: Integers
    x: Floats
    offset: Floats
    # On the model's scale.
    y: Floats
    # For these rows.
    family: Family
    inclusion: Floats
    # Under the weighted estimator.
    weights: Floats
    coverage: Coverage
    unreached: Unreached
    # The batches that the fit draws on, which `coverage.owners` point into.
    batches: Sequence[PastBatch]
    # For one `osumc` batch only: how often each row was drawn, and its single-draw probability π.
    draws: Floats | None = None
    probabilities: Floats | None = None


def study_rows(pool: Pool, history: History) -> Rows:
    encoded, weights = pool.encode(history.measured), study_weights(pool, history)
    if not encoded.eligible.all():
        count = np.count_nonzero(~encoded.eligible)
        raise PoolError("fit_failed", f"{count:,} measured rows are not in the study's pool. Exclude them.")
    measured = history.measured_positions, *_model_of(pool, encoded, history.responses)
    return Rows(
        *measured, weights.inclusion, weights.weights, weights.coverage, weights.unreached, history.batches
    )


def batch_rows(pool: Pool, history: History, batch_id: str) -> Rows:
    """The measured items of one batch, weighted as if it were the only one."""
    batch = _find(history, batch_id)
    _, chosen, items = np.intersect1d(history.measured_positions, batch.positions, return_indices=True)
    order = np.argsort(chosen)
    chosen, items = chosen[order], items[order]
    table, positions = history.measured.take(chosen), history.measured_positions[chosen]
    encoded = pool.encode(table)
    measured = positions, *_model_of(pool, encoded, history.responses[chosen])
    # The rows that it passed over are in other batches, which this fit leaves out.
    alone = replace(history, batches=(replace(batch, withheld=batch.set_aside),))
    coverage = find_coverage(pool, alone, positions)
    origin = coverage, find_unreached(alone, coverage), alone.batches
    if not coverage.measured_stages:
        return Rows(*measured, np.ones(len(chosen)), np.ones(len(chosen)), *origin)
    inclusion = coverage.inclusion(table, positions)
    if not method_of_batch(batch).with_replacement:
        return Rows(*measured, inclusion, 1 / inclusion, *origin)
    draws, probabilities = batch.draws[items].astype(np.float64), batch.probabilities[items]
    return Rows(*measured, inclusion, draws / (draws.sum() * probabilities), *origin, draws, probabilities)


def _model_of(pool: Pool, encoded: Encoded, responses: Floats) -> tuple[Floats, Floats, Floats, Family]:
    return encoded.x, encoded.offset, pool.scale.forward(responses), pool.family.for_rows(encoded.trials)


def _find(history: History, batch_id: str) -> PastBatch:
    for batch in history.batches:
        if batch.id == batch_id:
            return batch
    raise PoolError(
        "invalid_request", f"'{batch_id}' is not a batch of this study. Use one of its batch ids."
    )
