"""The method `assisted`: as `sample`, with chances that follow the noise that the helpers leave."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray
from scipy.optimize import brentq

from fewlabels.chunks.chunk import OpenChunk
from fewlabels.chunks.source import Source
from fewlabels.glm.scores import ScaledRows
from fewlabels.learning.helpers import helper_sample
from fewlabels.learning.learner import lessons_from, rows_to_learn_from
from fewlabels.learning.noise import Following, Noise, noise_factors
from fewlabels.learning.noise_fitting import learn_noise
from fewlabels.pool.history import History
from fewlabels.sampling.distinct_rows import UNIFORM_SHARE
from fewlabels.sampling.method import Task
from fewlabels.sampling.methods.sample import Sample
from fewlabels.sampling.passes.capped import cap_for
from fewlabels.sampling.passes.sifting import Scorer
from fewlabels.sampling.plan import Plan
from fewlabels.sampling.steering import Steering
from fewlabels.stats.arrays import Floats, Integers
from fewlabels.stats.sampling import inclusion_scale

# The cut stops short of its optimum, since the scores are only estimates.
CUT_SHARE = 0.8


class Assisted(Sample):
    name = "assisted"
    meaning = "as safe as sample, and goes where the other columns say least"
    account = (
        "drawn at random without replacement, with higher chances for informative rows that the "
        "other columns predicted least well"
    )
    serves_several = False
    reads_helpers = True

    def scorer(self, task: Task, steering: Steering) -> Scorer:
        plain, sample, limits = task.scorer(steering), steering.sample, task.request.limits
        noise, factors = _find_noise(task.source, task.history, steering)
        scores = plain.of_sample(steering) * factors
        size = min(
            limits.rows, limits.cost / np.average(sample.costs, weights=sample.weights), task.pool.frame.size
        )
        # The cut weighs the whole pool's needs, which say nothing of a part that was asked for.
        cut = 0.0 if task.request.where else Spent.in_study(task.history).cut(scores, sample.weights, size)
        scores = np.maximum(0, scores - cut)
        following = Following(noise, cut, cap_for(task.pool, scores, sample.weights))
        return FollowingScorer(
            plain.curve, plain.matrix, plain.per_cost, following, np.minimum(scores, following.cap)
        )

    def own_plan(self, plan: Plan, source: Source, history: History, steering: Steering) -> Plan:
        noise, factors = _find_noise(source, history, steering)
        return FollowingPlan(
            **{field.name: getattr(plan, field.name) for field in fields(plan)},
            factors=factors,
            measured_factors=noise_factors(noise, history.measured, history.measured_positions),
            counts=steering.sample.weights,
            spent=Spent.in_study(history),
        )


def _find_noise(source: Source, history: History, steering: Steering) -> tuple[Noise | None, Floats]:
    """With its factors for the rows of the steering's subsample."""
    pool, positions, noise = steering.curve.pool, steering.sample.positions, None
    if (count := len(history.responses)) >= rows_to_learn_from(pool):
        helpers = helper_sample(pool, source, history)
        lessons = lessons_from(pool, history, helpers, history.measured_positions, np.ones(count))
        noise = learn_noise(lessons, helpers.features)
    if noise is None:
        return None, np.ones(len(positions))
    return noise, noise.factors(source.take(positions, noise.features.columns), positions)


@dataclass(frozen=True)
class Spent:
    """Rows measured or pending, by how they were drawn."""

    evenly: float
    by_score: float

    @classmethod
    def in_study(cls, history: History) -> "Spent":
        paid_for, evenly, by_score = (
            np.append(history.measured_positions, history.pending_positions),
            0.0,
            0.0,
        )
        for batch in history.batches:
            if (share := {"uniform": 1.0, "distinct": UNIFORM_SHARE}.get(batch.rule["scheme"])) is not None:
                rows = int(np.isin(batch.positions, paid_for).sum())
                evenly, by_score = evenly + share * rows, by_score + (1 - share) * rows
        return cls(evenly, by_score)

    def cut(self, scores: Floats, counts: Floats, size: float) -> float:
        """The score below which a row has had its due from the even draws alone.

        It is a row's chance over all batches that should follow its score. With q = max(even, τs) in all,
        what remains to be drawn goes by s − even / τ.
        """
        if not (total := counts @ scores) > 0 or size <= 0:
            return 0.0
        even = (self.evenly + UNIFORM_SHARE * size) / counts.sum()
        wanted, shares = self.by_score + (1 - UNIFORM_SHARE) * size, scores / total
        highest = 2 * (wanted + even * counts.sum())
        scale = brentq(lambda scale: counts @ np.maximum(scale * shares - even, 0) - wanted, 0, highest)
        return float(CUT_SHARE * even * total / scale)


@dataclass(frozen=True)
class FollowingScorer(Scorer):
    following: Following
    sample_scores: Floats
    is_bounded = False

    @property
    def columns(self) -> Sequence[str]:
        return [*super().columns, *self.following.columns]

    @property
    def cap(self) -> float:
        return self.following.cap

    def of_chunk(self, chunk: OpenChunk, costs: Floats | None) -> NDArray[Any]:
        positions = chunk.start + np.arange(chunk.rows)
        return self.following.scores(
            super().of_chunk(chunk, costs), chunk.select(self.following.columns), positions
        )

    def of_sample(self, steering: Steering) -> Floats:
        return self.sample_scores

    def of_rows(self, table: pa.Table, positions: Integers) -> Floats:
        return self.following.scores(super().of_rows(table, positions), table, positions)

    def for_rule(self) -> dict[str, Any]:
        return super().for_rule() | {"following": self.following.to_json()}


@dataclass(frozen=True)
class FollowingPlan(Plan):
    # √(σ² / v), for the plan's own rows and for the measured ones.
    factors: Floats
    measured_factors: Floats
    counts: Floats
    spent: Spent

    def random_chances(self, size: float, rows: ScaledRows) -> Floats:
        if size == 0:
            return np.zeros(len(rows))
        own = self._own_scores * self.factors
        asked = own if rows is self.rows else self._scores(rows) * self.measured_factors
        cut = self.spent.cut(own, self.counts, size)
        own, asked = np.maximum(0, own - cut), np.maximum(0, asked - cut)
        total = self.free @ own
        uniform = 1.0 if total == 0 else self.uniform_share
        slope, floor = (1 - uniform) / (total or 1), uniform / self.free.sum()
        scale = inclusion_scale(slope * own + floor, self.free, 1.0, size)
        return np.minimum(1, min(scale, 1e300) * (slope * asked + floor))


METHOD = Assisted()
