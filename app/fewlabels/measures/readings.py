"""One reading: a number, a class's label, or only limits within which the number lies."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from decimal import Decimal
from statistics import fmean

import numpy as np


@dataclass(frozen=True, slots=True)
class Censored:
    """The value is less than `below` and more than `above`. With neither: a non-detect without a limit."""

    below: float | None = None
    above: float | None = None

    @property
    def lacks_limit(self) -> bool:
        return self.below is None and self.above is None

    def __str__(self) -> str:
        """Text that `tables.parse_censored` reads back exactly."""
        limits = ((">", self.above), ("<", self.below))
        parts = [sign + repr(float(limit)).removesuffix(".0") for sign, limit in limits if limit is not None]
        return " ".join(parts) or "ND"


Reading = float | str | Censored


def mean_ends(readings: Collection[Reading]) -> tuple[float, float]:
    """The mean of some readings lies between the means of their ends. An exact one is both of its ends."""
    lows, highs = zip(*map(_ends, readings), strict=True)
    return fmean(lows), fmean(highs)


def between(low: float, high: float) -> Reading | None:
    """None if neither end is finite."""
    limits = Censored(high if high < math.inf else None, low if low > -math.inf else None)
    return low if low == high else None if limits.lacks_limit else limits


def combined(readings: Collection[Reading]) -> Reading | None:
    """What a row's readings say together, or None if no one reading can say it."""
    if len(readings) == 1 or any(isinstance(one, str) for one in readings):
        return next(iter(readings)) if len(set(map(written, readings))) == 1 else None
    return between(*mean_ends(readings)) if readings else None


def gap(readings: Collection[Reading]) -> float:
    """How far apart numbers and limits must lie at the least. Different labels are endlessly far apart."""
    if any(isinstance(one, str) for one in readings):
        return 0.0 if len(set(map(written, readings))) == 1 else math.inf
    lows, highs = zip(*map(_ends, readings), strict=True)
    # As typed: 0.4 - 0.1 is a hair over 0.3 in binary.
    return max(0.0, float(Decimal(written(max(lows))) - Decimal(written(min(highs)))))


def as_typed(number: float) -> float:
    """Without the last digits that arithmetic or single precision adds, as in 4.837100000000006."""
    if number.is_integer() or float(f"{number:.13g}") == number:
        return number
    if float(rounded := f"{number:.14g}") == float(f"{number:.10g}"):
        return float(rounded)
    is_single = abs(number) < 1e38 and float(single := np.float32(number)) == number
    return float(str(single)) if is_single else number


def _ends(reading: Reading) -> tuple[float, float]:
    if not isinstance(reading, Censored):
        return float(reading), float(reading)
    above, below = reading.above, reading.below
    return -math.inf if above is None else above, math.inf if below is None else below


def written(reading: Reading) -> str:
    return str(reading) if isinstance(reading, str | Censored) else f"{reading:.15g}"
