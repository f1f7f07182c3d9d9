"""The pass of a random batch: score every row; bring back totals and the few rows that may be drawn."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar, Protocol

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from fewlabels.chunks.chunk import OpenChunk, Progress
from fewlabels.chunks.source import Source
from fewlabels.glm.scores import for_each_predictor, weighted_norms
from fewlabels.sampling.offer import Offer
from fewlabels.sampling.rules import Scoring
from fewlabels.sampling.steering import Curve, Steering
from fewlabels.stats.arrays import Floats, Integers
from fewlabels.stats.sampling import SparseUniforms


class RowScores(Protocol):
    # Whether a row that the study's model cannot use has no score.
    needs_model: ClassVar[bool]

    @property
    def columns(self) -> Sequence[str]:
        """Those that `of_rows` reads."""

    @property
    def cap(self) -> float:
        """No score is above it."""

    def of_chunk(self, chunk: OpenChunk, costs: Floats | None) -> NDArray[Any]: ...

    def of_rows(self, table: pa.Table, positions: Integers) -> Floats: ...

    def for_rule(self) -> dict[str, Any]: ...


@dataclass(frozen=True)
class Scorer:
    """s = √v · ‖M z‖. Dividing by √cost gives the least variance for a sum of money."""

    curve: Curve
    matrix: Floats
    per_cost: bool
    # Whether s goes by v and z alone, so that a row's length bounds it.
    is_bounded: ClassVar[bool] = True
    needs_model: ClassVar[bool] = True

    @property
    def columns(self) -> Sequence[str]:
        return self.curve.pool.used_columns

    @property
    def cap(self) -> float:
        return math.inf

    def of_chunk(self, chunk: OpenChunk, costs: Floats | None) -> NDArray[Any]:
        squares = self.curve.sweep(chunk, self.matrix)[2]
        scores = np.sqrt(squares, out=squares)
        if self.per_cost and costs is not None:
            return scores / np.sqrt(np.where(costs > 0, costs, 1))
        return scores

    def of_sample(self, steering: Steering) -> Floats:
        squares = weighted_norms(steering.sample.z, steering.sample_variances, self.matrix)
        return np.sqrt(squares / steering.sample.costs if self.per_cost else squares)

    def of_rows(self, table: pa.Table, positions: Integers) -> Floats:
        """In float64, as the batch's rule will give them."""
        return self.exact.scores(table)

    def for_rule(self) -> dict[str, Any]:
        return {"scoring": self.exact.to_json()}

    @property
    def exact(self) -> Scoring:
        curve, basis = self.curve, self.curve.basis
        matrix = self.matrix @ for_each_predictor(curve.family, basis.from_centred)
        return Scoring(
            curve.pool.encoding,
            curve.family,
            curve.coefficients,
            curve.highest_eta,
            basis.centre,
            matrix,
            curve.pool.frame.cost if self.per_cost else None,
        )


@dataclass(frozen=True)
class Sieve:
    """Lets through the rows whose uniform number is below slope · s + floor."""

    slope: float
    floor: float


@dataclass(frozen=True)
class Sifted:
    # Over all rows on offer: their number, Σs, Σc and Σsc.
    rows: int
    total_score: float
    total_cost: float
    total_scored_cost: float
    # The rows that came through.
    positions: Integers
    uniforms: Floats
    scores: Floats
    costs: Floats


def row_uniforms(seed: int, expected_rows: float, pool_rows: int) -> SparseUniforms:
    # A power of two, so that the last digits of an estimate never change the numbers.
    return SparseUniforms(seed, min(1.0, 2.0 ** math.ceil(math.log2(8 * max(expected_rows, 16) / pool_rows))))


def sift(
    source: Source,
    offer: Offer,
    scorer: RowScores | None,
    uniforms: SparseUniforms,
    sieve: Sieve,
    progress: Progress,
) -> Sifted:
    """Without a scorer every score is 0, and no row is encoded."""
    parts = list(source.scan(partial(_sift_chunk, offer, scorer, uniforms, sieve), progress=progress))
    return Sifted(
        sum(part.rows for part in parts),
        sum(part.total_score for part in parts),
        sum(part.total_cost for part in parts),
        sum(part.total_scored_cost for part in parts),
        np.concatenate([part.positions for part in parts]),
        np.concatenate([part.uniforms for part in parts]),
        np.concatenate([part.scores for part in parts]),
        np.concatenate([part.costs for part in parts]),
    )


def _sift_chunk(
    offer: Offer, scorer: RowScores | None, uniforms: SparseUniforms, sieve: Sieve, chunk: OpenChunk
) -> Sifted:
    offered, costs = offer.in_chunk(chunk)
    scores = np.zeros(chunk.rows, dtype=np.float32) if scorer is None else scorer.of_chunk(chunk, costs)
    count = int(np.count_nonzero(offered))
    if offer.pool.faults and scorer and scorer.needs_model:
        scores[~offer.pool.in_chunk(chunk)] = 0
    if count < chunk.rows:
        scores[~offered] = 0
    rows, numbers = uniforms.below(chunk.start, scores, sieve.slope, sieve.floor)
    rows, numbers = rows[offered[rows]], numbers[offered[rows]]
    total = float(scores.sum())
    through = rows + chunk.start, numbers, scores[rows].astype(np.float64)
    if costs is None:
        return Sifted(count, total, count, total, *through, np.ones(len(rows)))
    return Sifted(count, total, float(costs.sum()), float(costs @ scores), *through, costs[rows])
