"""What the helpers are to foretell for a summary: the readings themselves, by no model."""

from collections.abc import Callable

import numpy as np
import pyarrow as pa

from fewlabels.glm.scores import Singles
from fewlabels.learning.folds import folds_of
from fewlabels.learning.helpers import frame_helpers
from fewlabels.learning.learner import MOST_LEAVES, SHRINKAGES, TREES
from fewlabels.learning.ridge import fit_ridge
from fewlabels.learning.trees import grow_trees, mean_of
from fewlabels.pool.history import History
from fewlabels.pool.pool import Pool
from fewlabels.solving.foresight import Cases
from fewlabels.stats.arrays import Floats, Integers


class ReadingTeacher:
    """A ridge regression follows the smooth trends, and trees what it leaves. A row's one term is 1."""

    def __init__(self, pool: Pool, history: History, readings: Floats) -> None:
        positions, counts, self.features, values = frame_helpers(pool, history.dataset(), history)
        self.sample = Cases(positions, values, np.ones((len(positions), 1))), counts
        self.measured, self.readings = self.cases(history.measured, history.measured_positions), readings

    def cases(self, table: pa.Table, positions: Integers) -> Cases:
        return Cases(positions, self.features.encode(table), np.ones((len(positions), 1)))

    def learn(self, fold: int) -> Callable[[Singles, Floats], Floats]:
        positions, known, ones = self.measured
        rows = np.flatnonzero(folds_of(positions) != fold)
        # By position, so that the order in which results came changes nothing.
        rows = rows[np.argsort(positions[rows])]
        centre, unit = self.readings[rows].mean(axis=0), self.readings[rows].std() or 1.0
        targets = (self.readings[rows] - centre) / unit
        ridge = fit_ridge(known[rows], ones[rows], targets)
        trees = grow_trees(
            np.hstack([known[rows], ridge.predict(known[rows], ones[rows])], dtype=np.float32),
            targets - ridge.left_out,
            count=TREES,
            halves=False,
            leaf=1 + len(rows) // MOST_LEAVES,
            shrinkages=SHRINKAGES,
            seed=fold,
        )

        def guess(features: Singles, terms: Floats) -> Floats:
            trend = ridge.predict(features, terms)
            beyond = mean_of(trees, np.hstack([features, trend], dtype=np.float32))
            return centre + unit * np.concatenate([trend[:, None], trend[:, None] + beyond], axis=1)

        return guess
