"""One of several classes. The log odds of each against the first are x′β, with a β of its own."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import log_softmax, softmax

from fewlabels.glm.family import Family
from fewlabels.glm.joint.family import JointFamily
from fewlabels.glm.predictive import CountSpread, Predictive
from fewlabels.stats.arrays import Floats

# No class's chance is less to a draw, so that squared scores stay within float32.
_LEAST_LOG_CHANCE = -25.0


@dataclass(frozen=True)
class Multinomial(JointFamily):
    """y is (n, classes): the share of a row's readings that name each. The mean has the same shape."""

    name = "multinomial"
    link = "logit"
    has_classes = True

    classes: tuple[str, ...] = ()

    @property
    def predictors(self) -> int:  # type: ignore[override]
        return len(self.classes) - 1

    def configured(self, model: Any) -> Family:
        return Multinomial(tuple(model.classes or ()))

    def fitted(self, y: Floats, eta: Floats) -> Floats:
        """The chance of the class that was read."""
        return np.einsum("nc,nc->n", y, self.mean(eta))

    def mean(self, eta: Floats) -> Floats:
        return softmax(_with_reference(eta), axis=1)

    def mean_slope(self, eta: Floats) -> Floats:
        """(n, classes, d)."""
        chances = self.mean(eta)
        return chances[:, :, None] * self._deviations(chances)

    def log_likelihood(self, y: Floats, eta: Floats) -> Floats:
        return np.einsum("nc,nc->n", y, log_softmax(_with_reference(eta), axis=1))

    def score(self, y: Floats, eta: Floats) -> Floats:
        return np.einsum("nc,ncd->nd", y, self._deviations(self.mean(eta)))

    def information(self, eta: Floats) -> Floats:
        return self._variance(self.mean(eta))

    def draw_information(self, eta: NDArray[Any], highest_eta: float) -> NDArray[Any]:
        logs = log_softmax(_with_reference(eta), axis=1)
        return self._variance(np.exp(np.maximum(logs, _LEAST_LOG_CHANCE)))

    def information_pull(self, eta: Floats, spread: Floats) -> Floats:
        chances = self.mean(eta)
        deviations = self._deviations(chances)
        forms = np.einsum("nca,nca->nc", deviations @ spread, deviations)
        return np.einsum("nc,ncd->nd", chances * forms, deviations)

    def margins(self, y: Floats) -> tuple[Floats, Floats]:
        """A row's commonest class against each other one."""
        count, own = len(self.classes), y.argmax(axis=1)
        others, codes = (own[:, None] + np.arange(1, count)) % count, np.eye(count)[:, 1:]
        return codes[own, None] - codes[others], (np.take_along_axis(y, others, axis=1) == 0).astype(float)

    def pearson(self, y: Floats, eta: Floats) -> Floats:
        chances = np.maximum(self.mean(eta), 1e-100)
        return np.sqrt(np.sum((y - chances) ** 2 / chances, axis=1) / self.predictors)

    def starting_eta(self, y: Floats) -> Floats:
        return np.log((y[:, 1:] + 0.5) / (y[:, :1] + 0.5))

    def predictive(
        self, eta: Floats, errors: Floats, dispersion: float, df: float | None, counts: CountSpread
    ) -> Predictive:
        return Classes(eta, errors)

    def _deviations(self, chances: Floats) -> Floats:
        """(n, classes, d): the score if each class were read. 1 − p is the sum of the other chances."""
        deviations = np.repeat(-chances[:, None, 1:], len(self.classes), axis=1)
        own = np.arange(self.predictors)
        deviations[:, own + 1, own] = self._others(chances)
        return deviations

    def _variance(self, chances: NDArray[Any]) -> NDArray[Any]:
        variance, own = -chances[:, 1:, None] * chances[:, None, 1:], np.arange(self.predictors)
        variance[:, own, own] = chances[:, 1:] * self._others(chances)
        return variance

    def _others(self, chances: NDArray[Any]) -> NDArray[Any]:
        return chances @ (1 - np.eye(len(self.classes), dtype=chances.dtype)[:, 1:])


@dataclass(frozen=True)
class Classes:
    eta: Floats
    errors: Floats

    def tail(self, values: Floats) -> Floats:
        # The class that was read is given the benefit of one standard error.
        benefit = values * self.errors.max(axis=1, keepdims=True)
        return np.einsum("nc,nc->n", values, softmax(_with_reference(self.eta) + benefit, axis=1))

    def interval(self, level: float) -> None:
        return None


def _with_reference(eta: NDArray[Any]) -> NDArray[Any]:
    return np.pad(eta, ((0, 0), (1, 0)))


FAMILY = Multinomial()
