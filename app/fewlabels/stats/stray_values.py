"""Values at the ends of a column that are unlikely to be measurements: codes for "missing", and slips.

Only distinct values are compared, so a code is found however many rows hold it.
"""

import re
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from fewlabels.stats.arrays import Flags, Floats, Integers

# Distinct values kept from each end.
DEPTH = 32
OUTERMOST = np.r_[:DEPTH, -DEPTH:0]
SAMPLE_STEP = 32

# Without the sign: 999, 9998, 999.9, 8888, and the limits of integer types.
LONG_CODE = re.compile(r"99+[5-9](\.9+|\.25)?|99\.9+|888+|777+|3276[78]|65535|214748364[78]")
SHORT_CODES = (99, -99, -88, -77, -9, -1)
# The gap that sets a code apart, as a share of the range of the other values.
LONG_CODE_GAP, REPEATED_CODE_GAP, SHORT_CODE_GAP = 0.5, 0.2, 1.0
REPEATS = 3

# Any other value must be this many times as far from the middle as the next, be this unlikely under a
# power law fitted to the values inside it, and be rare.
FAR_RATIO = 20
FAR_CHANCE = 1e-4
FAR_SHARE = 0.02
MOST_FAR_VALUES = 10


@dataclass(frozen=True)
class Ends:
    """A column's lowest and highest distinct values, rising, and how many of its `rows` hold each."""

    values: Floats
    counts: Integers
    rows: int

    @classmethod
    def of(cls, column: NDArray[Any], scale: float = 1.0) -> Self:
        """Of the column divided by `scale`. NaN is missing."""
        if column.dtype.kind == "f" and (missing := np.isnan(column)).any():
            column = column[~missing]
        # A sample's ends lie inside the column's, so the middle need not be sorted.
        sample, rows = np.sort(column[::SAMPLE_STEP]), len(column)
        if len(sample := sample[np.flatnonzero(sample[1:] != sample[:-1])]) > 2 * DEPTH:
            column = column.compress((column <= sample[DEPTH - 1]) | (column >= sample[-DEPTH]))
        values, counts = np.unique(column, return_counts=True)
        return cls._trimmed(values / scale, counts, rows)

    def join(self, *others: Self) -> Self:
        parts = (self, *others)
        values, places = np.unique(np.concatenate([one.values for one in parts]), return_inverse=True)
        counts = np.bincount(places, np.concatenate([one.counts for one in parts])).astype(np.int64)
        return self._trimmed(values, counts, sum(one.rows for one in parts))

    @classmethod
    def _trimmed(cls, values: Floats, counts: Integers, rows: int) -> Self:
        if len(values) <= 2 * DEPTH:
            return cls(values, counts, rows)
        return cls(values[OUTERMOST], counts[OUTERMOST], rows)


def stray_values(ends: Ends, *, only_codes: bool = False) -> Flags:
    """Which of `ends.values` are suspect."""
    stray = np.zeros(len(ends.values), dtype=bool)
    with np.errstate(all="ignore"):
        # A slip at one end stretches the range by which a code at the other is judged, so codes come twice.
        for count_strays in (_codes,) if only_codes else (_codes, _far_values, _codes):
            for side in (1, -1):
                inwards = np.flatnonzero(~stray)[::side]
                stray[inwards[: count_strays(ends.values[inwards], ends.counts[inwards], ends)]] = True
    return stray


def _is_long_code(value: float) -> bool:
    # Seven digits, so that 999.9 is known after a spell as a 32-bit float.
    return any(LONG_CODE.fullmatch(f"{abs(value):.{digits}g}") for digits in (7, 15))


def _leading_codes(values: Floats) -> int:
    others = (at for at, value in enumerate(values) if not (value in SHORT_CODES or _is_long_code(value)))
    return next(others, len(values))


def _codes(values: Floats, counts: Integers, ends: Ends) -> int:
    """How many of `values`, which run from one end inwards, are codes that stand apart."""
    leading = _leading_codes(values)
    others = values[leading : len(values) - _leading_codes(values[::-1])]
    if len(others) < 2:
        return 0
    spread = np.ptp(others)
    for at in reversed(range(leading)):
        code, gap = values[at], abs(values[at] - values[at + 1])
        if code == -1 and len(others) < 5:  # -1, 0 and 1 are levels.
            continue
        # The only negative value of a column of amounts needs no gap, however wide their range.
        if code <= -9 and values[at + 1] >= 0 and (code < -9 or counts[at] >= REPEATS):
            return at + 1
        share = REPEATED_CODE_GAP if counts[at] >= REPEATS else LONG_CODE_GAP
        # A short code must also be far for its size: 92, 95 and 99 are years.
        if gap >= (spread * share if _is_long_code(code) else max(spread * SHORT_CODE_GAP, abs(code) / 4)):
            return at + 1
    return 0


def _far_values(values: Floats, counts: Integers, ends: Ends) -> int:
    """How many of `values`, which run from one end inwards, lie beyond what the tail inside them explains.

    Under a power law, i · log(dᵢ / dᵢ₊₁) for the i-th largest distance d are independent exponentials of one
    mean. So one of them exceeds t times the sum of k others with the chance (1 + t)⁻ᵏ, whatever the power.
    """
    if len(values) < 10:
        return 0
    distances = (values - np.median(ends.values)) * np.sign(values[0] - values[-1])
    distances = distances[distances > 0]
    steps = np.log(distances[:-1] / distances[1:])
    spacings = steps * np.arange(1, len(distances))
    for at in reversed(range(min(MOST_FAR_VALUES, len(steps)))):
        if steps[at] < np.log(FAR_RATIO) or counts[: at + 1].sum() > max(1, FAR_SHARE * ends.rows):
            continue
        # The innermost distances say more about where the middle was put than about the tail.
        inside = spacings[at + 1 : 2 * len(spacings) // 3]
        if len(inside) and (1 + spacings[at] / inside.sum()) ** -len(inside) < FAR_CHANCE:
            return at + 1
    return 0
