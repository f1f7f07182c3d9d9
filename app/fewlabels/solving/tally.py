"""How guesses are to be summed, so that the sum is 0 on average whatever the guesses are."""

from typing import NamedTuple

import numpy as np

from fewlabels.pool.history import History
from fewlabels.sampling.chances.reach import unreached_among
from fewlabels.sampling.chances.weights import Weights
from fewlabels.stats.arrays import Flags, Floats, Integers


class Tally(NamedTuple):
    positions: Integers
    # How many unmeasured rows each adds to those that the weights stand for, and the variance of that.
    counts: Floats
    variances: Floats


def obstacle(weights: Weights, rows_needed: int) -> str | None:
    """Why nothing can be learnt from the helpers."""
    if weights.draws is not None:
        return "an osumc batch is fitted as in the paper"
    if not (weights.weights > 1).any():
        return "the measured rows stand for no others"
    if (rows := len(weights.positions)) < rows_needed:
        return f"learning from the helpers takes {rows_needed:,} measured rows, and there are {rows:,}"
    return None


def lost_rows(history: History, weights: Weights) -> Tally:
    """Rows that proved unmeasurable stand for others that would, which the measured rows do not stand for."""
    tried = np.setdiff1d(_drawn_and_barred(history, weights), history.excluded_positions)
    if weights.within and len(tried):
        tried = tried[weights.within(tried)]
    chances = weights.coverage.inclusion_at(history.dataset(), tried) if len(tried) else np.empty(0)
    beyond = 1 / np.where(chances > 0, chances, 1) - 1
    return Tally(tried, -beyond, beyond * (beyond + 1))


def tallies(
    history: History, weights: Weights, positions: Integers, counts: Floats
) -> tuple[Tally, Tally, Tally]:
    """Of the measured rows, of the lost ones, and of a subsample whose rows stand for `counts` each."""
    counts, lost, share = counts * stood_for(history, weights, positions), lost_rows(history, weights), 1.0
    if len(_drawn_and_barred(history, weights)) and counts.any():
        # An excluded row takes its weight with it, so the weights may stand for only a share of the pool.
        share = (np.sum(weights.weights - 1) - lost.counts.sum()) / counts.sum()
    measured = Tally(weights.positions, 1 - weights.weights, 0 * weights.weights)
    return measured, lost, Tally(positions, share * counts, share**2 * counts * np.maximum(counts - 1, 0))


def _drawn_and_barred(history: History, weights: Weights) -> Integers:
    drawn = [stage.batch.positions for stage in weights.coverage.measured_stages]
    return np.intersect1d(np.concatenate([weights.positions[:0], *drawn]), history.barred_positions)


def stood_for(history: History, weights: Weights, positions: Integers) -> Flags:
    """The rows that the weights beyond 1 stand for. With any other, the correction would not average 0."""
    settled = [weights.positions, history.barred_positions]
    if len(weights.batches) == 1:
        # A batch that is taken alone stands only for the rows that it could draw.
        settled += [batch.withheld for batch in history.batches if batch.id == weights.batches[0].id]
    counted = ~np.isin(positions, np.concatenate(settled))
    if weights.unreached.total:
        counted &= ~unreached_among(history, weights.coverage, positions)
    return counted & weights.within(positions) if weights.within else counted
