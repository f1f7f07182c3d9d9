"""Cross-fitted guesses at the readings themselves, by no model. They serve every question of a response."""

from dataclasses import dataclass

import numpy as np

from fewlabels.glm.scores import Singles
from fewlabels.learning.folds import FOLDS, folds_of
from fewlabels.learning.learner import MOST_LEAVES, SHRINKAGES
from fewlabels.learning.ridge import fit_ridge
from fewlabels.learning.trees import grow_trees, mean_of
from fewlabels.stats.arrays import Floats, Integers

# A skewed amount is learnt as whichever of these powers of it a line foretells best.
POWERS = (1.0, 0.5, 0.25)
TREES = 10
SPREAD_TREES, SPREAD_LEAF, SPREAD_SHRINKAGE = 4, 4, 20.0
SLICE_ROWS = 8192


@dataclass(frozen=True)
class Guesses:
    """For n rows: of y to the `power`, less its mean and over its standard deviation."""

    power: float
    # (n, c, d): by a ridge regression, and by that with trees added.
    centres: Singles
    # (n,): how far a number is likely to be from them.
    spreads: Singles


def guess_readings(
    positions: Integers, features: Singles, measured: Integers, y: Floats, *, is_choice: bool
) -> Guesses:
    """For rising positions. `measured` are the places among them of the rows that read y, and rise too."""
    power = 1.0 if is_choice else _best_power(features[measured], y)
    targets, folds = y**power, folds_of(positions)
    centres = np.empty((len(positions), len(SHRINKAGES) + 1, y.shape[1]), dtype=np.float32)
    spreads = np.zeros(len(positions), dtype=np.float32)
    # In units that single precision holds, whatever the readings' own.
    targets = (targets - targets.mean(axis=0)) / (targets.std() or 1.0)
    for fold in range(FOLDS):
        known, wanted = features[measured[taught := folds[measured] != fold]], targets[taught]
        ridge = fit_ridge(known, np.ones((len(known), 1)), wanted)
        known = np.hstack([known, ridge.left_out], dtype=np.float32)
        misses, leaf = wanted - ridge.left_out, 1 + len(known) // MOST_LEAVES
        trees = grow_trees(known, misses, count=TREES, leaf=leaf, shrinkages=SHRINKAGES, seed=fold)
        of_spread = (
            None
            if is_choice
            else grow_trees(
                known,
                np.abs(misses),
                count=SPREAD_TREES,
                leaf=SPREAD_LEAF * leaf,
                shrinkages=[SPREAD_SHRINKAGE],
                seed=fold,
            )
        )
        own = np.flatnonzero(folds == fold)
        for rows in np.array_split(own, 1 + len(own) // SLICE_ROWS):
            trend = ridge.predict(features[rows], np.ones((len(rows), 1)))
            asked = np.hstack([features[rows], trend], dtype=np.float32)
            centres[rows] = np.concatenate([trend[:, None], trend[:, None] + mean_of(trees, asked)], axis=1)
            if of_spread:
                spreads[rows] = mean_of(of_spread, asked).ravel()
    return Guesses(power, centres, spreads)


def _best_power(features: Singles, y: Floats) -> float:
    if y.min() < 0 or not np.ptp(y) or np.mean(((y - y.mean()) / y.std()) ** 3) < 1:
        return 1.0

    def miss(power: float) -> float:
        guesses = fit_ridge(features, np.ones((len(y), 1)), y**power).left_out
        return float(np.abs(np.maximum(guesses, 0) ** (1 / power) - y).sum())

    return min(POWERS, key=miss)
