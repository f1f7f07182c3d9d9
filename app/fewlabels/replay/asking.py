"""Replaying a question: the same number of rows, aimed at it or drawn at random."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from fewlabels.pool.history import History
from fewlabels.questions.question import Item, Question
from fewlabels.replay.lab import Lab
from fewlabels.sampling.request import DrawRequest
from fewlabels.stats.arrays import Floats
from fewlabels.stats.intervals import critical_value


def true_items(lab: Lab, question: Question) -> list[Item]:
    """The main ones, with every row measured."""
    whole = lab.measure(lab.start(), DrawRequest("pilot", size=lab.pool.frame.size))[0]
    return _main_items(lab, question, whole)


def aimed_items(lab: Lab, question: Question, sizes: Sequence[int], seed: int) -> list[Item]:
    history = lab.start()
    for size in sizes:
        history = lab.measure(history, DrawRequest("optimal", "assisted", size, seed=seed), [question])[0]
    return _main_items(lab, question, history)


def random_items(lab: Lab, question: Question, size: int, seed: int) -> list[Item]:
    """From a simple random sample, with no helpers."""
    history = lab.measure(lab.start(), DrawRequest("pilot", size=size, seed=seed))[0]
    return _main_items(lab, replace(question, estimator="weighted"), history)


def _main_items(lab: Lab, question: Question, history: History) -> list[Item]:
    answer = replace(question, scope="pool").answer(lab.pool, replace(history, is_whole=question.is_whole))
    return [item for item in answer.items if item.is_main]


@dataclass(frozen=True)
class Record:
    """Of many studies: (studies, items) each, NaN where an item had no figures."""

    errors: Floats
    held: Floats
    margins: Floats

    @classmethod
    def of(cls, studies: Sequence[Sequence[Item]], truth: Sequence[Item]) -> Self:
        """An interval holds if it meets the true one, which has a width only where readings are limits."""

        def figures(items: Sequence[Item]) -> Floats:
            return np.array([(one.estimate, one.ci_low, one.ci_high) for one in items], dtype=np.float64).T

        (estimate, low, high), true = np.stack([figures(items) for items in studies], axis=1), figures(truth)
        # An interval of no width may miss by rounding alone.
        slack = 1e-9 * np.abs(true[0])
        held = np.where(np.isnan(estimate), np.nan, (low - slack <= true[2]) & (true[1] <= high + slack))
        return cls(estimate - true[0], held, (high - low) / 2)

    @property
    def answered(self) -> float:
        return float(np.mean(~np.isnan(self.errors)))

    @property
    def squared_error(self) -> float:
        return _mean(self.errors**2)

    @property
    def coverage(self) -> float:
        return _mean(self.held)

    @property
    def margin(self) -> float:
        return _mean(self.margins)

    @property
    def width(self) -> float:
        """Of the intervals, as a multiple of what the real error calls for."""
        return self.margin / (critical_value(0.95, None) * np.sqrt(self.squared_error) or np.nan)


def _mean(values: Floats) -> float:
    known = values[~np.isnan(values)]
    return float(known.mean()) if len(known) else np.nan
