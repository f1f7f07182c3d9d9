"""Each measured row's chance q of having been measured, which the weighted estimator divides by."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from fewlabels.errors import PoolError
from fewlabels.pool.history import History, PastBatch
from fewlabels.pool.pool import Pool
from fewlabels.sampling.chances.coverage import Coverage, find_coverage, method_of_batch
from fewlabels.sampling.chances.reach import Unreached, find_unreached
from fewlabels.stats.arrays import Flags, Floats, Integers

# With no more than this share of the pool unmeasured, an answer for the measured rows serves better than one
# for the pool that can make no use of the rows picked by hand.
NEARLY_NONE = 0.02


@dataclass(frozen=True)
class Weights:
    """q and 1/q for n distinct measured rows. A row that was chosen has q = 1, and a weight up to 1."""

    positions: Integers
    inclusion: Floats
    weights: Floats
    coverage: Coverage
    unreached: Unreached
    # The batches that they rest on, which `coverage.owners` point into.
    batches: Sequence[PastBatch]
    # For one `osumc` batch only: how often each row was drawn, and its single-draw probability π.
    draws: Floats | None = None
    probabilities: Floats | None = None
    # Where they are those of a part of the pool: which of any positions lie in it.
    within: Callable[[Integers], Flags] | None = None

    def narrowed(self, within: Callable[[Integers], Flags]) -> Self:
        kept = within(self.positions)
        coverage = replace(
            self.coverage, owners=self.coverage.owners[kept], random=self.coverage.random[kept]
        )
        by_row: dict[str, Any] = {
            name: value[kept] for name, value in vars(self).items() if isinstance(value, np.ndarray)
        }
        return replace(self, **by_row, coverage=coverage, within=within)


def study_weights(pool: Pool, history: History) -> Weights:
    """Needs no fit, so it works from the first measurement on."""
    coverage = find_coverage(pool, history, history.measured_positions)
    chances = coverage.inclusion(history.measured, history.measured_positions)
    weights = 1 / np.where(coverage.random & (chances > 0), chances, 1.0)
    unreached = find_unreached(history, coverage)
    inclusion, positions = 1 / weights, history.measured_positions
    if coverage.has_late_choices(positions):
        size = history.rows_in(pool).size
        if (unmeasured := size - len(history.barred_positions) - len(weights)) <= NEARLY_NONE * size:
            ones = np.ones(len(weights))
            return Weights(
                positions, ones, ones, coverage, Unreached(left_over=max(0, unmeasured)), history.batches
            )
        chosen = ~coverage.random
        weights[chosen] = coverage.chosen_weights(history.measured.filter(chosen), positions[chosen])
    return Weights(positions, inclusion, weights, coverage, unreached, history.batches)


def batch_weights(pool: Pool, history: History, batch_id: str) -> Weights:
    """The measured items of one batch, weighted as if it were the only one."""
    batch = next(filter(None, (one.part(batch_id) for one in history.batches)), None)
    if batch is None:
        raise PoolError(
            "invalid_request", f"'{batch_id}' is not a batch of this study. Use one of its batch ids."
        )
    _, chosen, items = np.intersect1d(history.measured_positions, batch.positions, return_indices=True)
    order = np.argsort(chosen)
    chosen, items = chosen[order], items[order]
    positions = history.measured_positions[chosen]
    # The rows that it passed over are in other batches, which are left out here.
    alone = replace(history, batches=(replace(batch, withheld=batch.set_aside),))
    coverage = find_coverage(pool, alone, positions)
    origin = coverage, find_unreached(alone, coverage), alone.batches
    if not coverage.measured_stages:
        return Weights(positions, np.ones(len(chosen)), np.ones(len(chosen)), *origin)
    inclusion = coverage.inclusion(history.measured.take(chosen), positions)
    if not method_of_batch(batch).with_replacement:
        return Weights(positions, inclusion, 1 / inclusion, *origin)
    draws, probabilities = batch.draws[items].astype(np.float64), batch.probabilities[items]
    return Weights(positions, inclusion, draws / (draws.sum() * probabilities), *origin, draws, probabilities)
