"""What the helpers are to foretell for a fit: each row's score."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pyarrow as pa

from fewlabels.glm.glm_fit import GlmFit
from fewlabels.glm.scores import Singles
from fewlabels.learning.helpers import helper_sample
from fewlabels.learning.learner import TREES, Learner, learn, lessons_from
from fewlabels.regression.estimator import Evidence
from fewlabels.solving.foresight import Cases, Guessed
from fewlabels.stats.arrays import Floats, Integers


class ScoreTeacher:
    """A row's terms are its x, and then its offset."""

    def __init__(self, evidence: Evidence, fit: GlmFit) -> None:
        self.pool, history, rows = evidence.pool, evidence.history, evidence.rows
        self.helpers = helper_sample(self.pool, history.dataset().head(self.pool.dataset_rows), history)
        self.lessons = lessons_from(
            self.pool, history, self.helpers, rows.positions, np.maximum(rows.weights, 1)
        )
        self.measured = Cases(rows.positions, self.lessons.features, np.column_stack([rows.x, rows.offset]))
        sample = self.helpers.rows
        counts = sample.weights
        # An unmeasured level would have a coefficient of its own, and says nothing of the others.
        for direction in fit.null_space[: rows.x.shape[1]].T:
            counts = counts * (
                np.abs(sample.x @ direction) <= 1e-6 * np.abs(direction) @ np.abs(rows.x).max(axis=0)
            )
        self.sample = (
            Cases(sample.positions, self.helpers.values, np.column_stack([sample.x, sample.offset])),
            counts,
        )

    def cases(self, table: pa.Table, positions: Integers) -> Cases:
        encoded = self.pool.encode(table)
        return Cases(
            positions, self.helpers.features.encode(table), np.column_stack([encoded.x, encoded.offset])
        )

    def learn(self, fold: int) -> Callable[[Singles, Floats], Floats]:
        """Raises FitError if the other folds' rows give no fit."""
        return partial(_guess, learn(self.lessons.outside(fold), trees=TREES, halves=False, seed=fold))


def _guess(learner: Learner, features: Singles, terms: Floats) -> Floats:
    return learner.guesses(features, terms[:, :-1], terms[:, -1])


def guessed_scores(rows: Guessed) -> Floats:
    """(n, c, coefficients): x·g."""
    count, guesses, predictors = rows.guesses.shape
    x = rows.terms[:, None, None, :-1]
    return (rows.guesses[..., None] * x).reshape(count, guesses, predictors * x.shape[-1])
