"""Guesses at the readings themselves, from the dataset's other columns. None has seen its own row."""

from dataclasses import dataclass

import numpy as np

from fewlabels.chunks.source import Source
from fewlabels.inference.answers.groups import Groups
from fewlabels.inference.assistance.guesses import TREES
from fewlabels.inference.reach import unreached_among
from fewlabels.inference.rows import Rows
from fewlabels.pool.history import History
from fewlabels.pool.learning.folds import FOLDS, folds_of
from fewlabels.pool.learning.helpers import HelperSample, helper_sample
from fewlabels.pool.learning.learner import Lessons, learn, rows_to_learn_from
from fewlabels.stats.arrays import Flags, Floats, Integers
from fewlabels.stats.families.linear import FAMILY as LINEAR
from fewlabels.stats.family import FitError
from fewlabels.stats.uncertainty.means import Guessed

MOST_LOST = 0.01


@dataclass(frozen=True)
class Guesses:
    # (n, c) for the measured rows, and (m, c) for a subsample of the others that they stand for.
    measured: Floats
    others: Floats
    # (m,): each one's group, and how many rows it counts for.
    places: Integers
    counts: Floats

    def of_group(self, place: int, inside: Flags, column: int) -> Guessed | None:
        if not (theirs := self.places == place).any():
            return None
        own, others, counts = self.measured[inside, column], self.others[theirs, column], self.counts[theirs]
        rows, centre = len(own) + counts.sum(), np.average(others, weights=counts)
        variance = (counts * (counts - 1)) @ (others - centre) ** 2 / rows**2
        return Guessed(own, float((own.sum() + counts @ others) / rows), float(variance))


def guess_readings(
    groups: Groups, source: Source, history: History, rows: Rows, values: Floats
) -> Guesses | None:
    """For `values` of shape (n, c). None where the helpers cannot be learnt from."""
    # Drawn rows since barred stand for others, which are in the pool's guesses and not in the weights.
    lost = sum(np.isin(stage.batch.positions, groups.barred).sum() for stage in rows.coverage.measured_stages)
    if (
        lost > MOST_LOST * len(values)
        or len(values) < rows_to_learn_from(groups.pool)
        or rows.weights.max() <= 1
    ):
        return None
    helpers = helper_sample(groups.pool, source, history)
    try:
        measured, sampled = np.split(
            np.column_stack([_guess(helpers, history, rows, column) for column in values.T]), [len(values)]
        )
    except FitError:
        return None
    positions = helpers.rows.positions
    others = ~np.isin(positions, np.concatenate([rows.positions, groups.barred]))
    if rows.unreached.total:
        others &= ~unreached_among(history, rows.coverage, positions)
    places = np.zeros(others.sum(), dtype=np.int64)
    if groups.column:
        places = groups.of(source.take(positions[others], [groups.column]))
    return Guesses(measured, sampled[others], places, helpers.rows.weights[others])


def _guess(helpers: HelperSample, history: History, rows: Rows, values: Floats) -> Floats:
    """For the measured rows, and then for the helpers' subsample."""
    sample, features, none = helpers.rows, helpers.features.encode(history.measured), np.zeros(len(values))
    weights = np.maximum(rows.weights, 1)
    lessons = Lessons(LINEAR, helpers.basis, rows.positions, rows.x, none, None, values, features, weights)
    targets = [
        (np.empty(len(values)), folds_of(rows.positions), features, rows.x),
        (np.empty(len(sample.positions)), folds_of(sample.positions), helpers.values, sample.x),
    ]
    for fold in range(FOLDS):
        learner = learn(lessons.outside(fold), trees=TREES, halves=False, seed=fold)
        for found, folds, its_features, x in targets:
            if (inside := folds == fold).any():
                beyond_line = learner.guesses(its_features[inside], x[inside], np.zeros(inside.sum()))
                found[inside] = x[inside] @ learner.fit.coefficients + beyond_line.mean(axis=(1, 2))
    return np.concatenate([found for found, *_ in targets])
