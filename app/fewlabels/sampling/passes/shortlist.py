"""The pass of `design`: find the rows that would gain most, per unit of budget, at a given design."""

from dataclasses import dataclass
from functools import partial
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from fewlabels.chunks.chunk import OpenChunk, Progress
from fewlabels.chunks.source import Source
from fewlabels.glm.scores import tile_rows
from fewlabels.sampling.offer import Offer
from fewlabels.sampling.steering import Curve
from fewlabels.stats.arrays import Floats, Integers
from fewlabels.stats.sampling import BatchLimits, hashed_uniforms

SPARE_ROWS = 500
TIE_SEED = 2


@dataclass(frozen=True)
class Candidates:
    positions: Integers
    # (m, r): √v · z.
    rows: NDArray[Any]
    costs: Floats

    def select(self, which: NDArray[Any]) -> Self:
        return type(self)(self.positions[which], self.rows[which], self.costs[which])

    def join(self, other: Self) -> Self:
        return type(self)(
            np.concatenate([self.positions, other.positions]),
            np.concatenate([self.rows, other.rows]),
            np.concatenate([self.costs, other.costs]),
        )


@dataclass(frozen=True)
class Shortlist:
    """The leading candidates, best first. No other row on offer has a rate above the last one's."""

    candidates: Candidates
    # Gain per unit of budget.
    rates: Floats
    # Over all rows on offer.
    rows: int
    total_cost: float


@dataclass(frozen=True)
class Search:
    offer: Offer
    curve: Curve
    limits: BatchLimits
    # Whether the budget is money; otherwise it is rows.
    per_cost: bool

    def prices(self, costs: Floats) -> Floats:
        return costs if self.per_cost else np.ones(len(costs))

    def reach(self, costs: Floats, weights: Floats | None = None) -> int:
        """How many rows, taken in order, make a shortlist: twice what the budget buys, and some."""
        counts = np.arange(1.0, len(costs) + 1) if weights is None else np.cumsum(weights)
        bought = self.limits.rows
        if self.per_cost:
            spent = np.cumsum(costs if weights is None else costs * weights)
            bought = min(bought, np.append(counts, np.inf)[spent.searchsorted(self.limits.cost)])
        return int(counts.searchsorted(2 * bought + SPARE_ROWS)) + 1

    def run(self, source: Source, matrix: Floats, lowest_rate: float, progress: Progress) -> Shortlist:
        """A row's gain is ‖matrix · √v z‖². Only rates from `lowest_rate` up are brought back."""
        parts = source.scan(partial(self._of_chunk, matrix, lowest_rate), progress=progress)
        merged = next(parts)
        for part in parts:
            rates = np.concatenate([merged.rates, part.rates])
            rows, total_cost = merged.rows + part.rows, merged.total_cost + part.total_cost
            merged = Shortlist(merged.candidates.join(part.candidates), rates, rows, total_cost)
            if len(rates) > 4 * min(self.limits.rows, 10_000) + 4 * SPARE_ROWS:
                merged = self._trim(merged)
        return self._trim(merged)

    def _of_chunk(self, matrix: Floats, lowest_rate: float, chunk: OpenChunk) -> Shortlist:
        offered, costs = self.offer.in_chunk(chunk)
        count = int(np.count_nonzero(offered))
        size = float(np.linalg.norm(matrix))
        tiles, variances, gains = self.curve.sweep(chunk, matrix / size)
        rates = gains / np.where(offered, costs, 1) if self.per_cost and costs is not None else gains
        rows = np.flatnonzero(offered & (rates >= lowest_rate / size**2))
        row_costs = np.ones(len(rows)) if costs is None else costs[rows]
        leading = self._leading(rows + chunk.start, rates[rows], row_costs)
        rows = rows[leading]
        scaled = self.curve.tiling.turned(tile_rows(tiles, rows)) * np.sqrt(variances[rows])[:, None]
        candidates = Candidates(rows + chunk.start, scaled, row_costs[leading])
        total_cost = count if costs is None else float(costs.sum())
        return Shortlist(candidates, rates[rows].astype(np.float64) * size**2, count, total_cost)

    def _trim(self, merged: Shortlist) -> Shortlist:
        leading = self._leading(merged.candidates.positions, merged.rates, merged.candidates.costs)
        return Shortlist(
            merged.candidates.select(leading), merged.rates[leading], merged.rows, merged.total_cost
        )

    def _leading(self, positions: Integers, rates: NDArray[Any], costs: Floats) -> Integers:
        order = np.lexsort((tie_breaks(positions), -rates))
        return order[: self.reach(costs[order])]


def tie_breaks(positions: Integers) -> Floats:
    """A fixed shuffle. A file's order may follow the response, so it must not decide among equal rows."""
    return hashed_uniforms(TIE_SEED, positions)
