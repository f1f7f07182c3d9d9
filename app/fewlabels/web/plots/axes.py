"""Axes, with round ticks. A plot holds its values and its axes, and its template places the marks."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple, Self

from fewlabels.figures import round_figure

MARGIN = 0.04
# The logarithm of about the largest float.
LARGEST_EXPONENT = 700
# Percent of the axis that one letter of a tick's label needs on a phone.
LETTER_SHARE = 2.6


class Tick(NamedTuple):
    at: float
    label: str


@dataclass(frozen=True)
class Axis:
    """`low` is drawn at `start`, and `high` at `end`: percentages, until a template gives it pixels."""

    low: float
    high: float
    start: float = 0
    end: float = 100

    @classmethod
    def around(cls, values: Iterable[float], start: float = 0, end: float = 100) -> Self:
        values = list(values)
        low, high = min(values), max(values)
        margin = MARGIN * (high - low) if high - low > 1e-12 * abs(high) else abs(high) / 10 or 1
        return cls(low - margin, high + margin, start, end)

    def place(self, value: float) -> float:
        return round(self.start + (value - self.low) / (self.high - self.low) * (self.end - self.start), 2)

    def between(self, start: float, end: float) -> Self:
        return replace(self, start=start, end=end)

    def ticks(self, most: int = 7) -> list[Tick]:
        values = round_values(self.low, self.high, most)
        return [Tick(self.place(value), label) for value, label in _labelled(values)]

    def ratio_ticks(self) -> list[Tick]:
        """For an axis of logarithms, labelled with the ratios that they stand for."""
        low, high = max(self.low, -LARGEST_EXPONENT), min(self.high, LARGEST_EXPONENT)
        if high - low < 1.7:
            ratios = round_values(math.exp(low), math.exp(high), 7)
        elif high - low < 6:
            ratios = [digit * 10.0**power for power in range(-3, 3) for digit in (1, 2, 5)]
        else:
            reach = (self.high - self.low) / math.log(10)
            powers = round_values(low / math.log(10), high / math.log(10), max(1, min(6, int(reach))))
            ratios = [10.0**power for power in powers] if reach < LARGEST_EXPONENT else [1.0]
        return [
            Tick(self.place(math.log(ratio)), label)
            for ratio, label in _labelled(ratios)
            if low <= math.log(ratio) <= high
        ]


def spaced(ticks: list[Tick], near: float) -> list[Tick]:
    """Every second tick, or fewer, where their labels would touch. The one nearest that place stays."""
    anchor = min(range(len(ticks)), key=lambda at: abs(ticks[at].at - near), default=0)
    for stride in range(1, len(ticks)):
        kept = ticks[anchor % stride :: stride]
        if all(
            after.at - before.at >= LETTER_SHARE * (1 + (len(before.label) + len(after.label)) / 2)
            for before, after in pairwise(kept)
        ):
            return kept
    return ticks[anchor : anchor + 1]


def _labelled(values: list[float]) -> list[tuple[float, str]]:
    """With every digit if three would round any of them."""
    is_short = all(math.isclose(float(f"{value:.3g}"), value, rel_tol=1e-13) for value in values)
    return [(value, round_figure(value) if is_short else f"{value:.13g}") for value in values]


def round_values(low: float, high: float, most: int) -> list[float]:
    """The multiples between the two of 1, 2 or 5 times a power of ten, in at most `most` steps."""
    least = (high - low) / most
    power = 10.0 ** math.floor(math.log10(least))
    step = next(digit * power for digit in (1, 2, 5, 10, 20) if digit * power >= least)
    return [count * step for count in range(math.ceil(low / step), math.floor(high / step) + 1)]
