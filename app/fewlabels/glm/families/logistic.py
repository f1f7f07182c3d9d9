"""A yes or no whose log odds are x′β, or a count of yeses in a known number of trials."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import expit

from fewlabels.glm.family import CanonicalFamily, Family
from fewlabels.glm.predictive import CountSpread, Outcome, Predictive, Successes
from fewlabels.glm.scores import variances
from fewlabels.stats.arrays import Floats


class Logistic(CanonicalFamily):
    name = "logistic"
    information_peak = 0.0
    link = "logit"
    has_classes = True
    bounds = (0.0, 1.0)

    def configured(self, model: Any) -> Family:
        return Binomial() if model.trials else self

    def cumulant(self, eta: Floats) -> Floats:
        return np.maximum(eta, 0) + np.log1p(np.exp(-np.abs(eta)))

    def mean(self, eta: Floats) -> Floats:
        return expit(eta)

    def variance(self, eta: Floats) -> Floats:
        tail = np.exp(-np.abs(eta))
        return tail / (1 + tail) ** 2

    def variance_slope(self, eta: Floats) -> Floats:
        return -np.tanh(eta / 2)

    def starting_eta(self, y: Floats) -> Floats:
        return np.log((y + 0.5) / (1.5 - y))

    def residual(self, y: Floats, eta: Floats) -> Floats:
        # 1 − μ rounds to zero long before μ does, so work from the nearer end.
        tail = expit(-np.abs(eta))
        return np.where(eta > 0, (y - 1) + tail, y - tail)

    def predictive(
        self, eta: Floats, errors: Floats, dispersion: float, df: float | None, counts: CountSpread
    ) -> Predictive:
        return Outcome(eta, errors)

    def information_within(self, eta: Floats, errors: Floats) -> Floats:
        # A row chosen for its fitted chance of ½ has a true one further off.
        shrink = 1 / np.sqrt(1 + np.pi / 8 * errors**2)
        return shrink * variances(self, shrink * eta)


FAMILY = Logistic()


@dataclass(frozen=True, eq=False)
class Binomial(Family):
    """y of n. The mean is the chance in one trial; ℓ, e and v are n times those of the share y / n."""

    name = Logistic.name
    link = "logit"

    trials: Any = 1.0

    def for_rows(self, trials: Floats | None) -> Family:
        return Binomial(1.0 if trials is None else trials)

    def mean(self, eta: Floats) -> Floats:
        return expit(eta)

    def expected(self, eta: Floats) -> Floats:
        return self.trials * expit(eta)

    def mean_slope(self, eta: Floats) -> Floats:
        return FAMILY.variance(eta)

    def log_likelihood(self, y: Floats, eta: Floats) -> Floats:
        return self.trials * FAMILY.log_likelihood(y / self.trials, eta)

    def score(self, y: Floats, eta: Floats) -> Floats:
        return self.trials * FAMILY.score(y / self.trials, eta)

    def information(self, eta: Floats) -> Floats:
        return self.trials * FAMILY.information(eta)

    def information_slope(self, eta: Floats) -> Floats:
        return FAMILY.information_slope(eta)

    def information_within(self, eta: Floats, errors: Floats) -> Floats:
        return self.trials * FAMILY.information_within(eta, errors)

    def starting_eta(self, y: Floats) -> Floats:
        return np.log((y + 0.5) / (self.trials - y + 0.5))

    def edges(self, y: Floats) -> Floats:
        return FAMILY.edges(y / self.trials)

    def predictive(
        self, eta: Floats, errors: Floats, dispersion: float, df: float | None, counts: CountSpread
    ) -> Predictive:
        excess = max(1.0, counts.pearson) + self.information(eta) * errors**2
        return Successes(expit(eta), self.trials * np.ones_like(eta), excess)
