"""Questions that judge a column of predictions against the readings, alone or beside a second one."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from fewlabels.questions.known_rows import KnownRows
from fewlabels.questions.setting import Setting, invalid
from fewlabels.questions.summary import Summary
from fewlabels.solving.equations import Group, Solution
from fewlabels.solving.figures import Figures
from fewlabels.stats.arrays import Flags, Floats

ROUNDING = 1e-12
# What a figure divides by, such as the positives, is only estimated, and may be so many times too large.
LEEWAY = 2
# Of a figure's variance.
FLUKE_SHARE = 0.5


@dataclass(frozen=True, kw_only=True)
class Evaluation(Summary):
    prediction: str
    versus: str | None = None

    noun: ClassVar[str]
    limits: ClassVar[tuple[float, float]] = (0, 1)

    def __post_init__(self) -> None:
        if self.versus == self.prediction:
            raise invalid(f"'{self.versus}' cannot be compared with itself. Give another column as `versus`.")

    @abstractmethod
    def judge(self, y: Floats, predicted: Floats, weights: Floats) -> Solution:
        """As `solve`, for one column of predictions, (n, 1). The first figure sums up any others."""

    @abstractmethod
    def foretold(self, predicted: Floats, known: KnownRows, asked: Flags) -> Floats:
        """As `prior`, for one column of predictions, (n,)."""

    @property
    def columns(self) -> tuple[str, ...]:
        return (self.prediction, self.versus) if self.versus else (self.prediction,)

    def title(self) -> str:
        return f"{self.noun} of {' against '.join(self.columns)}"

    def solve(self, y: Floats, cells: Floats, weights: Floats) -> Solution:
        if not self.versus:
            return self.judge(y, cells, weights)
        first, second = (self.judge(y, cells[:, [at]], weights) for at in (0, 1))

        def paired(one: Floats, other: Floats) -> Floats:
            return np.stack([one[..., 0], other[..., 0], one[..., 0] - other[..., 0]], axis=-1)

        return Solution(
            paired(first.estimates, second.estimates),
            lambda y, cells: paired(first.influence(y, cells[:, :1]), second.influence(y, cells[:, 1:])),
        )

    def terms(self, setting: Setting) -> Sequence[str | None]:
        return (*self.columns, " - ".join(self.columns)) if self.versus else (None,)

    def main(self, setting: Setting) -> slice:
        return slice(2, 3) if self.versus else slice(1)

    def bounds(self, of_readings: tuple[float, float]) -> ArrayLike:
        low, high = self.limits
        return [self.limits, self.limits, (low - high, high - low)] if self.versus else self.limits

    def figures(self, group: Group, y: Floats) -> Sequence[Figures | None]:
        found = list(super().figures(group, y))
        bounds = np.broadcast_to(self.bounds(group.bounds), (len(found), 2))
        plain = self.solve(y, group.cells, group.weights)
        for at, ends in [*_extremes(group, plain, y).items(), *self._without_a_fluke(group, plain, y)]:
            if (one := found[at]) and np.isfinite(ends).all():
                found[at] = one.reaching(*np.clip(ends, *bounds[at]).tolist())
        return found

    def _without_a_fluke(self, group: Group, plain: Solution, y: Floats) -> Iterator[tuple[int, Floats]]:
        """Each figure that one heavy row carries, if that row stands for as few others as is believable.

        A ratio moves much further that way than its slope says.
        """
        stakes = group.weights * np.maximum(group.weights - 1, 0)
        variances = stakes[:, None] * plain.influence(y, group.cells) ** 2
        rows = variances.argmax(axis=0)
        is_carried = variances.max(axis=0) > FLUKE_SHARE * variances.sum(axis=0)
        for row in np.unique(rows[is_carried]).tolist():
            weights = group.weights.copy()
            weights[row] = 1 + (weights[row] - 1) * (1 - group.level) / 2
            estimates = self.solve(y, group.cells, weights).estimates
            yield from (
                (at, estimates[[at, at]]) for at in np.flatnonzero(is_carried & (rows == row)).tolist()
            )

    def prior(self, cells: Floats, known: KnownRows, asked: Flags) -> Floats | None:
        return np.mean([self.foretold(predicted, known, asked) for predicted in cells.T], axis=0)


def _extremes(group: Group, plain: Solution, y: Floats) -> dict[int, Floats]:
    """The least and the most that unmeasured rows could make of each figure that the sample is blind to.

    If no sampled row is predicted to be a yes, recall is 0 whatever they read, and so shows no error.
    """
    if not (sampled := group.weights > (0 if group.of_population else 1)).any():
        return {}
    y, cells = y[sampled], group.cells[sampled]
    own, others = plain.influence(y, cells), group.surprises(y)
    moves = np.max([np.abs(plain.influence(other, cells) - own).max(axis=0) for other in others], axis=0)
    if not len(blind := np.flatnonzero(moves <= ROUNDING * np.abs(others).max())):
        return {}
    readings, (cells, counts) = np.unique(np.concatenate(others), axis=0), group.unmeasured()
    possible = np.array(
        [
            plain.influence(np.tile(one, (len(cells), 1)), cells)[:, blind]
            for one in (readings if y.shape[1] > 1 else readings[[0, -1]])
        ]
    )
    beyond = possible - np.clip(possible, own[:, blind].min(axis=0), own[:, blind].max(axis=0))
    shifts = counts @ np.array([beyond.min(axis=0), beyond.max(axis=0)]) / group.weights.sum()
    return dict(zip(blind.tolist(), (plain.estimates[blind] + LEEWAY * shifts).T, strict=True))
