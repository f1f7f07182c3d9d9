"""Moving a weighted fit to where Σ w x e(β) has fallen by a given correction."""

from dataclasses import dataclass, replace

import numpy as np

from fewlabels.glm.family import FitError
from fewlabels.glm.glm_fit import GlmFit
from fewlabels.glm.joint.products import by_predictor
from fewlabels.glm.scores import linear_predictor
from fewlabels.learning.learner import by_row
from fewlabels.regression.rows import Rows
from fewlabels.stats.arrays import Floats

MOST_STEPS = 25


@dataclass(frozen=True)
class Moved:
    """`fit` has new coefficients, residuals and influences, in the old fit's coordinates."""

    fit: GlmFit
    # (k, k): the inverse of the information at the new place, which at the old one is the identity.
    turn: Floats


def move(fit: GlmFit, rows: Rows, correction: Floats) -> Moved:
    """By Newton's method. Any penalty's pull, and any shape, stay as they were.

    A correction can ask for a share of yeses below 0. Then there is no solution, and one step is taken.
    """
    step, first = correction, None
    with np.errstate(all="ignore"):
        for _ in range(MOST_STEPS):
            if (moved := _moved_by(fit, rows, step)) is None:
                break
            first = first or moved
            further = moved.turn @ (correction + fit.weights @ (moved.fit.influence - fit.influence))
            if np.linalg.norm(further) <= 1e-6 * np.linalg.norm(correction):
                return moved
            step = step + further
    if first is None:
        raise FitError("The helpers ask for a correction that is too large to compute.")
    return replace(first, turn=np.eye(fit.rank))


def _moved_by(fit: GlmFit, rows: Rows, step: Floats) -> Moved | None:
    family, shift = fit.family, fit.root @ step
    eta = fit.eta + linear_predictor(family, rows.x, shift, np.zeros(len(rows.x)))
    residuals = family.score(rows.y, eta)
    influence = fit.influence + by_predictor(rows.x, by_row(residuals - fit.residuals)) @ fit.root
    spread = replace(fit, variances=family.row_information(rows.y, eta)).expected_influence(fit.weights)
    information = spread.T @ spread
    if not (np.isfinite(influence).all() and np.isfinite(information).all()):
        return None
    if np.linalg.eigvalsh(information)[0] < 1e-3:
        return None
    there = replace(
        fit, coefficients=fit.coefficients + shift, eta=eta, residuals=residuals, influence=influence
    )
    return Moved(there, np.linalg.inv(information).astype(np.float64))
