"""Each measured row's chance q of having been measured, which the weighted estimator divides by."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from fewlabels.drawing.method import Method
from fewlabels.drawing.methods import method_of
from fewlabels.pool import rules
from fewlabels.pool.history import History, PastBatch
from fewlabels.pool.pool import Pool
from fewlabels.stats.arrays import Flags, Floats, Integers


@dataclass(frozen=True)
class Coverage:
    """The random batches, each with the share of it that was measured, and the rows that they supplied."""

    shares: tuple[tuple[PastBatch, float], ...]
    # For each measured row: False if it was chosen by `design` or by hand.
    random: Flags

    def inclusion(self, table: pa.Table, positions: Integers) -> Floats:
        """q = 1 − Π(1 − share · q_k) for any rows of the pool."""
        chances = np.zeros(len(positions))
        for batch, share in self.shares:
            chances += (1 - chances) * share * rules.inclusion(batch.rule, table, positions)
        return chances


@dataclass(frozen=True)
class StudyWeights:
    """q and 1/q for each row of `History.measured`. Both are 1 for a row that stands only for itself."""

    inclusion: Floats
    weights: Floats
    coverage: Coverage


def study_weights(pool: Pool, history: History) -> StudyWeights:
    """Needs no fit, so it works from the first measurement on."""
    coverage = find_coverage(history, history.measured_positions)
    chances = coverage.inclusion(history.measured, history.measured_positions)
    weights = 1 / np.where(coverage.random & (chances > 0), chances, 1.0)
    if not coverage.random.all():
        # Random rows stand for the unmeasured ones, and no longer for those since chosen in other ways.
        unmeasured = max(0, pool.rows - len(history.barred_positions) - len(weights))
        if (claimed := np.sum(weights - 1)) > unmeasured:
            weights = 1 + (weights - 1) * unmeasured / claimed
    return StudyWeights(1 / weights, weights, coverage)


def find_coverage(history: History, done: Integers) -> Coverage:
    """`done` are the positions to count as measured.

    Items are handed out in random order, so a part-measured or cancelled batch is taken as a smaller
    random batch. A row belongs to the last batch that asked for it, since the earlier ones did not get
    it; only `osumc` also draws rows that are already in hand.
    """
    owners = np.full(len(done), -1)
    for number, batch in enumerate(history.batches):
        owners[
            np.isin(done, batch.positions) & ((owners < 0) | (not method_of_batch(batch).with_replacement))
        ] = number
    shares, random = [], np.zeros(len(done), dtype=bool)
    for number, batch in enumerate(history.batches):
        owned = owners == number
        if not method_of_batch(batch).random or not owned.any():
            continue
        random |= owned
        spared = history.barred_positions
        if method_of_batch(batch).with_replacement:
            spared = np.concatenate([spared, done[~owned]])
        shares.append((batch, float(owned.sum() / np.isin(batch.positions, spared, invert=True).sum())))
    return Coverage(tuple(shares), random)


def method_of_batch(batch: PastBatch) -> Method:
    return method_of(batch.kind, batch.method)
