"""What the rest of the product may ask of a family. The families themselves are in `families/`.

A family is a likelihood in η = x′β + offset, and nothing here supposes that its link is the canonical one.
Solvers, variances and draws see only its score e = ∂ℓ/∂η and its information v = E[e²] at φ = 1.
"""

import math
from abc import ABC, abstractmethod
from typing import Literal, NamedTuple

import numpy as np

from fewlabels.stats.arrays import Floats
from fewlabels.stats.dispersion import CountSpread
from fewlabels.stats.glm_fit import GlmFit
from fewlabels.stats.predictive import Predictive


class Words(NamedTuple):
    """How pages and messages speak of a family."""

    response: str
    examples: str
    model: str
    # What exp(coefficient) is called, where it has a meaning.
    ratio: str | None = None


class Pilot(NamedTuple):
    """The size of a pilot that gives a fit to steer by."""

    per_term: int
    least: int


class Family(ABC):
    """Methods on arrays work element by element."""

    name: str
    words: Words
    pilot: Pilot
    # What a technician writes down, which decides how it is read and what a worksheet's cell allows.
    reading: Literal["number", "count", "class"] = "number"
    # Those fields of a study that only some families take.
    options: tuple[str, ...] = ()
    # Whether the dispersion φ is estimated; otherwise it is 1.
    free_dispersion = False
    # Whether ℓ is quadratic and v constant: then one step fits, and a draw needs no pilot.
    is_least_squares = False
    # The closed range of the mean. A response on its edge can push a coefficient to infinity.
    bounds = (-math.inf, math.inf)
    # How far past the measured rows' highest η a draw believes the fit.
    furthest_extrapolation = math.inf
    # A reading is flagged when one as far out on its side has less than this chance.
    surprising = 2e-5

    @property
    def has_classes(self) -> bool:
        """Then the mean fixes the variance, and residuals near a certain outcome say little about it."""
        return self.reading == "class"

    @abstractmethod
    def mean(self, eta: Floats) -> Floats:
        """μ, the inverse of the link."""

    @abstractmethod
    def mean_slope(self, eta: Floats) -> Floats:
        """dμ/dη."""

    @abstractmethod
    def log_likelihood(self, y: Floats, eta: Floats) -> Floats:
        """ℓ, up to what does not depend on η."""

    @abstractmethod
    def score(self, y: Floats, eta: Floats) -> Floats:
        """e = ∂ℓ/∂η."""

    @abstractmethod
    def information(self, eta: Floats) -> Floats:
        """v = −E[∂²ℓ/∂η²]."""

    @abstractmethod
    def information_slope(self, eta: Floats) -> Floats:
        """d log v / dη, which Firth's penalty needs."""

    @abstractmethod
    def starting_eta(self, y: Floats) -> Floats:
        """A finite η whose mean is near y."""

    @abstractmethod
    def predictive(
        self, eta: Floats, errors: Floats, dispersion: float, df: float | None, counts: CountSpread
    ) -> Predictive:
        """Where a new reading should fall, given η and its standard errors."""

    def spread(self, fit: GlmFit) -> CountSpread:
        """What an unweighted fit shows of scatter beyond the family's own."""
        return CountSpread()

    def information_within(self, eta: Floats, errors: Floats) -> Floats | None:
        """v averaged over the error of η, where that differs enough from v to matter to a forecast."""
        return None

    def log_size(self, eta: Floats, errors: Floats) -> Floats:
        """On a scale where 100 is too large to predict."""
        return np.log1p(np.abs(eta) + errors) / 3

    def fault(self, value: float) -> str | None:
        """Why `value` cannot be a reading, or None if it can."""
        return None if math.isfinite(value) else f"{value} is not a finite number"


class CanonicalFamily(Family):
    """ℓ = yη − b(η), so that everything follows from b and its derivatives."""

    @abstractmethod
    def cumulant(self, eta: Floats) -> Floats:
        """b(η)."""

    @abstractmethod
    def variance(self, eta: Floats) -> Floats:
        """b″(η)."""

    @abstractmethod
    def variance_slope(self, eta: Floats) -> Floats:
        """b‴(η) / b″(η)."""

    def residual(self, y: Floats, eta: Floats) -> Floats:
        """y − μ."""
        return y - self.mean(eta)

    def mean_slope(self, eta: Floats) -> Floats:
        return self.variance(eta)

    def log_likelihood(self, y: Floats, eta: Floats) -> Floats:
        return y * eta - self.cumulant(eta)

    def score(self, y: Floats, eta: Floats) -> Floats:
        return self.residual(y, eta)

    def information(self, eta: Floats) -> Floats:
        return self.variance(eta)

    def information_slope(self, eta: Floats) -> Floats:
        return self.variance_slope(eta)
