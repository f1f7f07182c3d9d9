"""A measurement with even, normal noise about x′β. Some readings may be censored: known only by limits."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fewlabels.glm import truncated_normal
from fewlabels.glm.family import CanonicalFamily, Family, FitError, ShapedFamily
from fewlabels.glm.predictive import CountSpread, Predictive, Student
from fewlabels.measures.scales import SCALES
from fewlabels.stats.arrays import Flags, Floats

# In σ. This far past its limit a row tells nothing, and this far inside, the limit is not felt.
_FAR = 30.0
# A draw's v is never less, so that squared scores stay within float32.
_LEAST_INFORMATION = 1e-20


@dataclass(frozen=True)
class Linear(CanonicalFamily):
    """y is (n,), or (n, 2) if any reading is censored: the ends of each, which are equal if it is exact."""

    name = "linear"
    information_peak = 0.0
    free_dispersion = True
    is_least_squares = True
    even_information = True

    # The model's detection limit, on the scale of η.
    limit: float | None = None

    def configured(self, model: Any) -> Family:
        limit = model.detection_limit
        return self if limit is None else Linear(float(SCALES[model.transform].forward(np.array(limit))))

    def given(self, y: Floats) -> Family:
        return self if y.ndim == 1 or (y[:, 0] == y[:, 1]).all() else _censored_as(y, self.limit)

    def to_steer_by(self, y: Floats) -> Family:
        return self.given(y) if self.limit is None else _censored_as(y, self.limit)

    def with_estimates(self, stored: Mapping[str, Any]) -> Family:
        return CensoredLinear(**stored) if stored else self

    def nearest(self, y: Floats, mean: Floats) -> Floats:
        return np.clip(mean, *_ends(y))

    def cumulant(self, eta: Floats) -> Floats:
        return eta**2 / 2

    def mean(self, eta: Floats) -> Floats:
        return eta

    def residual(self, y: Floats, eta: Floats) -> Floats:
        return _ends(y)[0] - eta

    def variance(self, eta: Floats) -> Floats:
        return np.ones_like(eta)

    def variance_slope(self, eta: Floats) -> Floats:
        return np.zeros_like(eta)

    def starting_eta(self, y: Floats) -> Floats:
        return _ends(y)[0]

    def is_exact(self, y: Floats, dispersion: float) -> bool:
        return bool(math.sqrt(dispersion) <= 1e-13 * np.abs(y).max())

    def predictive(
        self, eta: Floats, errors: Floats, dispersion: float, df: float | None, counts: CountSpread
    ) -> Predictive:
        return Student(eta, np.hypot(np.sqrt(dispersion), errors), df)


FAMILY = Linear()


@dataclass(frozen=True)
class CensoredLinear(ShapedFamily):
    """s = log σ, and φ = σ². As without censoring, e is in the units of y, and an exact reading's v is 1."""

    name = Linear.name
    free_dispersion = True

    sigma: float = 1.0
    # A further reading is expected to be exact only between these.
    low: float | None = None
    high: float | None = None

    @property
    def dispersion(self) -> float:  # type: ignore[override]
        return self.sigma**2

    def estimates(self) -> dict[str, Any]:
        return {"sigma": self.sigma, "low": self.low, "high": self.high}

    def at_shape(self, s: float) -> ShapedFamily:
        return replace(self, sigma=math.exp(s))

    def shape_search(self, y: Floats) -> tuple[float, float, float]:
        spread, edges = float(np.std(self.starting_eta(y))), self.edges(y)
        if not spread > 0 or abs(edges.sum()) == len(y):
            self.check_end(y)
        return math.log(1e-7 * spread), math.log(spread), math.log(1e3 * spread)

    def check_end(self, y: Floats) -> None:
        raise FitError(
            f"Only {np.equal(*_ends(y)).sum():,} of the {len(y):,} readings are exact, too few to "
            "show how widely they scatter. Measure more rows, above all where readings should be exact."
        )

    def mean(self, eta: Floats) -> Floats:
        return eta

    def mean_slope(self, eta: Floats) -> Floats:
        return np.ones_like(eta)

    def log_likelihood(self, y: Floats, eta: Floats) -> Floats:
        z, loose, ends = self._standardised(y, eta)
        values = -(z**2) / 2
        values[loose] = truncated_normal.log_chance(*ends)
        return self.dispersion * values

    def score(self, y: Floats, eta: Floats) -> Floats:
        z, loose, ends = self._standardised(y, eta)
        z[loose] = truncated_normal.moments(*ends)[0]
        return self.sigma * z

    def curvature(self, y: Floats, eta: Floats) -> Floats:
        z, loose, ends = self._standardised(y, eta)
        mean, first, *_ = truncated_normal.moments(*ends)
        values = np.ones_like(z)
        values[loose] = np.clip(mean**2 - first, 0, 1)
        return values

    def row_information(self, y: Floats, eta: Floats) -> Floats:
        # What limits an exact reading escaped is not known.
        return np.maximum(self.curvature(y, eta), 1e-30)

    def shape_derivatives(self, y: Floats, eta: Floats) -> tuple[Floats, Floats, Floats]:
        z, loose, ends = self._standardised(y, eta)
        mean, first, second, third = truncated_normal.moments(*ends)
        slope, cross, bend = z**2 - 1, 2 * z, 2 * z**2
        slope[loose], cross[loose] = first, mean * (1 + first) - second
        bend[loose] = first * (1 + first) - third
        return slope, cross / self.sigma, bend

    def information(self, eta: Floats) -> Floats:
        return self._information(eta)[0]

    def information_slope(self, eta: Floats) -> Floats:
        share, slope = self._information(eta)
        return slope / share / self.sigma

    def draw_information(self, eta: NDArray[Any], highest_eta: float) -> NDArray[Any]:
        return np.maximum(self.information(eta.astype(np.float64)), _LEAST_INFORMATION).astype(eta.dtype)

    def starting_eta(self, y: Floats) -> Floats:
        low, high = _ends(y)
        ends = np.where(np.isfinite(low), low, high), np.where(np.isfinite(high), high, low)
        known = np.isfinite(ends[0])
        middles = np.where(known, ends[0], 0) / 2 + np.where(known, ends[1], 0) / 2
        return np.where(known, middles, middles.sum() / max(1, known.sum()))

    def edges(self, y: Floats) -> Floats:
        low, high = _ends(y)
        return np.isinf(high).astype(float) - np.isinf(low)

    def unit(self, eta: Floats) -> Floats:
        return self.sigma + 1e-4 * np.abs(eta)

    def predictive(
        self, eta: Floats, errors: Floats, dispersion: float, df: float | None, counts: CountSpread
    ) -> Predictive:
        return FAMILY.predictive(eta, errors, dispersion, df, counts)

    def _standardised(self, y: Floats, eta: Floats) -> tuple[Floats, Flags, tuple[Floats, Floats]]:
        """z of the exact rows; which rows are not; and their ends. A very narrow range counts as exact."""
        a, b = ((end - eta) / self.sigma for end in _ends(y))
        loose = b - a > 1e-5
        return (np.where(loose, 0, a) + np.where(loose, 0, b)) / 2, loose, (a[loose], b[loose])

    def _information(self, eta: Floats) -> tuple[Floats, Floats]:
        a = np.full_like(eta, -np.inf) if self.low is None else (self.low - eta) / self.sigma
        b = np.full_like(eta, np.inf) if self.high is None else (self.high - eta) / self.sigma
        return truncated_normal.information(np.clip(a, -_FAR, _FAR), np.clip(b, -_FAR, _FAR))


def _censored_as(y: Floats, limit: float | None) -> CensoredLinear:
    """With the limits that further readings will probably meet: on each side, the middle one so far."""
    low, high = _ends(y)
    under, over = high[np.isinf(low) & np.isfinite(high)], low[np.isinf(high) & np.isfinite(low)]
    bottom = float(np.median(under)) if len(under) else limit
    top = float(np.median(over)) if len(over) else None
    if len(exact := low[low == high]):
        # Exact readings beyond a limit show that it is not the usual one, as after a dilution.
        least, most = np.quantile(exact, [0.1, 0.9]).tolist()
        bottom, top = None if bottom is None else min(bottom, least), None if top is None else max(top, most)
    if bottom is not None and top is not None and bottom > top:
        bottom = top = (bottom + top) / 2
    return CensoredLinear(low=bottom, high=top)


def _ends(y: Floats) -> tuple[Floats, Floats]:
    return (y, y) if y.ndim == 1 else (y[:, 0], y[:, 1])
