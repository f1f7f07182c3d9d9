"""Sifting a large pool by any scores, while scoring only a small part of it.

With a cap on the scores, no row can be drawn unless its random number is low. Only those rows are read.
They are also a random sample of the pool, many times the batch's size, which gives the totals.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from fewlabels.chunks.source import Source
from fewlabels.pool.lengths import LARGE_POOL_ROWS
from fewlabels.pool.pool import Pool
from fewlabels.sampling.offer import Offer
from fewlabels.sampling.passes.sifting import RowScores, Sieve, Sifted
from fewlabels.stats.arrays import Floats
from fewlabels.stats.sampling import SparseUniforms
from fewlabels.tables import ROW_ID

# The share by which a cap may raise the variance.
MOST_LOSS = 0.03
STEP = 0.8
# Reading single rows pays only while they are few.
MOST_SHARE_READ = 1 / 8
# So many tell the total of the scores to within about 1%.
FEWEST_READ = 16_384


def cap_for(pool: Pool, scores: Floats, counts: Floats) -> float:
    """On a large pool, the lowest that costs little. With chances by c, the variance goes as Σc · Σs²/c."""
    if pool.frame.size < LARGE_POOL_ROWS or not scores.any():
        return math.inf

    def loss(cap: float) -> float:
        variance = (counts @ np.minimum(scores, cap)) * (counts @ (scores * np.maximum(1, scores / cap)))
        return float(variance / (counts @ scores) ** 2 - 1)

    cap, mean = float(scores.max()), np.average(scores, weights=counts)
    while STEP * cap > mean and loss(STEP * cap) <= MOST_LOSS:
        cap *= STEP
    return cap


@dataclass
class CappedPass:
    source: Source
    offer: Offer
    scorer: RowScores
    cap: float
    # For a sieve that lets through more than the low numbers.
    whole: Callable[[SparseUniforms, Sieve], Sifted]
    _low: Sifted | None = field(default=None, init=False)

    def sift(self, uniforms: SparseUniforms, sieve: Sieve) -> Sifted:
        if sieve.slope * self.cap + sieve.floor > uniforms.cut:
            return self.whole(uniforms, sieve)
        low = self._low = self._low or self._read(uniforms)
        if len(low.positions) < FEWEST_READ / 4:
            # A narrow filter leaves too few to stand for its rows.
            return self.whole(uniforms, sieve)
        passed = low.uniforms < sieve.slope * low.scores + sieve.floor
        return replace(
            low, **{name: getattr(low, name)[passed] for name in ("positions", "uniforms", "scores", "costs")}
        )

    def _read(self, uniforms: SparseUniforms) -> Sifted:
        offer, frame = self.offer, self.offer.pool.frame
        positions = uniforms.low(0, self.source.rows)
        table = self.source.take(
            positions, list(dict.fromkeys([*offer.columns, *self.scorer.columns])) or [ROW_ID]
        )
        offered = offer.of_rows(table, positions)
        positions, table = positions[offered], table.filter(offered)
        scores, costs = self.scorer.of_rows(table, positions), frame.costs(table)
        each = self.source.rows / len(offered)
        totals = float(each * scores.sum()), float(each * costs.sum()), float(each * (costs @ scores))
        return Sifted(
            round(each * len(positions)), *totals, positions, uniforms.numbers(positions, True), scores, costs
        )
