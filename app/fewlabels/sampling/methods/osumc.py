"""The method of Wang, Wang and Xiong: draws with replacement, with π = s / Σs."""

import math
from dataclasses import replace

import numpy as np

from fewlabels.errors import PoolError
from fewlabels.sampling.method import SteeredMethod, Task
from fewlabels.sampling.passes.sifting import Sieve, row_uniforms, sift
from fewlabels.sampling.request import Choice
from fewlabels.sampling.rules import make_rule
from fewlabels.sampling.steering import Steering
from fewlabels.stats.sampling import BatchLimits, arrivals


class Osumc(SteeredMethod):
    name = "osumc"
    meaning = "draws with replacement, as published"
    account = "drawn at random with replacement, by the optimal probabilities of Wang, Wang and Xiong"
    needs_trust = "it may draw rows that are in hand, and leaves others next to no chance"
    with_replacement = True
    as_paper = True
    # It has none, but a forecast divides by chances.
    uniform_share = 1e-9

    def steer(self, task: Task, steering: Steering) -> Choice:
        return _draw(task, steering)


def _draw(task: Task, steering: Steering) -> Choice:
    """Measured and pending rows may be drawn too, and cost nothing more."""
    source, request, paid_for, scorer = task.source, task.request, task.paid_for, task.scorer(steering)
    offer = replace(
        task.offer, withheld=np.unique(task.history.barred_positions).astype(np.int64), highest_cost=math.inf
    )
    seed, progress = task.seed(np.sort(task.history.measured_positions)), task.meter.span(0.4, 0.9)
    size, sample = int(request.limits.rows), steering.sample
    uniforms = row_uniforms(seed, size, offer.pool.frame.size)
    expected = size + 6 * math.sqrt(size) + 12
    guessed_total = float(
        sample.weights @ (scorer.of_sample(steering) * offer.among(sample.positions, sample.costs))
    )
    slope = 1.3 * expected / (guessed_total or 1)
    while True:
        sifted = sift(source, offer, scorer, uniforms, Sieve(slope, 0), progress)
        if sifted.total_score == 0:
            cause = "is excluded, or outside the filter" if request.where else "is excluded"
            detail = f"Every row that could inform the fit {cause}. Restore some, or append rows."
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
    drawn = drawn[: BatchLimits(cost=request.caps.cost).leading(charges)]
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


METHOD = Osumc()
