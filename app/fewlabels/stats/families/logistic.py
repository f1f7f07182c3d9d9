"""A yes or no whose log odds are x′β, or a count of yeses in a known number of trials."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import chdtrc, expit

from fewlabels.stats.arrays import Floats
from fewlabels.stats.diagnostics.dispersion import CountSpread
from fewlabels.stats.family import CanonicalFamily, Family, Pilot, Words
from fewlabels.stats.glm_fit import GlmFit
from fewlabels.stats.predictive import Outcome, Predictive, Successes
from fewlabels.stats.readings import Reading
from fewlabels.stats.scores import variances


class Logistic(CanonicalFamily):
    name = "logistic"
    information_peak = 0.0
    words = Words("a yes or no", "Active or not, passed or failed", "logistic model", "Odds ratio")
    pilot = Pilot(per_term=15, least=50)
    link = "logit"
    reading = "class"
    options = ("labels", "trials")
    # A flipped yes/no can only be so unlikely, and a false alarm on one is rare anyway.
    surprising = 1e-3
    bounds = (0.0, 1.0)

    def configured(self, options: Mapping[str, Any]) -> Family:
        return Binomial() if options.get("trials") else self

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

    def fault(self, value: float) -> str | None:
        if value in (0, 1):
            return None
        return super().fault(value) or f"a logistic response is 0 or 1, not {value:.15g}"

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
    words = Words("a count out of a known number", "Seeds that sprout, of those sown", *Logistic.words[2:])
    pilot = Pilot(per_term=10, least=30)
    link = "logit"
    reading = "count"
    options = Logistic.options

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

    def reading_fault(self, reading: Reading, trials: float | None = None) -> str | None:
        if (fault := super().reading_fault(reading)) or not isinstance(reading, int | float):
            return fault
        if reading < 0 or reading != int(reading):
            return f"the response is a count of successes (a whole number, 0 or more), not {reading:.15g}"
        if trials is not None and reading > trials:
            return f"{reading:.15g} successes are more than the row's {trials:.15g} trials"
        return None

    def spread(self, fit: GlmFit) -> CountSpread:
        """Pearson's test, on the rows that expect enough of both outcomes for it to hold."""
        usable = (fit.variances >= 0.5) & (fit.leverage < 0.99)
        if (df := float(np.sum(1 - fit.leverage[usable]))) < 1:
            return CountSpread()
        pearson = float(np.sum(fit.pearson[usable] ** 2) / df)
        return CountSpread(pearson, 0.0, bool(chdtrc(df, df * pearson) < 0.005 and pearson > 1.1))

    def predictive(
        self, eta: Floats, errors: Floats, dispersion: float, df: float | None, counts: CountSpread
    ) -> Predictive:
        excess = max(1.0, counts.pearson) + self.information(eta) * errors**2
        return Successes(expit(eta), self.trials * np.ones_like(eta), excess)
