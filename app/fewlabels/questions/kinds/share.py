"""The share of rows whose reading is above a limit, or below one."""

from dataclasses import dataclass

from numpy.typing import ArrayLike

from fewlabels.questions.setting import invalid
from fewlabels.questions.summary import Summary
from fewlabels.solving.equations import Solution, mean_of
from fewlabels.stats.arrays import Floats


@dataclass(frozen=True, kw_only=True)
class Share(Summary):
    above: float | None = None
    below: float | None = None

    measures = ("number", "count")
    by_order = True

    def __post_init__(self) -> None:
        if (self.above is None) == (self.below is None):
            raise invalid("A share needs one limit. Give either `above` or `below`.")

    def title(self) -> str:
        side = f"below {self.below:.15g}" if self.above is None else f"above {self.above:.15g}"
        return f"Share with {self.response} {side}"

    def solve(self, y: Floats, cells: Floats, weights: Floats) -> Solution:
        side, limit = (-1, self.below or 0) if self.above is None else (1, self.above)
        return mean_of(lambda y, cells: (side * y > side * limit).astype(float), y, cells, weights)

    def bounds(self, of_readings: tuple[float, float]) -> ArrayLike:
        return 0, 1


KINDS = {"share": Share}
