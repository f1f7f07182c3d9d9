"""The readings of the measured rows, as a summary takes them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from fewlabels.frame.faults import read_numbers
from fewlabels.pool.history import History
from fewlabels.pool.pool import Pool
from fewlabels.solving.influences import surprise_size
from fewlabels.stats.arrays import Flags, Floats

# So many readings with none below 0 show an amount, which cannot be negative.
SHOW_AN_AMOUNT = 10


@dataclass(frozen=True)
class Readings:
    """On the lab's scale. Successes count as their share of the trials."""

    # (n, d) each, with a column for each class. They differ where a reading is only a limit.
    lowest: Floats
    highest: Floats
    # What the measure allows, and its least step: 0 for a number.
    bounds: tuple[float, float]
    step: float

    @classmethod
    def of(cls, pool: Pool, history: History) -> Self:
        measure, y = pool.measure, history.responses
        if measure.classes:
            return cls(y, y, (0, 1), 1)
        if pool.frame.trials:
            shares = (y / read_numbers(history.measured[pool.frame.trials]))[:, None]
            return cls(shares, shares, (0, 1), 1)
        lowest, highest = (y, y) if y.ndim == 1 else y.T
        bounds = measure.bounds
        if (y[np.isfinite(y)] >= 0).all() and (
            len(y) >= SHOW_AN_AMOUNT or y.ndim > 1 or pool.model.transform
        ):
            bounds = 0, bounds[1]
        return cls(np.maximum(lowest, bounds[0])[:, None], highest[:, None], bounds, measure.kind != "number")

    @cached_property
    def middles(self) -> Floats:
        """An open end counts as the other one."""
        low, high = self.lowest, self.highest
        return np.where(np.isfinite(low), low, high) / 2 + np.where(np.isfinite(high), high, low) / 2

    def surprises(self, inside: Flags) -> Floats:
        """(d,): as a group's readings differ; failing that, as all readings do, or by the least step."""
        return np.array(
            [_spread(column[inside]) or _spread(column) or self.step for column in self.middles.T]
        )


def _spread(values: Floats) -> float:
    return surprise_size(values, values - values.mean())
