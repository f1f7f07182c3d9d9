"""Which rows a further batch would take, as a chance for each row of the pool's subsample."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fewlabels.glm.scores import ScaledRows, gains, score_matrix
from fewlabels.stats.arrays import Floats
from fewlabels.stats.sampling import inclusion_scale

# In units of an average row: it keeps H invertible while some term has no measured row.
RIDGE = 1e-9


@dataclass(frozen=True)
class Plan:
    """For m subsample rows in r whitened coordinates, under criterion A."""

    # The share of each chance that is spread evenly over the rows.
    uniform_share: float
    # (m, r): √v · z, with the v that a draw would use.
    rows: ScaledRows
    # (m,): how many free rows of the pool each stands for; 0 if it is measured, pending or barred.
    free: Floats
    # (r, r) each: Φ, and H of the measured and pending rows.
    phi: Floats
    known: Floats
    target: Floats

    def random_chances(self, size: float, rows: ScaledRows) -> Floats:
        """q for any rows √v · z in a random batch of `size`, as if they were free."""
        if size == 0:
            return np.zeros(len(rows))
        single = self._own_single if rows is self.rows else self._single(self._scores(rows))
        scale = inclusion_scale(self._own_single, self.free, 1.0, size)
        return np.minimum(1, min(scale, 1e300) * single)

    @cached_property
    def _matrix(self) -> Floats:
        return score_matrix(self.target, self.phi)

    @cached_property
    def _own_scores(self) -> Floats:
        return self._scores(self.rows)

    @cached_property
    def _own_single(self) -> Floats:
        return self._single(self._own_scores)

    def _scores(self, rows: ScaledRows) -> Floats:
        return np.sqrt(gains(rows, self._matrix))

    def _single(self, scores: Floats) -> Floats:
        total = self.free @ self._own_scores
        uniform = 1.0 if total == 0 else self.uniform_share
        return (1 - uniform) * scores / (total or 1) + uniform / self.free.sum()
