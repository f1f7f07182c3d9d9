"""The method `design`: the rows that do most for the criterion, given those measured and pending.

The relaxed problem is solved on a working set of rows. A pass then looks for rows that would gain more,
which both renews the working set and certifies a bound for the whole pool, until the two meet.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from fewlabels.chunks.chunk import Progress
from fewlabels.chunks.source import Source
from fewlabels.glm.design import assess, best_fill, relaxed_design
from fewlabels.glm.design_rounding import Aim, round_design, round_for_all
from fewlabels.glm.family import Family
from fewlabels.glm.scores import (
    gains,
    information,
    inverse_root,
    score_matrix,
    squared_norms,
    triangular_root,
)
from fewlabels.pool.basis import SLICE_ROWS
from fewlabels.pool.subsample import Part, Subsample, encoded_parts
from fewlabels.sampling.method import SteeredMethod, Task
from fewlabels.sampling.offer import Offer
from fewlabels.sampling.passes.shortlist import Candidates, Search, Shortlist, tie_breaks
from fewlabels.sampling.plan import RIDGE as PLAN_RIDGE
from fewlabels.sampling.plan import Plan
from fewlabels.sampling.request import Choice, DrawRequest, check_supply, once_each
from fewlabels.sampling.rules import make_rule
from fewlabels.sampling.steering import Steering
from fewlabels.sampling.targets import target_matrix
from fewlabels.stats.arrays import Floats, among_rising
from fewlabels.stats.sampling import BatchLimits

MOST_PASSES = 20
CLOSE_ENOUGH = 0.997
# A millionth of an average row keeps H invertible. It only lowers losses, so the bound stays valid.
RIDGE = 1e-6
# Gains come from float32, so the certificate gives away more than their error.
ROUNDING_ALLOWANCE = 1e-4
SEED_ROWS = 1000
# A forecast's subsample is given the shortlist that a design of this many rows would start from.
LEADING_ROWS = 2000


@dataclass(frozen=True)
class _Problem:
    """In coordinates where Φ = I; `root` takes a candidate's √v · z there."""

    search: Search
    root: Floats
    known: Floats
    target: Floats | None

    def given(self, ridge: float = RIDGE) -> Floats:
        return self.known + ridge * np.eye(len(self.known))

    def rows(self, candidates: Candidates) -> Floats:
        return candidates.rows @ self.root.T


class Design(SteeredMethod):
    name = "design"
    reads_pending = True
    meaning = "the most precise if the model is right"
    account = "chosen, not at random, as an optimal design given the rows in hand"
    random = False
    needs_trust = "its rows are not drawn at random, so they can stand for no others"
    criteria = ("A", "L", "D")

    def lacks(self, family: Family) -> str | None:
        if family.predictors == 1:
            return None
        return f"Method design is not available in a {family.name} study. Use method sample."

    def steer(self, task: Task, steering: Steering) -> Choice:
        def stage(number: int) -> Progress:
            return task.meter.span(0.95 - 0.55 * 0.7**number, 0.95 - 0.55 * 0.7 ** (number + 1))

        return (_best_for_all if task.others else _best_rows)(task, steering, stage)

    def closing_notices(self, choice: Choice) -> tuple[str, ...]:
        too_few = "These rows are too few to estimate every term that matters, so no efficiency is given."
        return (too_few,) if choice.efficiency is None else ()

    def steering_to_plan(self, source: Source, steering: Steering, target: Floats) -> Steering:
        """A design takes the pool's very best rows, which a subsample mostly lacks, so a pass adds them."""
        curve, sample = steering.curve, steering.sample
        pool, excluded = curve.pool, curve.basis.excluded.positions
        if len(sample.positions) == pool.size - len(excluded):
            return steering
        search = Search(
            Offer(pool, excluded, for_model=True), curve, BatchLimits(rows=LEADING_ROWS), per_cost=False
        )
        leading = search.run(
            source, score_matrix(target, steering.phi), 0.0, lambda _: None
        ).candidates.positions
        positions = np.union1d(sample.positions, leading)
        weights = np.ones(len(positions))
        rest = ~np.isin(sample.positions, leading)
        weights[positions.searchsorted(sample.positions[rest])] = sample.weights[rest]
        parts = [slice(first, first + SLICE_ROWS) for first in range(0, len(positions), SLICE_ROWS)]

        def taken() -> Iterator[Part]:
            for at in parts:
                yield positions[at], weights[at], source.take(positions[at], pool.used_columns or None)

        sample = Subsample(**encoded_parts(pool, source, curve.basis, taken))
        return replace(steering, sample=sample, sample_variances=curve.variances(sample))

    def planned_chances(self, plan: Plan, size: float) -> Floats:
        chances = plan.random_chances(size, plan.rows)
        if size == 0:
            return chances
        # The best rows are among those that would gain most after a random batch of the same size.
        given = plan.known + PLAN_RIDGE * plan.phi
        after = assess(given + information(plan.rows, plan.free * chances), plan.target)
        order = np.argsort(-gains(plan.rows, after.gain_matrix) * (plan.free > 0))[
            : np.count_nonzero(plan.free)
        ]
        listed = order[: np.cumsum(plan.free[order]).searchsorted(3 * size) + 1000]
        counts = plan.free[listed]
        scaled = np.asarray(plan.rows[listed]) * np.sqrt(counts)[:, None]
        chances = np.zeros(len(plan.rows))
        chances[listed] = relaxed_design(scaled, counts, size, given, plan.target, tolerance=0.02)
        return chances


def _pose(task: Task, steering: Steering) -> _Problem:
    offer, history, request = task.offer, task.history, task.request
    curve, root = steering.curve, inverse_root(steering.phi)
    known = np.zeros_like(root)
    for table in (history.measured, history.pending):
        encoded = offer.pool.encode(table)
        weights = curve.variances(encoded) * encoded.eligible
        known += information(curve.basis.whiten(encoded.x) @ root.T, weights)
    target = None
    if request.criterion != "D":
        target = triangular_root(target_matrix(offer.pool, curve.basis, steering.phi, request) @ root.T)
    search = Search(replace(offer, for_model=True), curve, request.limits, per_cost=request.spend is not None)
    return _Problem(search, root, known, target)


def _best_for_all(task: Task, steering: Steering, stage: Callable[[int], Progress]) -> Choice:
    """The least sum of the responses' losses, each in units of the least that it could have alone.

    The candidates are those of each response's own design. The efficiency is against all those at once.
    """
    source, request, pool = task.source, task.request, task.pool
    steerings = [steering, *steering.others]
    problems = list(map(_pose, [task, *task.others], steerings))
    solved = [_solve_relaxed(source, *pair, request, stage) for pair in zip(problems, steerings, strict=True)]
    positions = np.unique(np.concatenate([working.positions for working, _, _ in solved]))
    weights = np.zeros(len(positions))
    for working, its_weights, _ in solved:
        weights[positions.searchsorted(working.positions)] += its_weights / len(solved)
    table = source.take(positions)
    order = np.argsort(tie_breaks(positions))
    order = order[(pool.encode(table).eligible & ~among_rising(positions, task.offer.withheld))[order]]
    positions, weights, table = positions[order], weights[order], table.take(order)
    aims = []
    for problem, (_, _, bound) in zip(problems, solved, strict=True):
        curve = problem.search.curve
        encoded = curve.pool.encode(table)
        rows = curve.basis.whiten(encoded.x) * np.sqrt(curve.variances(encoded) * encoded.eligible)[:, None]
        aims.append(Aim(rows @ problem.root.T, problem.given(), problem.target, bound))
    costs = pool.frame.costs(table)
    chosen = round_for_all(aims, weights, problems[0].search.prices(costs), costs, request.limits)
    chosen = chosen[: BatchLimits(cost=request.caps.cost).leading(costs[chosen])]
    own = [_efficiency(one, aim.rows[chosen], aim.unit) for one, aim in zip(problems, aims, strict=True)]
    efficiency = len(own) / sum(1 / one for one in own if one) if all(own) else None
    rule, chances = make_rule("design", pool, math.inf), np.full(len(chosen), np.nan)
    return Choice(positions[chosen], table.take(chosen), chances, once_each(chosen), rule, efficiency)


def _best_rows(task: Task, steering: Steering, stage: Callable[[int], Progress]) -> Choice:
    source, offer, request, problem = task.source, task.offer, task.request, _pose(task, steering)
    search, target = problem.search, problem.target
    working, weights, bound = _solve_relaxed(source, problem, steering, request, stage)
    rows, prices = problem.rows(working), search.prices(working.costs)
    chosen = round_design(rows, weights, problem.given(), target, prices, working.costs, request.limits)
    chosen = chosen[: BatchLimits(cost=request.caps.cost).leading(working.costs[chosen])]
    positions = working.positions[chosen]
    rule = make_rule("design", offer.pool, math.inf)
    efficiency = _efficiency(problem, rows[chosen], bound)
    probabilities = np.full(len(positions), np.nan)
    return Choice(positions, source.take(positions), probabilities, once_each(positions), rule, efficiency)


def _solve_relaxed(
    source: Source,
    problem: _Problem,
    steering: Steering,
    request: DrawRequest,
    stage: Callable[[int], Progress],
) -> tuple[Candidates, Floats, float]:
    """The working set, its weights, and a loss that no choice of rows from the whole pool can beat."""
    search, given = problem.search, problem.given()
    guides, guide_weights = _offered_sample(search.offer, steering)
    working = _spread_rows(guides, guide_weights, problem)
    weights = np.zeros(len(working.positions))
    budget = request.spend or request.limits.rows
    # To begin with, suppose that the budget went on average rows.
    average_rows = min(search.offer.pool.size, budget / search.prices(steering.sample.costs).mean())
    now = assess(given + average_rows * np.eye(len(given)), problem.target)
    bound = 0.0
    for number in range(MOST_PASSES):
        matrix = now.gain_matrix @ problem.root
        lowest_rate = _lowest_rate(search, guides, guide_weights, matrix)
        shortlist = search.run(source, matrix, lowest_rate, stage(number))
        check_supply(request, shortlist.rows)
        if lowest_rate and len(shortlist.rates) < (request.size or 1):  # The subsample misled.
            shortlist = search.run(source, matrix, 0.0, stage(number))
        budget = min(budget, shortlist.total_cost if search.per_cost else shortlist.rows)
        bound = max(bound, now.bound(given, _most_gain(search, shortlist, lowest_rate, budget)))
        if number and bound >= CLOSE_ENOUGH * now.loss:
            break
        working, weights = _renew(working, weights, shortlist.candidates)
        rows, prices = problem.rows(working), search.prices(working.costs)
        # While the working set still lacks good rows, it is not worth solving to the last digit.
        tolerance = min(0.02, max(1e-3, (1 - bound / now.loss) / 10)) if number else 0.02
        start = weights if number else None
        weights = relaxed_design(
            rows, prices, budget, given, problem.target, start=start, tolerance=tolerance
        )
        before, now = now, assess(given + information(rows, weights), problem.target)
        if number and abs(now.loss - before.loss) < 1e-9 * now.loss:
            break
    return working, weights, bound


def _offered_sample(offer: Offer, steering: Steering) -> tuple[Candidates, Floats]:
    sample = steering.sample
    rows = sample.z * np.sqrt(steering.sample_variances)[:, None]
    offered = offer.among(sample.positions, sample.costs)
    return Candidates(sample.positions, rows, sample.costs).select(offered), sample.weights[offered]


def _spread_rows(guides: Candidates, weights: Floats, problem: _Problem) -> Candidates:
    """Rows from every direction, since the leaders of one pass may all be alike."""
    leverages = squared_norms(problem.rows(guides)) * weights
    order = np.argsort(tie_breaks(guides.positions) / (leverages + 1e-300))
    return guides.select(order[: SEED_ROWS + 10 * len(problem.root)])


def _lowest_rate(search: Search, guides: Candidates, weights: Floats, matrix: Floats) -> float:
    """A rate that, to judge by the subsample, well over a shortlist of rows will reach."""
    rates = squared_norms(guides.rows @ matrix.T) / search.prices(guides.costs)
    order = np.argsort(-rates)
    place = int(1.2 * search.reach(guides.costs[order], weights[order])) + 16
    return float(rates[order[place]]) * (1 - 1e-3) if place < len(order) else 0.0


def _most_gain(search: Search, shortlist: Shortlist, lowest_rate: float, budget: float) -> float:
    prices = search.prices(shortlist.candidates.costs)
    gained = shortlist.rates * prices
    unlisted_rate = shortlist.rates[-1] if len(gained) else lowest_rate
    return float(gained @ best_fill(gained, prices, budget) + max(0, budget - prices.sum()) * unlisted_rate)


def _renew(working: Candidates, weights: Floats, leaders: Candidates) -> tuple[Candidates, Floats]:
    fresh = leaders.select(~np.isin(leaders.positions, working.positions))
    joined = working.join(fresh)
    order = np.argsort(tie_breaks(joined.positions))
    return joined.select(order), np.append(weights, np.zeros(len(fresh.positions)))[order]


def _efficiency(problem: _Problem, rows: Floats, bound: float) -> float | None:
    """None when the loss is infinite but for the ridge: the rows do not yet determine the target."""
    added = rows.T @ rows
    loss, bare = (assess(problem.given(ridge) + added, problem.target).loss for ridge in (RIDGE, RIDGE / 100))
    if bare > 1.005 * loss:
        return None
    # The loss is as good as linear in so small a ridge, so this is the loss without it.
    return min(1.0, bound / (bare + (bare - loss) / 99)) * (1 - ROUNDING_ALLOWANCE)


METHOD = Design()
