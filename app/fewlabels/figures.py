"""Figures in words, for pages, commands and the client alike."""

import math
import re
from typing import Literal, NamedTuple

MISSING = "–"

Scale = Literal["number", "share", "points", "ratio"]


def figure(value: float | None, digits: int = 3) -> str:
    """An estimate, to so many significant digits."""
    if value is None:
        return MISSING
    if value == 0:
        return "0"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    if not -4 <= int(exponent) < 7:
        return f"{mantissa}e{int(exponent)}".replace("-", "−")
    return f"{value:,.{max(0, digits - 1 - int(exponent))}f}".replace("-", "−")


def interval(low: float | None, high: float | None) -> str:
    """With more digits where three would make its ends look alike."""
    digits = next((n for n in range(3, 7) if figure(low, n - 1) != figure(high, n - 1)), 6)
    return f"{figure(low, digits)} to {figure(high, digits)}"


def round_figure(value: float) -> str:
    """A tick or a step, without trailing zeros."""
    return re.sub(r"\.?0*(?=e|$)", "", text, count=1) if "." in (text := figure(value)) else text


class Units(NamedTuple):
    """A `share` is written in percent, and the gap between two in `points`."""

    scale: Scale = "number"
    unit: str | None = None

    @property
    def factor(self) -> int:
        return 100 if self.scale in ("share", "points") else 1

    def worded(self, low: float, estimate: float, high: float) -> tuple[str, str]:
        """`71.2%` and `66.0% to 76.1%`, or `+3.1 points` and `−0.4 to +6.6`."""
        low, estimate, high = (self.factor * value for value in (low, estimate, high))
        # The decimals that give the interval's width two digits.
        places = 1 - math.floor(math.log10(high - low)) if low < high else 1
        first, middle, last = (self._written(value, places) for value in (low, estimate, high))
        return middle + self._suffix, f"{first} to {last}"

    def margin(self, half: float) -> str:
        """`±3 points`. For a ratio, `half` is of its logarithm."""
        if self.scale == "ratio":
            return f"±{round_figure(100 * math.expm1(min(half, 100)))}% of the ratio"
        suffix = " points" if self.scale == "share" else self._suffix
        text = f"±{round_figure(self.factor * half) if abs(half) < 1e6 else f'{half:,.0f}'}{suffix}"
        return "±1 point" if text == "±1 points" else text

    @property
    def _suffix(self) -> str:
        return " points" if self.scale == "points" else f" {self.unit}" if self.unit else ""

    def _written(self, value: float, places: int) -> str:
        if self.factor == 1:
            digits = places + 1 + math.floor(math.log10(abs(value) or 1))
            is_large = 1e6 <= abs(value) < 1e15
            return f"{value:,.0f}".replace("-", "−") if is_large else figure(value, min(max(3, digits), 9))
        places = min(max(1, places), 6)
        # Nearly all must not read as all, nor nearly none as none.
        while places < 4 and round(value, places) in (0, 100) and value not in (0, 100):
            places += 1
        if self.scale == "share":
            return f"{value:z.{places}f}%"
        return f"{value:+z.{places}f}".replace("-", "−")
