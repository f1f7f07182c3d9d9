"""The method of Wang, Wang and Xiong: draws with replacement, with π = s / Σs."""

import math

import numpy as np

from fewlabels.chunks.chunk import Progress
from fewlabels.chunks.source import Source
from fewlabels.drawing.passes.sifting import Scorer, Sieve, row_uniforms, sift
from fewlabels.drawing.request import Choice, DrawRequest
from fewlabels.drawing.steering import Outlook
from fewlabels.errors import PoolError
from fewlabels.pool.blocks import Offer
from fewlabels.pool.rules import make_rule
from fewlabels.stats.arrays import Integers
from fewlabels.stats.sampling import Limits, arrivals


def osumc_batch(
    source: Source,
    offer: Offer,
    outlook: Outlook,
    scorer: Scorer,
    request: DrawRequest,
    paid_for: Integers,
    seed: int,
    progress: Progress,
) -> Choice:
    """`paid_for` are the measured and pending rows, which may be drawn and cost nothing more."""
    size, sample = int(request.limits.rows), outlook.sample
    uniforms = row_uniforms(seed, size, offer.pool.rows)
    expected = size + 6 * math.sqrt(size) + 12
    guessed_total = float(
        sample.weights @ (scorer.of_sample(outlook) * offer.among(sample.positions, sample.costs))
    )
    slope = 1.3 * expected / (guessed_total or 1)
    while True:
        sifted = sift(source, offer, scorer, uniforms, Sieve(slope, 0), progress)
        if sifted.total_score == 0:
            detail = "Every row that could inform the fit is excluded. Restore some, or append rows."
            raise PoolError("pool_exhausted", detail)
        random = np.random.default_rng(seed)
        if slope * sifted.total_score >= expected:
            drawn = arrivals(sifted.uniforms, sifted.scores, expected / sifted.total_score, random)[:size]
            if len(drawn) == size:
                break
            expected *= 2
        slope = 1.3 * expected / sifted.total_score

    charges = np.zeros(size)
    first = np.unique(drawn, return_index=True)[1]
    charges[first] = sifted.costs[drawn[first]] * ~np.isin(sifted.positions[drawn[first]], paid_for)
    drawn = drawn[: Limits(cost=request.caps.cost).leading(charges)]
    if not len(drawn):
        detail = f"The first row drawn costs more than the {request.caps.cost:g} left. Use method sample."
        raise PoolError("limit_exceeded", detail)

    rows, draws = np.unique(drawn, return_counts=True)
    order = random.permutation(len(rows))
    positions, scoring, total = sifted.positions[rows[order]], scorer.exact, sifted.total_score
    table = source.take(positions)
    rule = make_rule(
        "replacement", offer.pool, math.inf, scoring=scoring.to_json(), total=total, draws=len(drawn)
    )
    return Choice(positions, table, np.minimum(1, scoring.scores(table) / total), draws[order], rule)
