"""The mean of the readings: for a yes or no its prevalence, and for classes the share of each."""

from collections.abc import Sequence
from dataclasses import dataclass

from numpy.typing import ArrayLike

from fewlabels.questions.setting import Setting
from fewlabels.questions.summary import Summary
from fewlabels.solving.equations import Solution, mean_of
from fewlabels.stats.arrays import Floats


@dataclass(frozen=True, kw_only=True)
class Mean(Summary):
    points = 1

    def title(self) -> str:
        return f"Mean of {self.response}"

    def solve(self, y: Floats, cells: Floats, weights: Floats) -> Solution:
        return mean_of(lambda y, cells: y, y, cells, weights)

    def terms(self, setting: Setting) -> Sequence[str | None]:
        return setting.measure.classes or (None,)

    def bounds(self, of_readings: tuple[float, float]) -> ArrayLike:
        return of_readings


KINDS = {"mean": Mean}
