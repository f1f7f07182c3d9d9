"""Learning a row's score e, its residual under the model, from what the dataset knows of the row."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from fewlabels.glm.family import Family, FitError
from fewlabels.glm.fitting import fit_glm
from fewlabels.glm.glm_fit import GlmFit
from fewlabels.glm.scores import Singles
from fewlabels.learning.folds import folds_of
from fewlabels.learning.helpers import HelperSample
from fewlabels.learning.ridge import Ridge, fit_ridge
from fewlabels.learning.trees import Tree, grow_trees, mean_of, out_of_bag
from fewlabels.pool.basis import Basis
from fewlabels.pool.history import History
from fewlabels.pool.pool import Pool
from fewlabels.stats.arrays import Floats, Integers

# Trees are grown in full and read twice: nearly as they are, and smoothed.
SHRINKAGES = (3.0, 60.0)
# Those, and a ridge regression.
GUESSES = len(SHRINKAGES) + 1
# Past this many rows to learn from, leaves grow in place of trees.
MOST_LEAVES = 4000
TREES = 16
FEWEST_LESSONS = 40


@dataclass(frozen=True)
class Lessons:
    """Measured rows, and their features."""

    family: Family
    basis: Basis
    positions: Integers
    x: Floats
    offset: Floats
    trials: Floats | None
    y: Floats
    features: Singles
    weights: Floats

    def outside(self, fold: int) -> Self:
        """By position, so that the order in which results came changes nothing."""
        rows = np.flatnonzero(folds_of(self.positions) != fold)
        rows = rows[np.argsort(self.positions[rows])]
        by_row = {name: value for name, value in vars(self).items() if isinstance(value, np.ndarray)}
        return replace(self, **{name: value[rows] for name, value in by_row.items()})  # type: ignore[arg-type]


def rows_to_learn_from(pool: Pool) -> int:
    """With fewer, a fold's residuals say more of its own fit than of the rows."""
    return max(FEWEST_LESSONS, 3 * len(pool.coefficients))


def lessons_from(
    pool: Pool, history: History, helpers: HelperSample, positions: Integers, weights: Floats
) -> Lessons:
    """For some of the measured rows, in the history's order."""
    chosen = np.isin(history.measured_positions, positions)
    table = history.measured if chosen.all() else history.measured.filter(chosen)
    rows, y = pool.encode(table), pool.scale.forward(history.responses[chosen])
    features = helpers.features.encode(table)
    return Lessons(
        pool.family, helpers.basis, positions, rows.x, rows.offset, rows.trials, y, features, weights
    )


@dataclass(frozen=True)
class Learner:
    """It makes several guesses at each score. Whoever asks weighs them by how they do on held-out rows."""

    lessons: Lessons
    fit: GlmFit
    trees: list[Tree]
    ridge: Ridge

    def guesses(self, features: Singles, x: Floats, offset: Floats) -> Floats:
        """(n, guesses, predictors)."""
        of_trees = mean_of(self.trees, _with_eta(self.fit, features, x, offset))
        of_ridge = self.ridge.predict(features, self.lessons.basis.whiten(x))
        return np.concatenate([of_trees, of_ridge[:, None]], axis=1)

    def held_out_guesses(self) -> Floats:
        """For its own lessons, if it learnt by halves."""
        own = self.lessons
        of_trees = out_of_bag(self.trees, _with_eta(self.fit, own.features, own.x, own.offset))
        return np.concatenate([of_trees, self.ridge.left_out[:, None]], axis=1)


def learn(lessons: Lessons, *, trees: int, halves: bool, seed: int) -> Learner:
    """Raises FitError."""
    if len(lessons.y) < lessons.basis.rank + 4:
        raise FitError("There are too few rows to learn from.")
    family, weights = lessons.family.for_rows(lessons.trials), lessons.weights / lessons.weights.mean()
    fit = fit_glm(lessons.x, lessons.y, family, offset=lessons.offset, weights=weights)
    scores = by_row(fit.residuals)
    grown = grow_trees(
        _with_eta(fit, lessons.features, lessons.x, lessons.offset),
        scores,
        count=trees,
        halves=halves,
        leaf=1 + len(scores) // MOST_LEAVES,
        shrinkages=SHRINKAGES,
        seed=seed,
    )
    return Learner(lessons, fit, grown, fit_ridge(lessons.features, lessons.basis.whiten(lessons.x), scores))


def by_row(values: Floats) -> Floats:
    """(n, predictors), in a family with one predictor too."""
    return values[:, None] if values.ndim == 1 else values


def _with_eta(fit: GlmFit, features: Singles, x: Floats, offset: Floats) -> Singles:
    eta = x @ fit.coefficients.reshape(-1, x.shape[1]).T + offset[:, None]
    standardised = (eta - by_row(fit.eta).mean(axis=0)) / (float(fit.eta.std()) or 1.0)
    return np.hstack([features, np.clip(standardised, -1e6, 1e6)], dtype=np.float32)
