"""Solving an estimating equation for one group of rows, with the helpers' correction and the intervals.

An estimate solves Σ wψ + λ(Σ_pool g − Σ wg) = 0, where ψ is a row's influence and g what its outlook expects
of ψ. The bracket averages 0 whatever the outlook is.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import ClassVar, NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from fewlabels.learning.outlook import Outlook
from fewlabels.solving.blend import FEWEST_TO_JUDGE, best_blend
from fewlabels.solving.figures import Figures, figures_of, row_scales
from fewlabels.solving.influences import Influences
from fewlabels.stats.arrays import Floats, Integers

# From any rows' y and cells to ψ, (n, k), such that the estimates are off by about its weighted mean.
Influence = Callable[[Floats, Floats], Floats]

# The guesses at large rows, where a sample has too few of them, may all be off one way by so many spreads.
SHARED_MISS = 1.5


class Solution(NamedTuple):
    # (k,), NaN where the rows give none.
    estimates: Floats
    influence: Influence


def mean_of(
    function: Callable[[Floats, Floats], Floats], y: Floats, cells: Floats, weights: Floats
) -> Solution:
    """Of any function of a row's y and cells that gives (n, k)."""
    means = weights @ function(y, cells) / weights.sum()
    return Solution(means, lambda y, cells: function(y, cells) - means)


class Equation(Protocol):
    # How many points of a row's outlook give the expected ψ: 1 if it is linear in y, and None for all.
    points: ClassVar[int | None]
    # Whether its estimates are parts of one whole, such as shares or a difference. They then share one λ.
    adds_up: ClassVar[bool]

    def solve(self, y: Floats, cells: Floats, weights: Floats) -> Solution:
        """For y of shape (n, d), with a column for each class. Guessed rows may have weights below 0."""


@dataclass(frozen=True)
class Foresight:
    """A group's rows that are measured or guessed at, as `solving/tally.py` counts them."""

    cells: Floats
    outlook: Outlook
    counts: Floats
    variances: Floats
    # The places of the measured ones.
    measured: Integers


def as_rows(outlook: Outlook, cells: Floats, counts: Floats) -> tuple[Floats, Floats, Floats]:
    """y, cells and weights of a row for each reading that each row may have."""
    weights = (counts[:, None] * outlook.chances).ravel()
    y, kept = outlook.values.reshape(len(weights), -1), np.flatnonzero(weights)
    return y[kept], cells[kept // outlook.chances.shape[1]], weights[kept]


@dataclass(frozen=True)
class Group:
    """At least two measured rows."""

    cells: Floats
    weights: Floats
    # How many rows they stand for, and the variance of that number; None if it is not known.
    size: tuple[float, float] | None
    # What the measure allows.
    bounds: tuple[float, float]
    # From y to other readings that rows like these may have, of which the sample showed none.
    surprises: Callable[[Floats], list[Floats]]
    level: float
    of_population: bool
    # From 0, for rows that share noise.
    clusters: Integers | None
    foresight: Foresight | None
    # The cells of the unmeasured rows that they stand for, and how many rows each counts as.
    unmeasured: Callable[[], tuple[Floats, Floats]]

    def figures(self, equation: Equation, y: Floats, bounds: ArrayLike) -> list[Figures | None]:
        """For each estimate. `bounds` are a pair, or a pair for each."""
        plain, unsampled = equation.solve(y, self.cells, self.weights), 1 - 1 / np.maximum(self.weights, 1)
        known = np.isfinite(plain.estimates)
        found: list[Figures | None] = [None] * len(known)
        if not (self.of_population or unsampled.any()):
            return [
                Figures(value, 0.0, value, value) if np.isfinite(value) else None
                for value in plain.estimates.tolist()
            ]
        if not known.any():
            return found
        stakes = self.weights * np.sqrt(unsampled)
        helped = (
            self._helped(equation, y, plain, stakes) if np.count_nonzero(stakes) >= FEWEST_TO_JUDGE else {}
        )
        moves = cache(partial(self._moves, equation, y))
        unshown = self.foresight and cache(partial(self._unshown, equation, self.foresight))
        for at in np.flatnonzero(known).tolist():
            one = helped.get(at) or _Helped(plain, plain.estimates[at], 0.0, None, 0.0, 1.0)
            influence, changes, guesses, spreads = (part[..., [at]] for part in moves(one.solution.influence))
            scales = one.scale * row_scales(self.weights)[:, None]
            own = scales * influence
            left = own if one.foretold is None else own - scales * one.foretold
            # A sample that happens to hold few surprises is not believed over the outlook.
            expected = scales**2 * (spreads + ((1 - one.trust) * guesses) ** 2)
            shortfall = max(0.0, float(unsampled @ (expected - left**2)[:, 0]))
            low, high = np.broadcast_to(bounds, (len(known), 2))[at].tolist()
            # Not for shares, which have no long tail, nor coefficients, whose ψ tells little of size.
            if unshown and equation.adds_up and math.isinf(high):
                shortfall += float(unshown(one.solution.influence)[at]) ** 2
            influences = Influences(
                own,
                left,
                unsampled,
                scales[:, :, None] * changes,
                plausibility=1.0 * (changes[:, :, 0] != 0),
                reversible=False,
                of_population=self.of_population,
                others=np.array([[one.scatter], [math.sqrt(shortfall)]]),
            )
            estimate = float(np.clip(one.estimate, low, high))
            rest = self.weights, self.clusters, (low, high), self.level
            figures = figures_of(estimate, influences, *rest)
            if shortfall and math.isinf(high):
                # More variance makes a long tail look less skewed, which must not shorten its side.
                seen = replace(influences, others=np.array([[one.scatter]]))
                figures = figures.spanning(figures_of(estimate, seen, *rest))
            found[at] = figures._replace(trust=one.trust)
        return found

    def _moves(self, equation: Equation, y: Floats, influence: Influence) -> tuple[Floats, ...]:
        """The measured rows' ψ, its change under each surprise, and its mean and variance in the outlook."""
        own = influence(y, self.cells)
        changes = np.stack([influence(other, self.cells) - own for other in self.surprises(y)], axis=1)
        if not self.foresight:
            return own, changes, 0 * own, 0 * own
        outlook = self.foresight.outlook[self.foresight.measured]
        return own, changes, *outlook.moments(lambda y: influence(y, self.cells), equation.points)

    def _unshown(self, equation: Equation, foresight: Foresight, influence: Influence) -> Floats:
        """(k,): the error of a sum of amounts, where the pool's rows may vary more than the sample's."""
        counts, rows = foresight.counts, self.weights.sum() + foresight.counts.sum()
        _, variances = foresight.outlook.moments(lambda y: influence(y, foresight.cells), equation.points)
        spreads = np.sqrt(variances)
        usual = np.average(spreads[foresight.measured], axis=0, weights=self.weights)
        # Weights that add up to too few rows say nothing of which rows they lack.
        return SHARED_MISS * np.maximum(0, counts @ spreads - max(0, counts.sum()) * usual) / rows

    def with_guesses(
        self, equation: Equation, y: Floats, trust: float = 1.0
    ) -> tuple[Floats, Floats, Floats]:
        """y, cells and weights of the measured rows, and of guesses that bring the bracket in."""
        measured = y, self.cells, self.weights
        if not (self.foresight and trust):
            return measured
        guessed = as_rows(
            self.foresight.outlook.coarsened(equation.points),
            self.foresight.cells,
            trust * self.foresight.counts,
        )
        y, cells, weights = map(np.concatenate, zip(measured, guessed, strict=True))
        return y, cells, weights

    def _helped(self, equation: Equation, y: Floats, plain: Solution, stakes: Floats) -> dict[int, "_Helped"]:
        """Those that guesses help. Each is a step from the solution at λ = 1, or failing that at 0."""
        if not (foresight := self.foresight):
            return {}
        solution, start = equation.solve(*self.with_guesses(equation, y)), 1.0
        if not np.isfinite(solution.estimates[np.isfinite(plain.estimates)]).all():
            solution, start = plain, 0.0
        guesses = foresight.outlook.coarsened(equation.points).expected(
            lambda y: solution.influence(y, foresight.cells)
        )
        scores, measured = stakes[:, None] * solution.influence(y, self.cells), guesses[foresight.measured]
        brackets, scatters = foresight.counts @ guesses, np.sqrt(foresight.variances @ guesses**2)
        helped, known = {}, np.flatnonzero(np.isfinite(plain.estimates))
        guessed = stakes[:, None] * measured
        # Each figure counts by what the guesses leave of it, so one that they make exact stays so.
        units = np.linalg.norm(scores - guessed, axis=0) + 1e-6 * np.linalg.norm(scores, axis=0) + 1e-300
        for together in [known] if equation.adds_up else known[:, None]:
            parts = (
                part[..., together] / units[together]
                for part in (scores, guessed[:, None], scatters[None, None])
            )
            if not (blend := best_blend(*parts)):
                continue
            # The weights only estimate how many rows there are, and the guesses count them.
            trust = float(blend.shares[0])
            rows = self.weights.sum() + min(1, trust) * foresight.counts.sum()
            for at in together.tolist():
                estimate = solution.estimates[at] + (trust - start) * brackets[at] / rows
                foretold, scatter = blend.without_row * measured[:, [at]], trust * scatters[at] / rows
                helped[at] = _Helped(solution, estimate, trust, foretold, scatter, self.weights.sum() / rows)
        return helped


class _Helped(NamedTuple):
    solution: Solution
    estimate: float
    trust: float
    # (n, 1): what the helpers foretell of each row's influence.
    foretold: Floats | None
    # The error that guessing for only a subsample adds.
    scatter: float
    # The rows that the weights add up to, over those that the equation counts.
    scale: float
