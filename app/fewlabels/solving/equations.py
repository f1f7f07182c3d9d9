"""Solving an estimating equation for one group of rows, with the helpers' correction and the intervals."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np
import pyarrow as pa

from fewlabels.solving.correction import find_correction
from fewlabels.solving.figures import Figures, figures_of, row_scales
from fewlabels.solving.foresight import Foresight, Guessed
from fewlabels.solving.influences import Influences
from fewlabels.stats.arrays import Floats, Integers


class Equation(Protocol):
    """For readings y of shape (n, d), with a column for each class, it gives d estimates."""

    def estimates(self, y: Floats, cells: pa.Table, weights: Floats) -> Floats: ...

    def influence(self, y: Floats, cells: pa.Table, estimates: Floats) -> Floats:
        """(n, d): ψ, such that the estimates are off by about its weighted mean. y may be a guess."""

    def bounds(self, of_readings: tuple[float, float]) -> tuple[float, float]: ...


class _Solved(NamedTuple):
    estimates: Floats
    # What the helpers foretell of each row's influence, and the error that guessing for a subsample adds.
    foretold: Floats | None
    scatter: Floats
    # The rows that the weights add up to, over those that the equation counts.
    scale: float


@dataclass(frozen=True)
class Group:
    """At least two measured rows."""

    positions: Integers
    weights: Floats
    # Of any rows that are measured or guessed at, by position.
    cells: Callable[[Integers], pa.Table]
    # What the measure allows, and (d,) how far off a row that was missed may read.
    bounds: tuple[float, float]
    surprises: Floats
    # From 0, for rows that share noise.
    clusters: Integers | None = None
    foresight: Foresight | None = None

    def figures(self, equation: Equation, y: Floats, level: float, *, of_population: bool) -> list[Figures]:
        cells, unsampled = self.cells(self.positions), 1 - 1 / np.maximum(self.weights, 1)
        estimates, foretold, scatter, scale = self._solve(
            equation, y, cells, self.weights * np.sqrt(unsampled)
        )
        if not (of_population or unsampled.any()):
            return [Figures(value, 0.0, value, value) for value in estimates.tolist()]
        influence, scales = equation.influence(y, cells, estimates), scale * row_scales(self.weights)[:, None]
        surprised = (np.clip(y + side * self.surprises, *self.bounds) for side in (-1, 1))
        changes = np.stack(
            [equation.influence(one, cells, estimates) - influence for one in surprised], axis=1
        )
        found, bounds = [], equation.bounds(self.bounds)
        for at, estimate in enumerate(estimates.tolist()):
            own = scales * influence[:, [at]]
            influences = Influences(
                own,
                own if foretold is None else own - scales * foretold[:, [at]],
                unsampled,
                scales[:, :, None] * changes[:, :, [at]],
                plausibility=1.0 * (changes[:, :, at] != 0),
                reversible=False,
                of_population=of_population,
                others=scatter[:, [at]],
            )
            found.append(figures_of(estimate, influences, self.weights, self.clusters, bounds, level))
        return found

    def _solve(self, equation: Equation, y: Floats, cells: pa.Table, stakes: Floats) -> _Solved:
        def guessed(rows: Guessed, estimates: Floats) -> Floats:
            theirs = self.cells(rows.positions)
            return np.stack(
                [equation.influence(one, theirs, estimates) for one in rows.guesses.swapaxes(0, 1)], axis=1
            )

        plain = equation.estimates(y, cells, self.weights)
        influence, same, foresight = equation.influence(y, cells, plain), np.eye(len(plain)), self.foresight
        found = foresight and find_correction(
            influence, stakes, foresight, lambda rows: guessed(rows, plain), same, same
        )
        if not (foresight and found):
            return _Solved(plain, None, influence[:0], 1.0)
        # The weights only estimate how many rows there are, and the guesses count them.
        excess = sum(part.counts.sum() for part in (foresight.measured, *foresight.others))
        rows = self.weights.sum() + min(1, found.blend.shares.sum()) * excess
        estimates = np.clip(plain + found.total / rows, *equation.bounds(self.bounds))
        foretold = np.einsum("nc,nck->nk", found.blend.without_row, guessed(foresight.measured, estimates))
        return _Solved(estimates, foretold, found.scatter / rows, self.weights.sum() / rows)
