"""How far predicted numbers are from the readings: the mean absolute error, and the root mean square."""

import math
from dataclasses import dataclass

import numpy as np

from fewlabels.questions.evaluation import Evaluation
from fewlabels.questions.known_rows import KnownRows
from fewlabels.solving.equations import Solution, mean_of
from fewlabels.stats.arrays import Flags, Floats


@dataclass(frozen=True, kw_only=True)
class Mae(Evaluation):
    noun = "Mean absolute error"
    measures = ("number", "count", "yes_no")
    limits = (0, math.inf)

    def judge(self, y: Floats, predicted: Floats, weights: Floats) -> Solution:
        return mean_of(lambda y, predicted: np.abs(y - predicted), y, predicted, weights)

    def foretold(self, predicted: Floats, known: KnownRows, asked: Flags) -> Floats:
        return (np.clip(predicted, 0.05, 0.95) if known.pool.measure.is_choice else predicted)[:, None]


class Rmse(Mae):
    noun = "Root mean squared error"
    unknown = (
        "Every measured row is predicted exactly, so nothing shows how far others may be. Measure more rows."
    )

    def judge(self, y: Floats, predicted: Floats, weights: Floats) -> Solution:
        square = mean_of(lambda y, predicted: (y - predicted) ** 2, y, predicted, weights)
        is_exact = not square.estimates[0] and (weights == 1).all()
        root = np.sqrt(np.where(square.estimates > 0, square.estimates, np.nan))
        return Solution(
            square.estimates if is_exact else root,
            lambda y, predicted: np.nan_to_num(square.influence(y, predicted) / (2 * root)),
        )


KINDS = {"mae": Mae, "rmse": Rmse}
