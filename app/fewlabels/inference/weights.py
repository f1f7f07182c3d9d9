"""Each measured row's chance q of having been measured, which the weighted estimator divides by."""

from dataclasses import dataclass

import numpy as np

from fewlabels.inference.coverage import Coverage, find_coverage
from fewlabels.inference.reach import Unreached, find_unreached
from fewlabels.pool.history import History
from fewlabels.pool.pool import Pool
from fewlabels.stats.arrays import Floats


@dataclass(frozen=True)
class StudyWeights:
    """q and 1/q for each row of `History.measured`. Both are 1 for a row that stands only for itself."""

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
    if coverage.has_late_choices(history.measured_positions):
        # Random rows stand for the unmeasured ones, and no longer for those since chosen in other ways.
        unmeasured = max(0, pool.rows - len(history.barred_positions) - len(weights) - unreached.total)
        if (claimed := np.sum(weights - 1)) > unmeasured:
            weights = 1 + (weights - 1) * unmeasured / claimed
    return StudyWeights(1 / weights, weights, coverage, unreached)
