"""The area under the ROC curve: the chance that a yes has a higher score than a no, with ties as half."""

from dataclasses import dataclass

import numpy as np

from fewlabels.learning.priors import is_chance, ranks
from fewlabels.questions.evaluation import Evaluation
from fewlabels.questions.known_rows import KnownRows
from fewlabels.solving.equations import Solution
from fewlabels.stats.arrays import Flags, Floats


@dataclass(frozen=True, kw_only=True)
class Auc(Evaluation):
    noun = "AUC"
    measures = ("yes_no",)
    points = 1
    unknown = "It needs both a yes and a no among the measured rows. Draw and measure another batch."

    def judge(self, y: Floats, predicted: Floats, weights: Floats) -> Solution:
        scores, places = np.unique(predicted[:, 0], return_inverse=True)
        noes, yeses = (
            np.cumsum([0, *np.bincount(places, weights * part)]) / weights.sum()
            for part in (1 - y[:, 0], y[:, 0])
        )
        if min(noes[-1], yeses[-1]) <= 1e-12:
            return Solution(np.array([np.nan]), lambda y, predicted: np.zeros_like(y))

        area = np.diff(yeses) @ (noes[:-1] + noes[1:]) / (2 * noes[-1] * yeses[-1])

        def influence(y: Floats, predicted: Floats) -> Floats:
            first = scores.searchsorted(predicted)
            last = first + (scores.take(first, mode="clip") == predicted)
            noes_below, yeses_below = ((sums[first] + sums[last]) / (2 * sums[-1]) for sums in (noes, yeses))
            return y * (noes_below - area) / yeses[-1] + (1 - y) * (1 - yeses_below - area) / noes[-1]

        return Solution(np.array([area]), influence)

    def foretold(self, predicted: Floats, known: KnownRows, asked: Flags) -> Floats:
        return (predicted if is_chance(predicted) else 0.1 + 0.8 * (ranks(predicted) / len(predicted)) ** 2)[
            :, None
        ]


KINDS = {"auc": Auc}
