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
    is_choice: bool = False

    @classmethod
    def of(cls, pool: Pool, history: History) -> Self:
        measure, y = pool.measure, history.responses
        if measure.classes:
            y = y.reshape(-1, len(measure.classes))
            return cls(y, y, (0, 1), 1, is_choice=True)
        if pool.frame.trials:
            shares = (y / read_numbers(history.measured[pool.frame.trials]))[:, None]
            return cls(shares, shares, (0, 1), 1)
        lowest, highest = (y, y) if y.ndim == 1 else y.T
        # A limit itself is not among the values that its reading may have.
        lowest, highest = (
            np.where(np.isfinite(a), np.nextafter(a, b), a) for a, b in ((lowest, highest), (highest, lowest))
        )
        bounds = measure.bounds
        if (y[np.isfinite(y)] >= 0).all() and (
            len(y) >= SHOW_AN_AMOUNT or y.ndim > 1 or pool.model.transform
        ):
            bounds = 0, bounds[1]
        return cls(
            np.maximum(lowest, bounds[0])[:, None],
            highest[:, None],
            bounds,
            measure.kind != "number",
            measure.is_choice,
        )

    @cached_property
    def middles(self) -> Floats:
        """An open end counts as the other one."""
        low, high = self.lowest, self.highest
        return np.where(np.isfinite(low), low, high) / 2 + np.where(np.isfinite(high), high, low) / 2

    def surprise(self, inside: Flags) -> float:
        """As a group's readings differ; failing that, as all readings do, or by the least step."""
        return (
            1.0
            if self.is_choice
            else _spread(self.middles[inside, 0]) or _spread(self.middles[:, 0]) or self.step
        )

    def others(self, size: float, y: Floats) -> list[Floats]:
        """What rows that read y might have read: each class, or so much more and less."""
        if self.is_choice:
            return [np.broadcast_to(one, y.shape) for one in np.eye(max(2, y.shape[1]))[:, -y.shape[1] :]]
        return [np.clip(np.nan_to_num(y) + side * size, *self.bounds) for side in (-1, 1)]


def _spread(values: Floats) -> float:
    return surprise_size(values, values - values.mean()) if len(values) else 0.0
