"""Guesses g at the score of the measured rows, and of the unmeasured rows that those stand for."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fewlabels.inference.estimator import Evidence
from fewlabels.inference.reach import unreached_among
from fewlabels.pool.basis import SLICE_ROWS, Basis
from fewlabels.pool.learning.folds import FOLDS, folds_of
from fewlabels.pool.learning.helpers import helper_sample
from fewlabels.pool.learning.learner import GUESSES, Learner, learn, lessons_from
from fewlabels.pool.subsample import Subsample
from fewlabels.stats.arrays import Flags, Floats, Integers
from fewlabels.stats.glm_fit import GlmFit
from fewlabels.stats.joint.products import by_predictor
from fewlabels.stats.scores import Singles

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
    # (m, c, k): rows whose products sum to the covariance of that sum, where it is an estimate.
    scatter: Floats
    basis: Basis


def guess_scores(evidence: Evidence, fit: GlmFit) -> Guesses:
    """Raises FitError if some fold's rows give no fit."""
    pool, history, rows = evidence.pool, evidence.history, evidence.rows
    assert history.source is not None
    source = history.source().head(pool.dataset_rows)
    helpers = helper_sample(pool, source, history)
    sample, lessons = (
        helpers.rows,
        lessons_from(pool, history, helpers, rows.positions, np.maximum(rows.weights, 1)),
    )
    learners = [learn(lessons.outside(fold), trees=TREES, halves=False, seed=fold) for fold in range(FOLDS)]
    own = _guess(learners, rows.positions, lessons.features, rows.x, rows.offset)
    theirs = _guess(learners, sample.positions, helpers.values, sample.x, sample.offset)
    counts = sample.weights * _stood_for(evidence, fit, sample)
    drawn = np.flatnonzero(counts > 1)
    drawn = drawn[:: (step := 1 + len(drawn) // SCATTER_ROWS)]
    scatter = _as_influence(fit, sample.x[drawn], theirs[drawn]) * _deviations(counts[drawn]) * np.sqrt(step)
    total = ((theirs.reshape(len(theirs), -1).T * counts) @ sample.x).reshape(GUESSES, -1) @ fit.root
    if len(lost := _lost(evidence)) and counts.any():
        # Rows that proved unmeasurable stand for others that would, which the measured rows do not stand for.
        tried = np.setdiff1d(lost, history.excluded_positions)
        encoded = pool.encode(table := source.take(tried))
        chances = rows.coverage.inclusion(table, tried) if len(tried) else np.empty(0)
        weights = 1 / np.where(chances > 0, chances, 1)
        guessed = _guess(learners, tried, helpers.features.encode(table), encoded.x, encoded.offset)
        hidden = _as_influence(fit, encoded.x, guessed)
        # An excluded row takes its weight with it, so the weights may stand for only a share of the pool.
        share = (np.sum(rows.weights - 1) + np.sum(weights - 1)) / counts.sum()
        total = share * total - np.einsum("n,nck->ck", weights - 1, hidden)
        scatter = np.concatenate([share * scatter, hidden * _deviations(weights)])
    return Guesses(_as_influence(fit, rows.x, own), total, scatter, helpers.basis)


def _guess(
    learners: Sequence[Learner], positions: Integers, features: Singles, x: Floats, offset: Floats
) -> Floats:
    """(n, c, predictors): each row by the learner that has seen nothing of its fold."""
    folds = folds_of(positions)
    guesses = np.empty((len(positions), GUESSES, learners[0].lessons.family.predictors))
    for fold, learner in enumerate(learners):
        inside = np.flatnonzero(folds == fold)
        for part in np.array_split(inside, 1 + len(inside) // SLICE_ROWS):
            guesses[part] = learner.guesses(features[part], x[part], offset[part])
    return guesses


def _deviations(weights: Floats) -> Floats:
    return np.sqrt(weights * (weights - 1))[:, None, None]


def _lost(evidence: Evidence) -> Integers:
    """Rows that were drawn at random, and have since been barred."""
    drawn = [stage.batch.positions for stage in evidence.rows.coverage.measured_stages]
    return np.intersect1d(np.concatenate(drawn), evidence.history.barred_positions)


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
