"""Scores for several responses at once: s² = Σ s_k² / mean(s_k²).

A weighted fit's summed variance is Σ s_k² / π, and mean(s_k²) is that of a simple random batch. So π ∝ s
gives the least sum of the responses' variances, each as a share of what a random batch would leave. No
response counts for more because of its units, its noise or its number of terms.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from fewlabels.chunks.chunk import OpenChunk
from fewlabels.chunks.source import Source
from fewlabels.sampling.passes.sifting import Scorer
from fewlabels.sampling.rules import JointScoring, Scoring
from fewlabels.sampling.steering import Steering
from fewlabels.stats.arrays import Floats
from fewlabels.tables import ROW_ID


@dataclass(frozen=True)
class JointScorer(Scorer):
    """The inherited fields are those of the response whose pool the rows are drawn from."""

    others: tuple[Scorer, ...] = ()
    # The others' summed squares, on that response's subsample.
    sample_squares: Floats | float = 0.0
    is_bounded = False

    @classmethod
    def of(cls, source: Source, scorers: Sequence[Scorer], steerings: Sequence[Steering]) -> Self:
        first, *others = map(_on_one_footing, scorers, steerings)
        rows = source.take(
            steerings[0].sample.positions, list({ROW_ID, *(name for one in others for name in one.columns)})
        )
        squares = sum(other.exact.scores(rows) ** 2 for other in others)
        return cls(first.curve, first.matrix, first.per_cost, tuple(others), squares)

    def of_chunk(self, chunk: OpenChunk, costs: Floats | None) -> NDArray[Any]:
        squares = super().of_chunk(chunk, costs) ** 2
        for other in self.others:
            squares += np.where(other.curve.pool.in_chunk(chunk), other.of_chunk(chunk, costs) ** 2, 0)
        return np.sqrt(squares)

    def of_sample(self, steering: Steering) -> Floats:
        return np.sqrt(super().of_sample(steering) ** 2 + self.sample_squares)

    @property
    def exact(self) -> Scoring:
        return JointScoring(**vars(super().exact), others=tuple(other.exact for other in self.others))


def _on_one_footing(scorer: Scorer, steering: Steering) -> Scorer:
    squares = replace(scorer, per_cost=False).of_sample(steering) ** 2
    return replace(
        scorer, matrix=scorer.matrix / np.sqrt(np.average(squares, weights=steering.sample.weights) or 1)
    )
