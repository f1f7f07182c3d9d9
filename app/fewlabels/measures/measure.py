"""The kinds of thing that a study can measure.

A row's response y sums up its readings, so that replicates never count as further rows. It is one number,
the two ends of a reading that has only limits, or the share of the readings that name each class.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import ClassVar, cast

import numpy as np

from fewlabels.measures.readings import Censored, Reading, between, mean_ends, written
from fewlabels.stats.arrays import Floats

# Past this, a float no longer holds every whole number.
LARGEST_COUNT = 2**53


@dataclass(frozen=True)
class Measure:
    # As pages speak of it.
    noun: str
    examples: str

    # What a technician writes down, which decides how it is read and what a worksheet's cell allows.
    kind: ClassVar[str] = "number"
    # The closed range of a mean of readings.
    bounds = (-math.inf, math.inf)
    takes_limits = False

    @property
    def classes(self) -> tuple[str, ...]:
        return ()

    @property
    def is_choice(self) -> bool:
        return self.kind in ("yes_no", "class")

    def fault(self, reading: Reading, trials: float | None = None) -> str | None:
        """Why this cannot be a reading of a row with so many trials, or None if it can."""
        if isinstance(reading, Censored):
            return (
                None
                if self.takes_limits
                else f"{reading} is only a limit, and only a linear study takes those"
            )
        if isinstance(reading, str):
            return f"{reading!r} is not a number"
        return (
            self._number_fault(reading, trials)
            if math.isfinite(reading)
            else f"{reading} is not a finite number"
        )

    def responses(self, rows: Sequence[Sequence[Reading]]) -> Floats:
        """y from each row's readings, none of which has a fault."""
        if any(isinstance(reading, Censored) for readings in rows for reading in readings):
            return np.array([mean_ends(readings) for readings in rows])
        return np.array([fmean(cast(Sequence[float], readings)) for readings in rows], dtype=np.float64)

    def reading_of(self, response: Floats) -> Reading | None:
        """One row of y as a reading, or None if no reading says the same."""
        return between(*np.resize(response, 2).tolist())

    def _number_fault(self, value: float, trials: float | None) -> str | None:
        return None


class Number(Measure):
    takes_limits = True


class Amount(Measure):
    bounds = (0.0, math.inf)

    def _number_fault(self, value: float, trials: float | None) -> str | None:
        return None if value > 0 else f"the response is an amount above 0, not {value:.15g}"


class Count(Measure):
    kind = "count"
    bounds = (0.0, math.inf)

    def _number_fault(self, value: float, trials: float | None) -> str | None:
        if value < 0 or value != int(value):
            return f"the response is a count (a whole number, 0 or more), not {value:.15g}"
        if trials is not None and value > trials:
            return f"{value:.15g} successes are more than the row's {trials:.15g} trials"
        return f"a count can be at most {LARGEST_COUNT}, not {value:.15g}" if value > LARGEST_COUNT else None


class YesNo(Measure):
    kind = "yes_no"
    bounds = (0.0, 1.0)

    def _number_fault(self, value: float, trials: float | None) -> str | None:
        return None if value in (0, 1) else f"a yes or no is 0 or 1, not {value:.15g}"


@dataclass(frozen=True)
class Classes(Measure):
    kind = "class"
    bounds = (0.0, 1.0)

    labels: tuple[str, ...] = ()

    @property
    def classes(self) -> tuple[str, ...]:
        return self.labels

    def fault(self, reading: Reading, trials: float | None = None) -> str | None:
        if written(reading) in self.labels:
            return None
        return f"{written(reading)!r} is not one of the classes {', '.join(map(repr, self.labels))}"

    def responses(self, rows: Sequence[Sequence[Reading]]) -> Floats:
        shares = np.zeros((len(rows), len(self.labels)))
        for row, readings in zip(shares, rows, strict=True):
            for reading in readings:
                row[self.labels.index(written(reading))] += 1
        return shares / shares.sum(axis=1, keepdims=True)

    def reading_of(self, response: Floats) -> Reading | None:
        return self.labels[int(response.argmax())] if response.max() == 1 else None
