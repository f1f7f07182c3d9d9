"""The mean of the readings: for a yes or no its prevalence, and for classes the share of each."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from fewlabels.questions.summary import Summary
from fewlabels.stats.arrays import Floats


@dataclass(frozen=True, kw_only=True)
class Mean(Summary):
    def estimates(self, y: Floats, cells: pa.Table, weights: Floats) -> Floats:
        return np.average(y, axis=0, weights=weights)

    def influence(self, y: Floats, cells: pa.Table, estimates: Floats) -> Floats:
        return y - estimates

    def bounds(self, of_readings: tuple[float, float]) -> tuple[float, float]:
        return of_readings
