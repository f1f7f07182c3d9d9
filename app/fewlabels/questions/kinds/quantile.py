"""The least reading at or below which a given share of the rows lies."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fewlabels.measures.readings import as_typed
from fewlabels.questions.kinds.share import Share
from fewlabels.questions.summary import Summary
from fewlabels.solving.equations import Group, Solution
from fewlabels.solving.figures import Figures
from fewlabels.stats.arrays import Floats
from fewlabels.stats.intervals import critical_value


@dataclass(frozen=True, kw_only=True)
class Quantile(Summary):
    share: float

    measures = ("number", "count")
    by_order = True
    unknown = "Too few readings lie beyond it to bound it, or they are only limits. Measure more rows."

    def title(self) -> str:
        return f"{'Median' if self.share == 0.5 else f'{self.share:g} quantile'} of {self.response}"

    def solve(self, y: Floats, cells: Floats, weights: Floats) -> Solution:
        """For the share above the quantile, whose precision decides the quantile's own."""
        return Share(above=_Curve.of(y, weights, y).at(self.share)).solve(y, cells, weights)

    def figures(self, group: Group, y: Floats) -> Sequence[Figures | None]:
        """Woodruff's interval: that of the share above the estimate, read off the readings' distribution."""
        readings = y[group.weights > 0]
        [first] = Share(above=_Curve.of(y, group.weights, readings).at(self.share)).figures(group, y)
        values, _, weights = group.with_guesses(self, y, first.trust if first else 0)
        curve = _Curve.of(values, weights, readings)
        estimate = min(curve.at(self.share), readings.max())
        [above] = Share(above=estimate).figures(group, y)
        # At the highest reading, the share above is 0 and shows no error, but the share below does.
        [below] = Share(below=estimate).figures(group, y)
        if not (above and below):
            return [None]
        lowest = self.share - max(above.estimate - above.ci_low, below.ci_high - below.estimate)
        highest = self.share + (above.ci_high - above.estimate)
        low, high = (
            curve.at(lowest) if lowest > 0 else group.bounds[0],
            min(curve.at(highest), group.bounds[1]),
        )
        if not math.isfinite(high - low):
            return [None]
        estimate, low, high = (as_typed(float(one)) for one in (estimate, low, high))
        error = (high - low) / (2 * critical_value(group.level, None))
        return [above._replace(estimate=estimate, std_error=error, ci_low=low, ci_high=high)]


@dataclass(frozen=True)
class _Curve:
    """Rising readings, and the share of the rows at or below each."""

    readings: Floats
    shares: Floats

    @classmethod
    def of(cls, y: Floats, weights: Floats, readings: Floats) -> "_Curve":
        readings = np.unique(readings)
        sums = np.bincount(readings.searchsorted(y.ravel()), weights, len(readings) + 1)[:-1].cumsum()
        # Guesses have weights below 0 too, and sorting makes the curve rise all the same.
        return cls(readings, np.sort(sums) / weights.sum())

    def at(self, share: float) -> float:
        return float(np.append(self.readings, np.inf)[self.shares.searchsorted(share - 1e-12)])


KINDS = {"quantile": Quantile}
