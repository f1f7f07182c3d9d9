"""Sampling with unequal probabilities. Each row has its own random number, so parts can be sifted apart."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fewlabels.stats.arrays import Flags, Floats, Integers

LOW_IN_STRETCH = 2048


@dataclass(frozen=True)
class BatchLimits:
    """The most that a batch may hold; either may be infinite."""

    rows: float = math.inf
    cost: float = math.inf

    def leading(self, costs: Floats) -> int:
        """How many rows fit when taken in order, stopping at the first that does not."""
        return int(min(self.rows, int(np.cumsum(costs).searchsorted(self.cost, side="right"))))


def hashed_uniforms(seed: int, positions: Integers) -> Floats:
    """Uniform on (0, 1), from seed and position alone: the SplitMix64 generator, skipped ahead."""
    bits = positions.astype(np.uint64) * np.uint64(0x9E3779B97F4A7C15) + np.uint64(seed)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return (((bits ^ (bits >> np.uint64(31))) >> np.uint64(12)) + 0.5) / 2**52


@dataclass(frozen=True)
class SparseUniforms:
    """An independent uniform number for every position, of which only the useful ones are ever computed.

    The positions whose number is below `cut` are drawn directly. Any other position is looked at only if
    its own limit is above `cut`.
    """

    seed: int
    cut: float
    # Positions are drawn by fixed stretches, so that it does not matter how they are split into parts.
    stretch: int = 65_536

    def lengthened(self) -> "SparseUniforms":
        """Other numbers, quicker to draw where few are low: each stretch takes a generator of its own."""
        return replace(self, stretch=max(self.stretch, round(LOW_IN_STRETCH / self.cut)))

    def below(self, start: int, scores: NDArray[Any], slope: float, floor: float) -> tuple[Integers, Floats]:
        """For positions from `start` on: the indices whose number is below slope · score + floor, with it."""
        if floor > self.cut:
            looked_at = np.ones(len(scores), dtype=bool)
        else:
            high = (self.cut - floor) / slope * (1 - 1e-6) if slope else math.inf
            looked_at = scores > min(high, float(np.finfo(scores.dtype).max))
        low = np.zeros(len(scores), dtype=bool)
        drawn = self.low(start, start + len(scores)) - start
        low[drawn] = looked_at[drawn] = True
        indices = looked_at.nonzero()[0]
        numbers = self.numbers(indices + start, low[indices])
        passed = numbers < slope * scores[indices].astype(np.float64) + floor
        return indices[passed], numbers[passed]

    def low(self, start: int, end: int) -> Integers:
        """The positions in that range whose number is below `cut`, rising."""
        parts = []
        for number in range(start // self.stretch, (end - 1) // self.stretch + 1):
            random = np.random.default_rng([self.seed, number])
            count = random.binomial(self.stretch, self.cut)
            parts.append(
                number * self.stretch + random.choice(self.stretch, count, replace=False, shuffle=False)
            )
        drawn = np.concatenate(parts)
        return np.sort(drawn[(drawn >= start) & (drawn < end)])

    def numbers(self, positions: Integers, is_low: Flags | bool) -> Floats:
        raw = hashed_uniforms(self.seed, positions)
        return np.where(is_low, self.cut * raw, self.cut + (1 - self.cut) * raw)


def calibrated_total(values: Floats, deviations: Floats, weights: Floats, rows: int) -> tuple[float, float]:
    """The regression estimate of a total over `rows` rows, and its standard error.

    The sample's rows were drawn independently, with chances 1 / weight. Each column of `deviations` is known
    to sum to 0 over all rows.
    """
    # By columns, along which NumPy's loops are long.
    design = np.vstack([np.ones(len(values)), deviations.T]).T
    weighted = design.T * weights
    coefficients = np.linalg.lstsq(weighted @ design, weighted @ values, rcond=1e-12)[0]
    residuals = values - design @ coefficients
    total = rows * coefficients[0] + weights @ residuals
    return float(total), math.sqrt((weights * (weights - 1)) @ residuals**2)


def inclusion_scale(probabilities: Floats, costs: Floats, expected_cost: float, budget: float) -> float:
    """τ with Σ c · min(1, τπ) = budget, or infinity if the budget pays for every row.

    `expected_cost` is Σ cπ over all rows. The arrays need only hold the rows whose τπ may reach 1.
    """
    certain = np.zeros(len(probabilities), dtype=bool)
    scale = budget / expected_cost
    while (newly := ~certain & (scale * probabilities >= 1)).any():
        certain |= newly
        rest = expected_cost - costs[certain] @ probabilities[certain]
        if rest <= 1e-12 * expected_cost:
            return math.inf
        scale = max(scale, (budget - costs[certain].sum()) / rest)
    return float(scale)


def pareto_ranks(uniforms: Floats, inclusions: Floats) -> Floats:
    """odds(u) / odds(q). If Σq = k, a row is among the k lowest with probability very near q (Rosén 1997)."""
    return uniforms / (1 - uniforms) * (1 - inclusions) / inclusions


def arrivals(uniforms: Floats, rates: Floats, horizon: float, random: np.random.Generator) -> Integers:
    """The indices of rows in order of arrival, when each arrives as a Poisson process until `horizon`.

    The sequence is independent draws with probability ∝ rate. Rows with u ≥ rate · horizon may be left out.
    """
    first = -np.log1p(-uniforms) / rates
    rows = np.flatnonzero(first < horizon)
    again = np.repeat(rows, random.poisson(rates[rows] * (horizon - first[rows])))
    times = np.concatenate([first[rows], random.uniform(first[again], horizon)])
    return np.concatenate([rows, again])[np.argsort(times, kind="stable")]


def ranks_within(groups: Integers, uniforms: Floats) -> Integers:
    """Each row's place, from 0, among the rows of its group in order of their numbers."""
    order = np.lexsort((uniforms, groups))
    ranks = np.empty(len(groups), dtype=np.int64)
    ranks[order] = np.arange(len(groups)) - groups[order].searchsorted(groups[order])
    return ranks


def equal_share(counts: Integers, size: int) -> float:
    """The share s with Σ min(count, s) = size: small groups give all they have, the others equally."""
    rising = np.sort(counts)
    shares = (size - np.cumsum(rising) + rising) / np.arange(len(rising), 0, -1)
    return float(shares.max(initial=0))
