"""Where a study's next rows do most for its questions, and what they would do for their margins.

A variance is Σ s²(1/q − 1) over the rows, so their chances q over all batches should follow s. Each batch
tops them up toward that.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import brentq

from fewlabels.frame.filters import matches
from fewlabels.learning.distilling import distil
from fewlabels.learning.noise import Following, noise_factors
from fewlabels.pool.history import History
from fewlabels.pool.pool import Pool
from fewlabels.questions.known_rows import KnownRows
from fewlabels.questions.question import Answer, Needs, Question
from fewlabels.sampling.aim import Aim, TreeScores
from fewlabels.sampling.chances.coverage import find_coverage
from fewlabels.sampling.distinct_rows import UNIFORM_SHARE, Preview
from fewlabels.sampling.passes.capped import cap_for
from fewlabels.sampling.request import DrawRequest
from fewlabels.stats.arrays import Floats, Integers, among_rising
from fewlabels.stats.intervals import critical_value
from fewlabels.stats.sampling import hashed_uniforms
from fewlabels.tables import ROW_ID

# So many rows of the subsample stand for it, the needy ones more often.
KEPT_ROWS = 6000
SEED = 3
# An interval allows for surprises that the sample may have missed, so rows where one would matter need a
# chance too. Any row is taken to surprise once in so many readings as there are, times this,
SURPRISES = 1.0
# but those chances add up to no more than this share of all others.
MOST_FOR_SURPRISES = 0.5
# An item with no interval yet is taken to be so many times as wide as its target.
FAR = 3.0


@dataclass(frozen=True)
class Ask:
    """A question, with its response's pool and history."""

    question: Question
    pool: Pool
    history: History
    target: float | None = None
    # Today's, if there is a target.
    answer: Answer | None = None

    @cached_property
    def needs(self) -> Needs:
        return self.question.needs(self.pool, self.history)

    @cached_property
    def margins(self) -> Floats:
        """(groups, k) as in `needs`, NaN where there is none."""
        shape = self.needs.groups, self.needs.left.shape[1]
        margins = np.array(
            [item.margin for item in self.answer.items if item.is_main] if self.answer else [],
            dtype=np.float64,
        )
        if not len(margins):
            return np.full(shape, np.nan)
        return (
            margins.reshape(*shape, -1).max(axis=2)
            if len(margins) % math.prod(shape) == 0
            else np.full(shape, margins.max())
        )


class Outlay:
    """Some rows that stand for the frame, with the chances that they have had."""

    def __init__(self, asks: Sequence[Ask], pool: Pool, history: History) -> None:
        """Rows are drawn from this pool, and this history has the pending ones."""
        self.asks, self.pool, self.history = asks, pool, history
        columns = [
            name for ask in asks for name in (*ask.question.named_columns, *ask.pool.model.used_columns)
        ]
        self.known = KnownRows(pool, history, tuple(dict.fromkeys(columns)))
        positions, counts = self.known.sample
        # Every row, to find which to keep.
        self.positions, self.counts = positions, counts
        neediness = np.sqrt(self._squares(np.ones(len(counts)), len(history.responses) + 100))
        chances = np.minimum(1, KEPT_ROWS / 2 * (1 / len(counts) + neediness / (neediness.sum() or 1)))
        chances = np.ones(len(counts)) if len(counts) <= KEPT_ROWS else chances
        kept = hashed_uniforms(SEED, positions) < chances
        self.positions, self.counts = positions[kept], (counts / chances)[kept]
        paid_for = np.append(history.measured_positions, history.pending_positions)
        self.spent, self.before = len(paid_for), self._chances(paid_for)
        taken = np.concatenate([paid_for, history.barred_positions, history.taken_positions])
        self.free = self.counts * ~np.isin(self.positions, taken)
        self.left = max(0, pool.frame.size - len(np.unique(taken)))
        if self.free.any():
            self.free *= self.left / self.free.sum()

    def aim(self, request: DrawRequest) -> Aim:
        pool, source, free = self.pool, self.history.dataset(), self.free
        table = source.take(
            self.positions,
            list(dict.fromkeys([*pool.frame.used_columns, *(request.where or ())])) or [ROW_ID],
        )
        costs = pool.frame.costs(table)
        free = free * matches(request.where or {}, table) * (costs <= request.caps.cost)
        size = min(request.limits.rows, request.limits.cost * free.sum() / (free @ costs or 1), free.sum())
        chances = self.topped_up(size, free, costs if request.spend else None)
        features, values = self.known.encoded
        values = values[self.known.positions.searchsorted(self.positions)]
        trees = distil(features, values, self.positions, self.counts, chances)
        scores = noise_factors(
            trees, source.take(self.positions, trees.features.columns) if trees else table, self.positions
        )
        following = Following(trees, 0.0, cap_for(pool, scores, self.counts))
        return Aim(
            TreeScores(following),
            Preview(np.minimum(scores, following.cap)[free > 0], costs[free > 0], free[free > 0]),
        )

    def topped_up(self, size: float, free: Floats, costs: Floats | None = None) -> Floats:
        """Each row's chance in the aimed part of a batch of so many rows, if it is free."""
        if size <= 0:
            return np.zeros(len(free))
        even = np.minimum(1, self.before + (1 - self.before) * size / free.sum())
        scores = np.sqrt(self._squares(even, self.spent + size) / (1 if costs is None else costs))
        scores, wanted = scores / (scores.max() or 1), (1 - UNIFORM_SHARE) * size
        before = np.minimum(self.before + (1 - self.before) * UNIFORM_SHARE * size / free.sum(), 1 - 1e-9)

        def chances(log_scale: float) -> Floats:
            return np.maximum(0, np.minimum(1, math.exp(log_scale) * scores) - before) / (1 - before)

        if free @ chances(30) <= wanted:
            return chances(30)
        return chances(brentq(lambda log_scale: free @ chances(log_scale) - wanted, -60, 30, xtol=1e-3))

    def margins_after(self, ask: Ask) -> Callable[[float], Floats]:
        """From a number of rows beyond the pending ones to its margins, NaN where none can be told."""
        today = self._variances(ask, self._today)
        with np.errstate(all="ignore"):
            # Today's margins are known exactly, so only their change is foretold.
            scale = np.where((today > 0) & (ask.margins > 0), ask.margins / np.sqrt(today), np.nan)
        scale = np.where(
            np.isnan(scale) & ask.needs.has_units, critical_value(ask.question.level, None), scale
        )

        def after(size: float) -> Floats:
            aimed = self.topped_up(size, self.free)
            rest = max(0.0, size - float(self.free @ aimed)) / (self.free @ (1 - aimed) or 1)
            chances = 1 - (1 - self.before) * (1 - aimed) * (1 - np.minimum(1, rest))
            return np.where(ask.margins == 0, 0, scale * np.sqrt(self._variances(ask, chances)))

        return after

    @cached_property
    def _today(self) -> Floats:
        return (
            self._chances(self.history.measured_positions)
            if len(self.history.pending_positions)
            else self.before
        )

    def _chances(self, done: Integers) -> Floats:
        return find_coverage(self.pool, self.history, done).inclusion_at(
            self.history.dataset(), self.positions
        )

    def _own(self, ask: Ask) -> tuple[Integers, Integers]:
        """The rows that the question is about: their places here, and among its needs."""
        here = np.flatnonzero(among_rising(self.positions, ask.needs.positions))
        return here, ask.needs.positions.searchsorted(self.positions[here])

    def _by_item(self, ask: Ask, rows: Integers, values: Floats) -> Floats:
        return np.column_stack(
            [np.bincount(ask.needs.places[rows], one, ask.needs.groups) for one in values.T]
        )

    def _variances(self, ask: Ask, chances: Floats) -> Floats:
        (here, rows), needs = self._own(ask), ask.needs
        parts = needs.left[rows] * (1 / np.maximum(chances[here], 1e-9) - 1)[:, None]
        parts += needs.whole[rows] * (ask.question.scope == "population")
        return self._by_item(ask, rows, self.counts[here, None] * parts)

    def _squares(self, chances: Floats, readings: float) -> Floats:
        """s²: each row's share in every item's variance, weighed by the item's distance from its target."""
        squares = np.zeros(len(self.positions))
        for ask in self.asks:
            (here, rows), needs = self._own(ask), ask.needs
            counts, places = self.counts[here, None], needs.places[rows]
            left, surprise = needs.left[rows], needs.surprise[rows]
            usual, guarded = (self._by_item(ask, rows, counts * np.sqrt(part)) for part in (left, surprise))
            with np.errstate(all="ignore"):
                odds = np.fmin(
                    SURPRISES / readings, np.where(usual > 0, MOST_FOR_SURPRISES * usual / guarded, 1) ** 2
                )
                left = left + odds[places] * surprise
                shares = np.nan_to_num(
                    left / self._by_item(ask, rows, counts * left / chances[here, None])[places]
                )
            distances = (
                np.nan_to_num(ask.margins / ask.target, nan=FAR) if ask.target else np.ones(usual.shape)
            )
            squares[here] += np.sum(shares * distances[places] ** 2, axis=1) / usual.size
        return squares
