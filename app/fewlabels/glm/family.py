"""What the rest of the product may ask of a family. The families themselves are in `families/`.

A family is a likelihood in η = x′β + offset, and nothing here supposes that its link is the canonical one.
Solvers, variances and draws see only its score e = ∂ℓ/∂η and its information v = E[e²] at φ = 1.

The responses y are a measure's, on the model's scale.

A family object never changes. It gives a more particular one at each step: `configured` by a study's model,
`for_rows` and `given` their responses, and at last, as a fit's `family`, with the shape that was estimated.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fewlabels.glm.predictive import CountSpread, Predictive
from fewlabels.stats.arrays import Floats

# Past this |η| a row's v is held constant, so that squared scores stay within float32.
WIDEST_ETA = 50.0


class FitError(Exception):
    """The message says why there is no fit, and what to do."""


class Family(ABC):
    """Methods on arrays work element by element."""

    name: str
    # As a report names it.
    link = "identity"
    # Whether the mean fixes the variance, so that residuals near a certain outcome say little about it.
    has_classes = False
    # Whether the dispersion φ is estimated; otherwise it is 1.
    free_dispersion = False
    # Whether ℓ is quadratic, so that one step fits.
    is_least_squares = False
    # Whether v is the same in every row, so that a draw needs no pilot and Firth's penalty does nothing.
    even_information = False
    # Whether −∂²ℓ/∂η² depends on y, as it does without the canonical link.
    curves_with_y = False
    # How many η a row has. With more than one, the family is a `JointFamily`.
    predictors = 1
    # The labels that a reading can be, where readings are labels. Each but the first has an η.
    classes: tuple[str, ...] = ()
    # The closed range of the mean. A response on its edge can push a coefficient to infinity.
    bounds = (-math.inf, math.inf)
    # How far past the measured rows' highest η a draw believes the fit.
    furthest_extrapolation = math.inf
    # The η at which v is greatest, if v never rises away from it. It lets a draw bound a row's score.
    information_peak: float | None = None
    # φ, where the likelihood itself holds it. A free one is otherwise estimated from the residuals.
    dispersion: float | None = None
    # An estimated parameter besides β and φ, for a fit to report.
    shape: float | None = None

    def configured(self, model: Any) -> "Family":
        """For a model with options of its own, such as a detection limit."""
        return self

    def for_rows(self, trials: Floats | None) -> "Family":
        """For particular rows, with whose number every array must then agree."""
        return self

    def given(self, y: Floats) -> "Family":
        """The one that fits these responses."""
        return self

    def to_steer_by(self, y: Floats) -> "Family":
        """The one whose fit to these responses says what a further row would tell."""
        return self.given(y)

    def estimates(self) -> dict[str, Any]:
        """What v depends on besides η and the model, as JSON for a batch's rule."""
        return {}

    def with_estimates(self, stored: Mapping[str, Any]) -> "Family":
        return self

    def nearest(self, y: Floats, mean: Floats) -> Floats:
        """Of all that each response allows, what is nearest to the mean."""
        return y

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

    def expected(self, eta: Floats) -> Floats:
        """The mean of y itself."""
        return self.mean(eta)

    def fitted(self, y: Floats, eta: Floats) -> Floats:
        """(n,): what a residual is shown against."""
        return self.expected(eta)

    def curvature(self, y: Floats, eta: Floats) -> Floats:
        """−∂²ℓ/∂η², which is never negative."""
        return self.information(eta)

    def row_information(self, y: Floats, eta: Floats) -> Floats:
        """The v by which a measured row's leverage and residual are judged."""
        return self.information(eta)

    def draw_information(self, eta: NDArray[Any], highest_eta: float) -> NDArray[Any]:
        """v, positive and finite, in the precision of `eta`."""
        return self.information(np.clip(eta, -WIDEST_ETA, highest_eta))

    def edges(self, y: Floats) -> Floats:
        """−1 or +1 for a response that is ever likelier as η falls or rises without end, else 0."""
        low, high = self.bounds
        return (y >= high).astype(float) - (y <= low)

    def unit(self, eta: Floats) -> Floats:
        """The size against which a change of η is judged."""
        return 1 + np.abs(eta)

    def is_exact(self, y: Floats, dispersion: float) -> bool:
        """Whether the residuals are only rounding."""
        return False

    def information_within(self, eta: Floats, errors: Floats) -> Floats | None:
        """v averaged over the error of η, where that differs enough from v to matter to a forecast."""
        return None

    def log_size(self, eta: Floats, errors: Floats) -> Floats:
        """On a scale where 100 is too large to predict."""
        return np.log1p(np.abs(eta) + errors) / 3


class ShapedFamily(Family):
    """One with a further parameter s, on a log scale, that is estimated together with β."""

    curves_with_y = True

    @abstractmethod
    def at_shape(self, s: float) -> "ShapedFamily": ...

    @abstractmethod
    def shape_search(self, y: Floats) -> tuple[float, float, float]:
        """The lowest s worth trying, a first guess, and the highest. Raises FitError if y says nothing."""

    @abstractmethod
    def shape_derivatives(self, y: Floats, eta: Floats) -> tuple[Floats, Floats, Floats]:
        """∂ℓ/∂s, −∂²ℓ/∂η∂s and −∂²ℓ/∂s², for the whole log likelihood with φ in it."""

    def check_end(self, y: Floats) -> None:
        """Raise FitError if a likelihood that rises to an end of the search means that there is no fit."""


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
