"""Cross-fitted guesses, for the measured rows and for all that those stand for."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple, Protocol, Self

import numpy as np
import pyarrow as pa

from fewlabels.glm.scores import Singles
from fewlabels.learning.folds import FOLDS, folds_of
from fewlabels.pool.history import History
from fewlabels.sampling.chances.reach import unreached_among
from fewlabels.sampling.chances.weights import Weights
from fewlabels.stats.arrays import Flags, Floats, Integers

SLICE_ROWS = 8192


class Cases(NamedTuple):
    """Rows as a learner sees them."""

    positions: Integers
    features: Singles
    # Whatever else it goes by, one row each.
    terms: Floats


class Teacher(Protocol):
    """It knows what is to be guessed, and from what."""

    @property
    def measured(self) -> Cases: ...

    @property
    def sample(self) -> tuple[Cases, Floats]:
        """A subsample of all rows, and how many each stands for."""

    def cases(self, table: pa.Table, positions: Integers) -> Cases: ...

    def learn(self, fold: int) -> Callable[[Singles, Floats], Floats]:
        """From the measured rows of the other folds. It makes c guesses at d values: (n, c, d)."""


@dataclass(frozen=True)
class Guessed:
    positions: Integers
    terms: Floats
    guesses: Floats
    # How many unmeasured rows each adds to those that the weights stand for, and the variance of that.
    counts: Floats
    variances: Floats

    def __getitem__(self, which: Flags | Integers | slice) -> Self:
        return type(self)(**{name: values[which] for name, values in vars(self).items()})


@dataclass(frozen=True)
class Foresight:
    """The counts of all its parts sum to 0 on average, and so do any guesses that are weighted by them."""

    measured: Guessed
    others: tuple[Guessed, ...]

    def within(self, holds: Callable[[Integers], Flags]) -> Self:
        measured, *others = (part[holds(part.positions)] for part in (self.measured, *self.others))
        return replace(self, measured=measured, others=tuple(others))


def obstacle(weights: Weights, rows_needed: int) -> str | None:
    """Why nothing can be learnt from the helpers."""
    if weights.draws is not None:
        return "an osumc batch is fitted as in the paper"
    if not (weights.weights > 1).any():
        return "the measured rows stand for no others"
    if (rows := len(weights.positions)) < rows_needed:
        return f"learning from the helpers takes {rows_needed:,} measured rows, and there are {rows:,}"
    return None


def foresee(teacher: Teacher, history: History, weights: Weights) -> Foresight:
    learners = [teacher.learn(fold) for fold in range(FOLDS)]

    def guessed(cases: Cases, counts: Floats, variances: Floats) -> Guessed:
        folds = folds_of(cases.positions)
        order = np.argsort(folds, kind="stable")
        parts = [
            learners[fold](cases.features[rows], cases.terms[rows])
            for fold in np.unique(folds)
            for rows in np.array_split(order[folds[order] == fold], 1 + len(order) // FOLDS // SLICE_ROWS)
        ]
        return Guessed(
            cases.positions, cases.terms, np.concatenate(parts)[np.argsort(order)], counts, variances
        )

    sample, counts = teacher.sample
    counts = counts * _stood_for(history, weights, sample.positions)
    share, lost, others = 1.0, _lost(history, weights), []
    if len(lost) and counts.any():
        # Rows that proved unmeasurable stand for others that would, which the measured rows do not stand for.
        hidden = 0.0
        if len(tried := np.setdiff1d(lost, history.excluded_positions)):
            table = history.dataset().take(tried)
            chances = weights.coverage.inclusion(table, tried)
            beyond = 1 / np.where(chances > 0, chances, 1) - 1
            others.append(guessed(teacher.cases(table, tried), -beyond, beyond * (beyond + 1)))
            hidden = beyond.sum()
        # An excluded row takes its weight with it, so the weights may stand for only a share of the pool.
        share = (np.sum(weights.weights - 1) + hidden) / counts.sum()
    others.append(guessed(sample, share * counts, share**2 * counts * np.maximum(counts - 1, 0)))
    return Foresight(guessed(teacher.measured, 1 - weights.weights, 0 * weights.weights), tuple(others))


def _lost(history: History, weights: Weights) -> Integers:
    """Rows that were drawn at random, and have since been barred."""
    drawn = [stage.batch.positions for stage in weights.coverage.measured_stages]
    return np.intersect1d(np.concatenate(drawn), history.barred_positions)


def _stood_for(history: History, weights: Weights, positions: Integers) -> Flags:
    """The rows that the weights beyond 1 stand for. With any other, the correction would not average 0."""
    settled = [weights.positions, history.barred_positions]
    if len(weights.batches) == 1:
        # A batch that is taken alone stands only for the rows that it could draw.
        settled += [batch.withheld for batch in history.batches if batch.id == weights.batches[0].id]
    counted = ~np.isin(positions, np.concatenate(settled))
    if weights.unreached.total:
        counted &= ~unreached_among(history, weights.coverage, positions)
    return counted
