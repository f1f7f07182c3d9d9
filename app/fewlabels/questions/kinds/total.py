"""The sum of the readings: for a yes or no the number of yeses, and for classes the number of each."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fewlabels.questions.kinds.mean import Mean
from fewlabels.solving.equations import Group
from fewlabels.solving.figures import Figures
from fewlabels.stats.arrays import Floats
from fewlabels.stats.intervals import critical_value


@dataclass(frozen=True, kw_only=True)
class Total(Mean):
    unknown = (
        "A total needs every row to have had a chance. Draw and measure a batch that can reach them all."
    )

    def title(self) -> str:
        return f"Total of {self.response}"

    def unit(self, rows: int) -> float:
        return rows

    def figures(self, group: Group, y: Floats) -> Sequence[Figures | None]:
        """The mean times the rows. Where drawn rows proved unmeasurable, that number has an error too."""
        if group.size is None:
            return [None] * y.shape[1]
        (rows, variance), cut = group.size, critical_value(group.level, None)
        # The pool's total has what was measured in it, whatever the other rows read.
        least = rows * group.bounds[0] + np.zeros(y.shape[1])
        if math.isfinite(group.bounds[0]) and not group.of_population:
            least += np.sum(y - group.bounds[0], axis=0)

        def total(mean: Figures, least: float) -> Figures:
            added = abs(mean.estimate) * math.sqrt(variance)
            below, above = (
                math.hypot(rows * (end - mean.estimate), cut * added) for end in (mean.ci_low, mean.ci_high)
            )
            return mean._replace(
                estimate=(estimate := rows * mean.estimate),
                std_error=math.hypot(rows * mean.std_error, added),
                ci_low=estimate - below,
                ci_high=estimate + above,
            ).within(least, math.inf)

        return [mean and total(mean, float(least[at])) for at, mean in enumerate(super().figures(group, y))]


KINDS = {"total": Total}
