"""Design-based means, less the part of their error that the dataset's other columns foretell.

With guesses g that never saw the row's own reading, the mean is ȳ_w + λ (ḡ_pool − ḡ_w).
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from fewlabels.chunks.source import Source
from fewlabels.inference.answers.groups import Groups
from fewlabels.inference.answers.means import Mean, design_means
from fewlabels.inference.assistance.guesses import TREES
from fewlabels.inference.rows import Rows
from fewlabels.pool.history import History
from fewlabels.pool.learning.folds import FOLDS, folds_of
from fewlabels.pool.learning.helpers import HelperSample, helper_sample
from fewlabels.pool.learning.learner import Lessons, learn, rows_to_learn_from
from fewlabels.stats.arrays import Floats
from fewlabels.stats.families.linear import FAMILY as LINEAR
from fewlabels.stats.family import FitError
from fewlabels.stats.uncertainty.means import mean_figures, mean_stakes

# A group with fewer random rows cannot tell how good the guesses are.
FEWEST_ROWS = 20
MOST_SHARE = 1.25
MOST_LOST = 0.01


@dataclass(frozen=True)
class _Guesses:
    """Of the measured rows, and of the helpers' subsample."""

    measured: Floats
    sample: Floats


def assisted_means(
    groups: Groups, source: Source, history: History, rows: Rows, values: Floats, level: float
) -> Iterator[Mean]:
    """Where the helpers cannot be learnt from, or do not help, these are the weighted means."""
    pool, plain = groups.pool, list(design_means(groups, history, rows, values, level))
    # Drawn rows since barred stand for others, which are in the pool's guesses and not in the weights.
    lost = sum(np.isin(stage.batch.positions, groups.barred).sum() for stage in rows.coverage.measured_stages)
    if rows.unreached.total or lost > MOST_LOST * len(values) or len(values) < rows_to_learn_from(pool):
        return iter(plain)
    helpers = helper_sample(pool, source, history)
    try:
        guesses = [_guess(helpers, history, rows, column) for column in values.T]
    except FitError:
        return iter(plain)
    sample = helpers.rows
    others = ~np.isin(sample.positions, np.concatenate([rows.positions, groups.barred]))
    own_places = groups.of(history.measured)
    other_places = groups.of(
        source.take(sample.positions[others], [groups.column] if groups.column else None)
    )

    def helped(number: int, mean: Mean) -> Mean:
        place, column = divmod(number, values.shape[1])
        inside, theirs = own_places == place, other_places == place
        weights, y, g = rows.weights[inside], values[inside, column], guesses[column].measured[inside]
        if (
            not (mean.figures and mean.figures.std_error and theirs.any())
            or np.sum(weights > 1) < FEWEST_ROWS
        ):
            return mean
        counts, unseen = sample.weights[others][theirs], guesses[column].sample[others][theirs]
        unseen_mean, unseen_share = np.average(unseen, weights=counts), 1 - len(y) / mean.rows
        gap = unseen_share * unseen_mean + g.sum() / mean.rows - np.average(g, weights=weights)
        subsampled = (counts * (counts - 1)) @ (unseen - unseen_mean) ** 2 / mean.rows**2
        stakes, y, g = mean_stakes(weights), y - mean.figures.estimate, g - np.average(g, weights=weights)
        pulls, sizes = stakes * y * g, stakes * g**2
        if not 0 < sizes.max() < sizes.sum():
            return mean
        share = np.clip(pulls.sum() / (sizes.sum() + subsampled), 0, MOST_SHARE)
        # As it would be without each row, so that no row's residual flatters the variance.
        held_out = np.clip((pulls.sum() - pulls) / (sizes.sum() - sizes + subsampled), 0, MOST_SHARE)
        variance = float(stakes @ (y - held_out * g) ** 2 + share**2 * subsampled)
        if variance >= mean.figures.std_error**2:
            return mean
        estimate = float(mean.figures.estimate + share * gap)
        return replace(
            mean, figures=mean_figures(estimate, variance, stakes, level, is_share=groups.has_shares)
        )

    return (helped(number, mean) for number, mean in enumerate(plain))


def _guess(helpers: HelperSample, history: History, rows: Rows, values: Floats) -> _Guesses:
    sample, features, none = helpers.rows, helpers.features.encode(history.measured), np.zeros(len(values))
    lessons = Lessons(
        LINEAR, helpers.basis, rows.positions, rows.x, none, None, values, features, rows.weights
    )
    guesses = _Guesses(np.empty(len(values)), np.empty(len(sample.positions)))
    targets = [
        (guesses.measured, folds_of(rows.positions), features, rows.x),
        (guesses.sample, folds_of(sample.positions), helpers.values, sample.x),
    ]
    for fold in range(FOLDS):
        learner = learn(lessons.outside(fold), trees=TREES, halves=False, seed=fold)
        for found, folds, its_features, x in targets:
            if (inside := folds == fold).any():
                beyond_line = learner.guesses(its_features[inside], x[inside], np.zeros(inside.sum()))
                found[inside] = x[inside] @ learner.fit.coefficients + beyond_line.mean(axis=(1, 2))
    return guesses
