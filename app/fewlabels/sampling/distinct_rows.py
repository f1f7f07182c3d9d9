"""Random batches of distinct rows: a simple pilot, and the methods `sample` and `poisson`.

A row's single-draw probability is π = 0.9 s / Σs + 0.1 / n, and it is included with probability
q = min(1, τπ), where τ makes the expected batch as large as its limits allow.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from fewlabels.chunks.chunk import Progress
from fewlabels.chunks.source import Source
from fewlabels.pool.lengths import LARGE_POOL_ROWS
from fewlabels.sampling.offer import Offer
from fewlabels.sampling.passes.bounded import BoundedPass
from fewlabels.sampling.passes.capped import FEWEST_READ, MOST_SHARE_READ, CappedPass
from fewlabels.sampling.passes.sifting import RowScores, Sieve, Sifted, row_uniforms, sift
from fewlabels.sampling.request import Choice, DrawRequest, check_supply, once_each
from fewlabels.sampling.rules import make_rule
from fewlabels.stats.arrays import Floats, Integers
from fewlabels.stats.sampling import BatchLimits, SparseUniforms, inclusion_scale, pareto_ranks

UNIFORM_SHARE = 0.1
# The sieve is set from the subsample before Σs is known. If that was too tight, the pass runs again.
GUESSING_ROOM = 1.3
# The bounded pass has its Σs from the subsample too.
BOUNDED_ROOM = 1.05

Sifter = Callable[[SparseUniforms, Sieve], Sifted]


@dataclass(frozen=True)
class _Chances:
    """π = slope · s + floor, and q = min(1, scale · π)."""

    slope: float
    floor: float
    scale: float

    def single(self, scores: Floats) -> Floats:
        return self.slope * scores + self.floor

    def inclusion(self, scores: Floats) -> Floats:
        return np.minimum(1, self.scale * self.single(scores))

    def sieve(self, margin: float) -> Sieve:
        return Sieve(margin * self.scale * self.slope, margin * self.scale * self.floor)


def simple_pilot(source: Source, offer: Offer, request: DrawRequest, seed: int, progress: Progress) -> Choice:
    # With no idea of the costs, a pilot sized by money starts small and learns them from its first pass.
    size = request.size or 1
    guess = _Chances(0, 1 / max(1, offer.pool.frame.size - len(offer.withheld)), size)
    sifter = partial(sift, source, offer, None, progress=progress)
    uniforms = row_uniforms(seed, guess.scale, offer.pool.frame.size)
    sifted, _, chosen = _choose(sifter, uniforms, request, guess, GUESSING_ROOM, independent=False)
    positions = sifted.positions[np.random.default_rng(seed).permutation(chosen)]
    rule = make_rule("uniform", offer.pool, offer.highest_cost, chance=len(positions) / sifted.rows)
    probabilities = np.full(len(positions), 1 / sifted.rows)
    return Choice(positions, source.take(positions), probabilities, once_each(positions), rule)


class Preview(NamedTuple):
    """The rows on offer in a subsample, from which the sieve is first set."""

    scores: Floats
    costs: Floats
    counts: Floats


def scored_batch(
    source: Source,
    offer: Offer,
    scorer: RowScores,
    preview: Preview,
    bounded: BoundedPass | None,
    request: DrawRequest,
    seed: int,
    progress: Progress,
    *,
    independent: bool,
) -> Choice:
    guess = _guess_chances(offer, preview, request.limits)
    sifter: Sifter = partial(sift, source, offer, scorer, progress=progress)
    take: Callable[[Integers], pa.Table] = source.take
    room = GUESSING_ROOM
    if bounded and bounded.is_tight(guess.sieve(_margin(guess) * BOUNDED_ROOM)):
        sifter, take, room = bounded.sift, bounded.take, BOUNDED_ROOM
    uniforms = row_uniforms(seed, guess.scale, offer.pool.frame.size)
    if cut := _capped_cut(source, guess, scorer.cap):
        sifter, uniforms = (
            CappedPass(source, offer, scorer, scorer.cap, sifter).sift,
            SparseUniforms(seed, cut),
        )
    # By the pool's size alone, so that the kind of pass never changes the batch.
    if offer.pool.frame.size >= LARGE_POOL_ROWS:
        uniforms = uniforms.lengthened()
    sifted, chances, chosen = _choose(sifter, uniforms, request, guess, room, independent)
    chosen = np.random.default_rng(seed).permutation(chosen)
    # Only independent draws can overshoot. Cutting a random order thins every row alike.
    fitting = request.caps.leading(sifted.costs[chosen]) if independent else len(chosen)
    positions = sifted.positions[chosen[:fitting]]
    rows = take(positions)
    line = chances.sieve(1)
    parameters = {"slope": line.slope, "floor": line.floor, "kept": fitting / len(chosen)}
    rule = make_rule("distinct", offer.pool, offer.highest_cost, **scorer.for_rule(), **parameters)
    probabilities = np.minimum(1, chances.single(scorer.of_rows(rows, positions)))
    return Choice(positions, rows, probabilities, once_each(positions), rule)


def _capped_cut(source: Source, guess: _Chances, cap: float) -> float | None:
    """The random number above which no row would be drawn, if that leaves few to read."""
    if cap == math.inf:
        return None
    sieve = guess.sieve(_margin(guess) * GUESSING_ROOM)
    # A power of two, so that the last digits of an estimate never change the numbers.
    cut = 2.0 ** math.ceil(math.log2(max(sieve.slope * cap + sieve.floor, FEWEST_READ / source.rows)))
    return cut if cut <= MOST_SHARE_READ else None


def _choose(
    sifter: Sifter,
    uniforms: SparseUniforms,
    request: DrawRequest,
    guess: _Chances,
    room: float,
    independent: bool,
) -> tuple[Sifted, _Chances, Integers]:
    """The chosen rows, as indices into the sifted ones. They do not depend on how the sieve was set."""
    margin = _margin(guess)
    sieve = guess.sieve(margin * room)
    while True:
        sifted = sifter(uniforms, sieve)
        check_supply(request, sifted.rows)
        chances = _calibrate(sifted, request.limits)
        needed, everything = chances.sieve(margin), len(sifted.positions) == sifted.rows
        if everything or (sieve.slope >= needed.slope and sieve.floor >= needed.floor):
            ranks = pareto_ranks(sifted.uniforms, chances.inclusion(sifted.scores))
            order = np.argsort(ranks, kind="stable")
            # A rank below 1 means u < q. An empty batch would be of no use, so the nearest row stands in.
            count = (
                max(1, int((ranks < 1).sum())) if independent else request.limits.leading(sifted.costs[order])
            )
            # Rows that the sieve held back all rank above the margin.
            if everything or (count < len(order) and ranks[order[count]] < margin):
                return sifted, chances, order[:count]
            margin *= 2
        sieve = chances.sieve(margin * room)


def _margin(guess: _Chances) -> float:
    """How far past its chance a row's number may lie, and the row still be needed to fill the batch."""
    return 1 + 6 / math.sqrt(max(guess.scale, 1)) + 12 / max(guess.scale, 1)


def _calibrate(sifted: Sifted, limits: BatchLimits, weights: Floats | float = 1.0) -> _Chances:
    scored_share = 1 - UNIFORM_SHARE if sifted.total_score > 0 else 0.0
    slope, floor = scored_share / (sifted.total_score or 1), (1 - scored_share) / sifted.rows
    single = slope * sifted.scores + floor
    # At this scale every row is certain.
    scale = (1 + 1e-9) / floor
    if limits.rows < sifted.rows:
        scale = min(scale, inclusion_scale(single, weights * np.ones(len(single)), 1.0, limits.rows))
    if limits.cost < sifted.total_cost:
        expected_cost = slope * sifted.total_scored_cost + floor * sifted.total_cost
        scale = min(scale, inclusion_scale(single, weights * sifted.costs, expected_cost, limits.cost))
    return _Chances(slope, floor, scale)


def _guess_chances(offer: Offer, preview: Preview, limits: BatchLimits) -> _Chances:
    scores, costs, weights = preview
    if not len(scores):
        return _Chances(0, 1 / offer.pool.frame.size, 1)
    estimate = Sifted(
        rows=round(weights.sum()),
        total_score=float(weights @ scores),
        total_cost=float(weights @ costs),
        total_scored_cost=float(weights @ (scores * costs)),
        positions=np.empty(0, dtype=np.int64),
        uniforms=np.empty(0),
        scores=scores,
        costs=costs,
    )
    return _calibrate(estimate, limits, weights)
