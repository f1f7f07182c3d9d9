"""A measurement with even, normal noise about x′β."""

import numpy as np

from fewlabels.stats.arrays import Floats
from fewlabels.stats.dispersion import CountSpread
from fewlabels.stats.family import CanonicalFamily, Pilot, Words
from fewlabels.stats.predictive import Predictive, Student


class Linear(CanonicalFamily):
    name = "linear"
    words = Words("a measurement", "A yield, a strength, a mass", "linear model")
    pilot = Pilot(per_term=3, least=20)
    free_dispersion = True
    is_least_squares = True

    def cumulant(self, eta: Floats) -> Floats:
        return eta**2 / 2

    def mean(self, eta: Floats) -> Floats:
        return eta

    def variance(self, eta: Floats) -> Floats:
        return np.ones_like(eta)

    def variance_slope(self, eta: Floats) -> Floats:
        return np.zeros_like(eta)

    def starting_eta(self, y: Floats) -> Floats:
        return y

    def predictive(
        self, eta: Floats, errors: Floats, dispersion: float, df: float | None, counts: CountSpread
    ) -> Predictive:
        return Student(eta, np.hypot(np.sqrt(dispersion), errors), df)


FAMILY = Linear()
