"""Intervals and p-values. `df` is the degrees of freedom of t, or None for the normal."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri, stdtr, stdtrit

from fewlabels.stats.arrays import Floats

# A sample shows less skew than its pool has, and least of all when it has missed the tail.
SKEW_ALLOWANCE = 1.3
# Hall's margin m grows with the skew until their product is this. More skew must not narrow it again.
WIDEST_PRODUCT = 4.5


@dataclass(frozen=True)
class Shape:
    """How some intervals depart from Wald's. Each field is (c,), and sizes are in standard errors."""

    # Infinite for the normal.
    df: Floats
    skew: Floats
    # The skew that symmetric noise would show by chance.
    skew_by_chance: Floats
    # How far one surprise that the sample missed would move the estimate.
    down: Floats
    up: Floats

    @classmethod
    def wald(cls, df: float | None, count: int) -> "Shape":
        return cls(np.full(count, np.inf if df is None else df), *np.zeros((4, count)))

    def margins(self, level: float) -> tuple[Floats, Floats]:
        """Below and above the estimate: Hall's, and on neither side less than Wald's."""
        cut, skew = self._cut(level), self._believed_skew
        return self._with_unseen(
            level, *(np.maximum(cut, _hall_margin(cut, side * skew)) for side in (-1, 1))
        )

    def share_margins(self, level: float, curvature: float) -> tuple[Floats, Floats]:
        """Wilson's, for any weights: d above the estimate, the variance is 1 + skew · d − curvature · d²."""
        cut = self._cut(level)
        shift, bend = cut**2 * self.skew / 2, 1 + cut**2 * curvature
        half = np.sqrt(shift**2 + cut**2 * bend)
        return self._with_unseen(level, (half - shift) / bend, (half + shift) / bend)

    def p_values(self, estimates: Floats, errors: Floats) -> Floats:
        """Two-sided, against 0: one less the level at which `margins` just reach it."""
        # With no error at all, an estimate is either exactly 0 or certainly not.
        size = np.divide(
            np.abs(estimates), errors, out=np.where(estimates == 0, 0.0, np.inf), where=errors > 0
        )
        skew, jump = -np.sign(estimates) * self._believed_skew, np.where(estimates > 0, self.down, self.up)
        with np.errstate(all="ignore"):
            skew = np.fmin(skew, WIDEST_PRODUCT / size)
            halls = size - skew * size**2 / 3 + skew**2 * size**3 / 27 - skew / 6
            cut = np.maximum(0, np.fmin(size, halls))
            return np.fmax(
                2 * np.where(np.isinf(self.df), ndtr(-cut), stdtr(self.df, -cut)), np.exp(-size / jump)
            )

    @property
    def _believed_skew(self) -> Floats:
        return SKEW_ALLOWANCE * np.sign(self.skew) * np.maximum(0, np.abs(self.skew) - self.skew_by_chance)

    def _cut(self, level: float) -> Floats:
        tail = (1 - level) / 2
        return -np.where(np.isinf(self.df), ndtri(tail), stdtrit(self.df, tail))

    def _with_unseen(self, level: float, below: Floats, above: Floats) -> tuple[Floats, Floats]:
        """The rule of three: a sample misses all of three expected surprises in 5% of cases."""
        missed = -np.log1p(-level)
        return np.maximum(below, missed * self.down), np.maximum(above, missed * self.up)


def critical_value(level: float, df: float | None) -> float:
    tail = (1 - level) / 2
    return -float(ndtri(tail) if df is None else stdtrit(df, tail))


def _hall_margin(cut: Floats, skew: Floats) -> Floats:
    """Above the estimate. Hall's (1992) t + γt²/3 + γ²t³/27 + γ/6 is nearly free of skew; this inverts it."""
    skew = np.minimum(skew, np.sqrt(9 * cut**2 + 1.5 * WIDEST_PRODUCT) - 3 * cut)
    reach = cut + skew / 6
    root = np.cbrt(1 - skew * reach)
    return 3 * reach / (1 + root + root**2)
