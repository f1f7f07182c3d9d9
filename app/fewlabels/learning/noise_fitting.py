"""Learning where the noise is, and believing it only as far as held-out rows bear it out."""

import numpy as np
from scipy.optimize import nnls

from fewlabels.glm.family import FitError
from fewlabels.learning.features import Features
from fewlabels.learning.folds import FOLDS
from fewlabels.learning.forest import Forest
from fewlabels.learning.learner import Lessons, by_row, learn
from fewlabels.learning.noise import Noise
from fewlabels.learning.trees import as_forest, grow_trees, out_of_bag
from fewlabels.stats.arrays import Floats

SCORE_TREES = 8
# These bound the size of a rule, and the time to score a row, however many rows are measured.
NOISE_TREES = 12
DEPTH = 8
LEAST_LEAF = 3
MOST_LEAVES = 100
SHRINKAGE = 30.0
LEAST_NOISE = 0.2
# In standard errors: how well held-out rows must follow the forest before any of it is believed.
DOUBT = 1.0


def learn_noise(lessons: Lessons, features: Features) -> Noise | None:
    """None if no fold shows the noise to differ from the family's own v."""
    if not features.width:
        return None
    forests = [_forest(lessons.outside(fold), seed=fold) for fold in range(FOLDS)]
    return Noise(features, forests, LEAST_NOISE) if any(forests) else None


def _forest(lessons: Lessons, seed: int) -> Forest | None:
    try:
        learner = learn(lessons, trees=SCORE_TREES, halves=True, seed=seed)
    except FitError:
        return None
    scores, guesses = by_row(learner.fit.residuals), learner.held_out_guesses()
    if not 0 < (unit := np.abs(scores).max()) < np.inf:
        return None
    scores, stacked = scores.ravel() / unit, guesses.swapaxes(1, 2).reshape(scores.size, -1) / unit
    squares = np.square(scores - stacked @ nnls(stacked, scores)[0]).reshape(len(guesses), -1).sum(axis=1)
    variances = _traces(learner.fit.variances)
    weights = np.maximum(variances / variances.mean(), 1e-6)
    if not squares.any():
        return None
    ratios = squares / squares.mean() / weights
    trees = grow_trees(
        lessons.features,
        ratios[:, None],
        weights=weights if np.ptp(weights) else None,
        count=NOISE_TREES,
        halves=True,
        leaf=max(LEAST_LEAF, len(ratios) // (2 * MOST_LEAVES)),
        depth=DEPTH,
        shrinkages=[SHRINKAGE],
        seed=seed,
    )
    if not (belief := _belief(out_of_bag(trees, lessons.features).ravel(), ratios, weights)):
        return None
    return Forest.joined([as_forest(tree.nodes, 1 + belief * (tree.values.ravel() - 1)) for tree in trees])


def _belief(foretold: Floats, seen: Floats, weights: Floats) -> float:
    """The slope of what was seen on what was foretold, shrunk to 0 as it nears its own standard error."""
    foretold = foretold - np.average(foretold, weights=weights)
    spread = weights @ foretold**2
    if not spread > 1e-9 * len(seen):
        return 0.0
    slope = (weights * foretold) @ (seen - 1) / spread
    doubt = DOUBT * np.linalg.norm(weights * foretold * (seen - 1 - slope * foretold)) / spread
    return float(min(slope, 1.25) * (1 - (doubt / slope) ** 2)) if slope > doubt else 0.0


def _traces(variances: Floats) -> Floats:
    return variances if variances.ndim == 1 else np.trace(variances, axis1=1, axis2=2)
