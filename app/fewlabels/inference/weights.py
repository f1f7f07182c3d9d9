"""Each measured row's chance q of having been measured, which the weighted estimator divides by."""

from dataclasses import dataclass

import numpy as np

from fewlabels.inference.coverage import Coverage, find_coverage
from fewlabels.inference.reach import Unreached, find_unreached
from fewlabels.pool.history import History
from fewlabels.pool.pool import Pool
from fewlabels.stats.arrays import Floats

# With no more than this share of the pool unmeasured, an answer for the measured rows serves better than one
# for the pool that can make no use of the rows picked by hand.
NEARLY_NONE = 0.02


@dataclass(frozen=True)
class StudyWeights:
    """q and 1/q for each row of `History.measured`. A row that was chosen has q = 1, and a weight up to 1."""

    inclusion: Floats
    weights: Floats
    coverage: Coverage
    unreached: Unreached


def study_weights(pool: Pool, history: History) -> StudyWeights:
    """Needs no fit, so it works from the first measurement on."""
    coverage = find_coverage(pool, history, history.measured_positions)
    chances = coverage.inclusion(history.measured, history.measured_positions)
    weights = 1 / np.where(coverage.random & (chances > 0), chances, 1.0)
    unreached = find_unreached(history, coverage)
    inclusion, positions = 1 / weights, history.measured_positions
    if coverage.has_late_choices(positions):
        unmeasured = pool.rows - len(history.barred_positions) - len(weights)
        if unmeasured <= NEARLY_NONE * pool.rows:
            ones = np.ones(len(weights))
            return StudyWeights(ones, ones, coverage, Unreached(left_over=max(0, unmeasured)))
        chosen = ~coverage.random
        weights[chosen] = coverage.chosen_weights(history.measured.filter(chosen), positions[chosen])
    return StudyWeights(inclusion, weights, coverage, unreached)
