"""Cross-fitted guesses at each row's score, for the measured rows and for all that those stand for."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from fewlabels.glm.glm_fit import GlmFit
from fewlabels.glm.scores import Singles
from fewlabels.learning.folds import FOLDS, folds_of
from fewlabels.learning.helpers import HelperSample
from fewlabels.learning.learner import TREES, learn, lessons_from
from fewlabels.regression.estimator import Evidence
from fewlabels.solving.tally import Tally, tallies
from fewlabels.stats.arrays import Floats, Integers

SLICE_ROWS = 8192


@dataclass(frozen=True)
class Guessed:
    x: Floats
    # (n, c, predictors).
    guesses: Floats
    # As in a `Tally`.
    counts: Floats
    variances: Floats

    def __getitem__(self, which: Integers | slice) -> Self:
        return type(self)(**{name: values[which] for name, values in vars(self).items()})

    @property
    def scores(self) -> Floats:
        """(n, c, coefficients): x·g."""
        count, guesses, predictors = self.guesses.shape
        scores = self.guesses[..., None] * self.x[:, None, None, :]
        return scores.reshape(count, guesses, predictors * self.x.shape[1])


def foresee(evidence: Evidence, fit: GlmFit, helpers: HelperSample) -> list[Guessed]:
    """The measured rows first. Raises FitError if the other folds' rows give no fit."""
    pool, history, rows, sample = evidence.pool, evidence.history, evidence.rows, helpers.rows
    lessons = lessons_from(pool, history, helpers, rows.positions, np.maximum(rows.weights, 1))
    learners = [learn(lessons.outside(fold), trees=TREES, halves=False, seed=fold) for fold in range(FOLDS)]

    def guessed(tally: Tally, features: Singles, x: Floats, offset: Floats) -> Guessed:
        folds = folds_of(tally.positions)
        order = np.argsort(folds, kind="stable")
        parts = [
            learners[fold].guesses(features[some], x[some], offset[some])
            for fold in np.unique(folds)
            for some in np.array_split(order[folds[order] == fold], 1 + len(order) // FOLDS // SLICE_ROWS)
        ]
        return Guessed(x, np.concatenate(parts)[np.argsort(order)], tally.counts, tally.variances)

    counts = sample.weights
    # An unmeasured level would have a coefficient of its own, and says nothing of the others.
    for direction in fit.null_space[: rows.x.shape[1]].T:
        counts = counts * (
            np.abs(sample.x @ direction) <= 1e-6 * np.abs(direction) @ np.abs(rows.x).max(axis=0)
        )
    measured, lost, others = tallies(history, rows, sample.positions, counts)
    found = [
        guessed(measured, lessons.features, rows.x, rows.offset),
        guessed(others, helpers.values, sample.x, sample.offset),
    ]
    if len(lost.positions):
        encoded = pool.encode(table := history.dataset().take(lost.positions))
        found.append(guessed(lost, helpers.features.encode(table), encoded.x, encoded.offset))
    return found
