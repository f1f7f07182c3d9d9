"""Cross-fitted guesses at the readings themselves, by no model. They serve every question of a response."""

from dataclasses import dataclass, replace

import numpy as np

from fewlabels.glm.scores import Singles
from fewlabels.learning.features import Features
from fewlabels.learning.folds import FOLDS, folds_of
from fewlabels.learning.learner import MOST_LEAVES, SHRINKAGES
from fewlabels.learning.ridge import fit_ridge
from fewlabels.learning.trees import grow_trees, mean_of
from fewlabels.stats.arrays import Floats, Integers
from fewlabels.stats.moments import skewness, standardised

# A skewed amount and its skewed helpers are raised to whichever of these powers a line fits best. Each keeps
# a proportion straight, so a row far larger than any that was measured is guessed to be so.
POWERS = (1.0, 0.5, 0.25)
SKEWED = 1.0
# A guess may lie so many times as far from the mean as any reading does; for a skewed amount, the second.
REACH, SKEWED_REACH = 2.0, 1000.0
TREES = 16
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
    positions: Integers,
    encoding: Features,
    features: Singles,
    measured: Integers,
    y: Floats,
    *,
    is_choice: bool,
) -> Guesses:
    """For rising positions. `measured` are the places among them of the rows that read y, and rise too."""
    power, reach = 1.0, 1.0 if is_choice else REACH
    # A sample that missed the tail may show no skew, but still varies much for its mean.
    if not is_choice and y.min() >= 0 and (skewness(y) > SKEWED or y.std() > y.mean() / 2):
        power, features = _on_best_scale(encoding, features, measured, y)
        reach = SKEWED_REACH**power
    # In units that single precision holds, whatever the readings' own.
    targets, folds = standardised(y**power), folds_of(positions)
    centres = np.empty((len(positions), len(SHRINKAGES) + 1, y.shape[1]), dtype=np.float32)
    spreads = np.zeros(len(positions), dtype=np.float32)
    for fold in range(FOLDS):
        known, wanted = features[measured[taught := folds[measured] != fold]], targets[taught]
        ridge = fit_ridge(known, np.ones((len(known), 1)), wanted)
        ridge = replace(ridge, reach=reach * ridge.reach)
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


def _on_best_scale(
    encoding: Features, features: Singles, measured: Integers, y: Floats
) -> tuple[float, Singles]:
    """The power, and the features with every skewed column raised to it."""
    scaled = ((at, column / (np.abs(column).max() or 1)) for at, column in encoding.numbers(features))
    sizes = {at: column.astype(np.float32) for at, column in scaled if skewness(column) > SKEWED}

    def raised(power: float, rows: Integers | slice) -> Singles:
        values = features[rows].copy()
        for at, column in sizes.items():
            values[:, at] = standardised(np.copysign(np.abs(column) ** power, column))[rows]
        return values

    def miss(power: float) -> float:
        guesses = fit_ridge(raised(power, measured), np.ones((len(y), 1)), y**power).left_out
        return float(np.abs(np.maximum(guesses, 0) ** (1 / power) - y).sum())

    power = min(POWERS, key=miss)
    return power, raised(power, slice(None))
