"""Estimating a family's shape together with β, and what that does to the variance of β."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.linalg import lapack
from scipy.optimize import brentq

from fewlabels.glm.family import FitError, ShapedFamily
from fewlabels.glm.likelihood import Likelihood
from fewlabels.stats.arrays import Floats
from fewlabels.stats.basis import invert_upper


def best_shape(
    likelihood: Likelihood, family: ShapedFamily, settle: Callable[[Likelihood, Floats | None], Floats]
) -> tuple[Likelihood, Floats, bool]:
    """The likelihood at the s where its slope is 0, with β at its best for each s tried.

    Also those coefficients, and whether s lies inside its range. `settle` finds them from a start.
    """
    lowest, s, highest = family.shape_search(likelihood.y)
    found: dict[float, tuple[Likelihood, Floats, float]] = {}

    def slope(at: float) -> float:
        if at not in found:
            nearest = min(found, key=lambda other: abs(other - at), default=None)
            shaped = family.at_shape(at)
            trial = replace(likelihood, family=shaped)
            try:
                gamma = settle(trial, None if nearest is None else found[nearest][1])
            except FitError:
                if found:  # It is the shape that is running away.
                    family.check_end(trial.y)
                raise
            slopes = shaped.shape_derivatives(trial.y, trial.eta(gamma))[0]
            found[at] = trial, gamma, float(trial.weights @ slopes)
        return found[at][2]

    step = 0.7 if slope(s) > 0 else -0.7
    while (further := min(highest, max(lowest, s + step))) != s:
        if slope(further) * step <= 0:
            s = brentq(slope, s, further, xtol=1e-10)
            slope(s)
            return *found[s][:2], True
        s, step = further, 1.3 * step
    family.check_end(likelihood.y)
    return *found[s][:2], False


def observed_turns(
    likelihood: Likelihood, eta: Floats, whitened: Floats, shape_is_free: bool
) -> tuple[Floats, Floats] | None:
    """The rows' influences by the likelihood's own curvature J, and a (k, k) root of J⁻¹.

    Both are in the coordinates of `whitened`, and a free shape is profiled out. None where J is not positive
    definite, as it need not be at a penalised estimate.
    """
    family, y, weights = likelihood.family, likelihood.y, likelihood.weights
    scores = whitened * family.score(y, eta)[:, None]
    curvature = (whitened.T * (weights * family.curvature(y, eta))) @ whitened
    if shape_is_free and isinstance(family, ShapedFamily):
        slope, cross, bend = family.shape_derivatives(y, eta)
        if not (own := weights @ bend) > 0:
            return None
        mixed, dispersion = whitened.T @ (weights * cross), family.dispersion or 1
        scores = scores - np.outer(slope, mixed) * (dispersion / own)
        curvature = curvature - np.outer(mixed, mixed) * (dispersion / own)
    triangle, failed = lapack.dpotrf(curvature)
    if failed or not np.isfinite(triangle).all():
        return None
    root = invert_upper(triangle)
    return scores @ root @ root.T, root
