"""Guesses g at the score of the measured rows, and of the unmeasured rows that those stand for."""

from dataclasses import dataclass

import numpy as np

from fewlabels.inference.estimator import Evidence
from fewlabels.inference.reach import unreached_among
from fewlabels.pool.basis import SLICE_ROWS, Basis
from fewlabels.pool.learning.folds import FOLDS, folds_of
from fewlabels.pool.learning.helpers import helper_sample
from fewlabels.pool.learning.learner import GUESSES, learn, lessons_from
from fewlabels.pool.subsample import Subsample
from fewlabels.stats.arrays import Flags, Floats
from fewlabels.stats.glm_fit import GlmFit
from fewlabels.stats.joint.products import by_predictor

TREES = 16
# The subsample's own variance is a small part of the whole, and this many of its rows tell it well enough.
SCATTER_ROWS = 4096


@dataclass(frozen=True)
class Guesses:
    """Each is x·g in the coordinates of a fit's `influence`; there are c guesses and k coordinates."""

    # (n, c, k), for the measured rows.
    measured: Floats
    # (c, k): the sum over the unmeasured rows.
    unmeasured: Floats
    # (m, c, k): rows whose products sum to the covariance of that sum, where a subsample gave it.
    scatter: Floats
    basis: Basis


def guess_scores(evidence: Evidence, fit: GlmFit) -> Guesses:
    """Raises FitError if some fold's rows give no fit."""
    pool, history, rows = evidence.pool, evidence.history, evidence.rows
    assert history.source is not None
    helpers = helper_sample(pool, history.source().head(pool.dataset_rows), history)
    sample, lessons = helpers.rows, lessons_from(pool, history, helpers, rows.positions, rows.weights)
    others = np.flatnonzero(_stood_for(evidence, fit, sample))
    own_folds, other_folds = folds_of(rows.positions), folds_of(sample.positions[others])
    own = np.empty((len(own_folds), GUESSES, pool.family.predictors))
    theirs = np.zeros((len(sample.positions), *own.shape[1:]))
    for fold in range(FOLDS):
        learner, inside = (
            learn(lessons.outside(fold), trees=TREES, halves=False, seed=fold),
            own_folds == fold,
        )
        own[inside] = learner.guesses(lessons.features[inside], rows.x[inside], rows.offset[inside])
        wanted = others[other_folds == fold]
        for part in np.array_split(wanted, 1 + len(wanted) // SLICE_ROWS):
            theirs[part] = learner.guesses(helpers.values[part], sample.x[part], sample.offset[part])
    sums = (theirs.reshape(len(theirs), -1).T * sample.weights) @ sample.x
    drawn = others[sample.weights[others] > 1]
    step = 1 + len(drawn) // SCATTER_ROWS
    counts = sample.weights[drawn[::step]]
    scatter = theirs[drawn[::step]] * np.sqrt(step * counts * (counts - 1))[:, None, None]
    return Guesses(
        _as_influence(fit, rows.x, own),
        sums.reshape(GUESSES, -1) @ fit.root,
        _as_influence(fit, sample.x[drawn[::step]], scatter),
        helpers.basis,
    )


def _stood_for(evidence: Evidence, fit: GlmFit, sample: Subsample) -> Flags:
    """The rows that the weights beyond 1 stand for. With any other, the correction would not average 0."""
    history, rows = evidence.history, evidence.rows
    settled = [rows.positions, history.barred_positions]
    if len(rows.batches) == 1:
        # A batch that is fitted alone stands only for the rows that it could take.
        settled += [batch.withheld for batch in history.batches if batch.id == rows.batches[0].id]
    counted = ~np.isin(sample.positions, np.concatenate(settled))
    if rows.unreached.total:
        counted &= ~unreached_among(history, rows.coverage, sample.positions)
    # A level that nobody has measured would have a coefficient of its own, and says nothing of the others.
    if len(blind := fit.null_space[: sample.x.shape[1]].T):
        sizes = np.abs(blind) @ np.abs(rows.x).max(axis=0)
        for direction, size in zip(blind, sizes, strict=True):
            counted &= np.abs(sample.x @ direction) <= 1e-6 * size
    return counted


def _as_influence(fit: GlmFit, x: Floats, guesses: Floats) -> Floats:
    return np.stack([by_predictor(x, guesses[:, one]) @ fit.root for one in range(GUESSES)], axis=1)
