"""Which rows a further batch would take, as a chance for each row of the pool's subsample."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fewlabels.chunks.source import Source
from fewlabels.drawing.distinct_rows import UNIFORM_SHARE
from fewlabels.drawing.passes.shortlist import Search
from fewlabels.drawing.steering import Outlook
from fewlabels.pool.blocks import Offer, row_costs
from fewlabels.pool.subsample import Subsample
from fewlabels.stats.arrays import Floats
from fewlabels.stats.design import assess, relaxed_design
from fewlabels.stats.sampling import Limits, inclusion_scale
from fewlabels.stats.scores import information, score_matrix, squared_norms

# In units of an average row: it keeps H invertible while some term has no measured row.
RIDGE = 1e-9
# The subsample is given the shortlist that a design of this many rows would start from.
LEADING_ROWS = 2000


@dataclass(frozen=True)
class Plan:
    """For m subsample rows in r whitened coordinates, under criterion A."""

    method: str
    # (m, r): √v · z, with the v that a draw would use.
    rows: Floats
    # (m,): how many free rows of the pool each stands for; 0 if it is measured, pending or barred.
    free: Floats
    # (r, r) each: Φ, and H of the measured and pending rows.
    phi: Floats
    known: Floats
    target: Floats

    def random_chances(self, size: float, rows: Floats) -> Floats:
        """q for any rows √v · z in a random batch of `size`, as if they were free."""
        if size == 0:
            return np.zeros(len(rows))
        single = self._own_single if rows is self.rows else self._single(self._scores(rows))
        scale = inclusion_scale(self._own_single, self.free, 1.0, size)
        return np.minimum(1, min(scale, 1e300) * single)

    def chances(self, size: float) -> Floats:
        """q for the subsample's rows under the plan's own method."""
        chances = self.random_chances(size, self.rows)
        if self.method != "design" or size == 0:
            return chances
        # The best rows are among those that would gain most after a random batch of the same size.
        given = self.known + RIDGE * self.phi
        after = assess(given + information(self.rows, self.free * chances), self.target)
        order = np.argsort(-after.gains(self.rows) * (self.free > 0))[: np.count_nonzero(self.free)]
        listed = order[: np.cumsum(self.free[order]).searchsorted(3 * size) + 1000]
        counts = self.free[listed]
        scaled = self.rows[listed] * np.sqrt(counts)[:, None]
        chances = np.zeros(len(self.rows))
        chances[listed] = relaxed_design(scaled, counts, size, given, self.target, tolerance=0.02)
        return chances

    @cached_property
    def _matrix(self) -> Floats:
        return score_matrix(self.target, self.phi)

    @cached_property
    def _own_scores(self) -> Floats:
        return self._scores(self.rows)

    @cached_property
    def _own_single(self) -> Floats:
        return self._single(self._own_scores)

    def _scores(self, rows: Floats) -> Floats:
        return np.sqrt(squared_norms(rows @ self._matrix.T))

    def _single(self, scores: Floats) -> Floats:
        total = self.free @ self._own_scores
        uniform = 1.0 if total == 0 else 1e-9 if self.method == "osumc" else UNIFORM_SHARE
        return (1 - uniform) * scores / (total or 1) + uniform / self.free.sum()


def with_leading_rows(source: Source, outlook: Outlook, target: Floats) -> Outlook:
    """A design takes the pool's very best rows, most of which a subsample lacks, so one pass adds them."""
    curve, sample = outlook.curve, outlook.sample
    pool = curve.pool
    if len(sample.positions) == pool.rows:
        return outlook
    search = Search(Offer(pool, sample.positions[:0]), curve, Limits(rows=LEADING_ROWS), per_cost=False)
    leading = search.run(source, score_matrix(target, outlook.phi), 0.0, lambda _: None).candidates.positions
    positions = np.union1d(sample.positions, leading)
    weights = np.ones(len(positions))
    rest = ~np.isin(sample.positions, leading)
    weights[positions.searchsorted(sample.positions[rest])] = sample.weights[rest]
    table = source.take(positions)
    encoded = pool.encode(table)
    z, costs = curve.basis.whiten(encoded.x), row_costs(pool.model, table)
    sample = Subsample(positions, weights, encoded.x, z, encoded.offset, costs)
    return replace(outlook, sample=sample, sample_variances=curve.variances(sample.x, sample.offset))
