"""What aimed batches save on one question, against as many rows drawn at random."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from fewlabels.errors import PoolError
from fewlabels.questions.question import Item, Question
from fewlabels.replay.asking import Record, aimed_items, random_items
from fewlabels.replay.lab import Lab
from fewlabels.replay.summary import Figure, mean
from fewlabels.stats.arrays import Floats

USUAL_ROWS, USUAL_ROUNDS = 300, 3
# Random samples are cheap to replay, so more of them steady the baseline.
RANDOM_PER_AIMED = 5


@dataclass(frozen=True)
class Spending:
    """Over the studies that gave figures."""

    name: str
    # Mean squared error, as a multiple of that of random rows.
    relative_error: Figure
    coverage: Figure
    margin: float
    answered: float


def batch_sizes(pool_rows: int, size: int | None, rounds: int | None) -> list[int]:
    size, rounds = size or min(USUAL_ROWS, pool_rows // 2), rounds or USUAL_ROUNDS
    if size >= pool_rows:
        raise _invalid(f"{size:,} rows would use up the pool of {pool_rows:,}. Lower --size.")
    if size < rounds:
        raise _invalid(f"{size:,} rows cannot be spread over {rounds:,} rounds. Use fewer rounds.")
    return [(size + number) // rounds for number in reversed(range(rounds))]


def compare(
    lab: Lab, question: Question, truth: Sequence[Item], sizes: Sequence[int], seeds: Iterable[int]
) -> list[Spending]:
    """Random rows first. Items that even the whole table cannot answer are left out."""
    if not (known := [at for at, item in enumerate(truth) if item.estimate is not None]):
        why = truth[0].reason if truth else "No row is in it."
        raise _invalid(f"Even with every row measured, the question has no answer. {why}")
    aimed, at_random = [], []
    for seed in seeds:
        aimed.append(aimed_items(lab, question, sizes, seed))
        more = range(seed * RANDOM_PER_AIMED, (seed + 1) * RANDOM_PER_AIMED)
        at_random += [random_items(lab, question, sum(sizes), one) for one in more]
    base, own = (
        Record.of([[items[at] for at in known] for items in studies], [truth[at] for at in known])
        for studies in (at_random, aimed)
    )
    usual, error = (_over_studies(one.errors**2) for one in (base, own))
    if not usual.value:
        raise _invalid("Random rows give the exact answer every time, so there is nothing to save.")
    ratio = error.value / usual.value
    relative = Figure(ratio, math.hypot(error.error, ratio * usual.error) / usual.value)
    return [
        Spending(name, figure, _over_studies(record.held), record.margin, record.answered)
        for name, figure, record in (("random", Figure(1, 0), base), ("aimed", relative, own))
    ]


def _over_studies(values: Floats) -> Figure:
    """Items of one study are not independent, so each study gives one value."""
    answered = values[~np.isnan(values).all(axis=1)]
    if len(answered) < 2:
        raise _invalid("So few rows hardly ever answer the question. Raise --size, or --repetitions.")
    return mean(np.nanmean(answered, axis=1))


def _invalid(detail: str) -> PoolError:
    return PoolError("invalid_request", detail)
