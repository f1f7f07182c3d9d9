"""Optimal design: choose w to minimise a loss of H = H₀ + Σ w aa′, where a = √v · z and Σ w c ≤ budget.

This module solves the relaxed problem, 0 ≤ w ≤ 1, and bounds what any choice of rows can reach.
"""

import math
from collections import deque
from dataclasses import dataclass

import numpy as np
from scipy.linalg import cholesky
from scipy.linalg.lapack import dtrtri

from fewlabels.glm.scores import information, inverse_root, squared_norms
from fewlabels.stats.arrays import Floats

MOST_STEPS = 120


@dataclass(frozen=True)
class Assessment:
    """A loss at one H. A row's gain ‖M a‖² is −∂ log loss / ∂w, so that tr(M H M′) = 1."""

    loss: float
    gain_matrix: Floats
    # P with P′P = H⁻¹.
    root: Floats

    def gains(self, rows: Floats) -> Floats:
        return squared_norms(rows @ self.gain_matrix.T)

    def bound(self, given: Floats, most_gain: float) -> float:
        """A loss that no design beats, if no rows within the budget have more than `most_gain` together.

        For any other H*, loss(H*) ≥ loss(H) / tr(M H* M′): by Cauchy-Schwarz for a trace, and by the
        inequality of the means for a determinant. It is an equality at the relaxed optimum.
        """
        return self.loss / (float(np.vdot(self.gain_matrix @ given, self.gain_matrix)) + most_gain)


def assess(total: Floats, target: Floats | None) -> Assessment:
    """The loss is tr(K H⁻¹ K′) for a target K of shape (k, p), or det(H)^(−1/p) for None."""
    try:
        root = dtrtri(cholesky(total, lower=True, check_finite=False), lower=1)[0]
        log_determinant = np.log(root.diagonal()).sum()
    except np.linalg.LinAlgError:
        root = inverse_root(total)
        log_determinant = np.linalg.slogdet(root)[1]
    if target is None:
        return Assessment(math.exp(2 * log_determinant / len(total)), root / math.sqrt(len(total)), root)
    spread = target @ root.T
    loss = float(np.vdot(spread, spread))
    return Assessment(loss, spread @ root / math.sqrt(loss), root)


def best_fill(gains: Floats, costs: Floats, budget: float) -> Floats:
    """The w in [0, 1] with the most Σ w · gain for the budget."""
    order = np.argsort(-gains / costs)
    weights = np.empty(len(gains))
    weights[order] = np.clip((budget - np.cumsum(costs[order])) / costs[order] + 1, 0, 1)
    return weights


def relaxed_design(
    rows: Floats,
    costs: Floats,
    budget: float,
    given: Floats,
    target: Floats | None,
    *,
    start: Floats | None = None,
    tolerance: float = 1e-3,
) -> Floats:
    """w (m,) for rows (m, p) and a positive definite H₀, by scaled spectral projected gradient.

    It stops when the loss is within `tolerance` of the bound for these rows.
    """
    if costs.sum() <= budget:
        return np.ones(len(rows))
    weights = np.full(len(rows), budget / costs.sum()) if start is None else start
    total = given + information(rows, weights)
    now = assess(total, target)
    gains = now.gains(rows)
    recent, length = deque([now.loss], maxlen=5), 0.1
    for step in range(MOST_STEPS):
        if now.bound(given, float(gains @ best_fill(gains, costs, budget))) >= (1 - tolerance) * now.loss:
            break
        if step % 5 == 0:
            # The Hessian's diagonal is about gain × leverage, which heavy tails spread over many orders.
            leverages = squared_norms(rows @ now.root.T)
            curvature = (gains + np.median(gains)) * leverages
            curvature += 1e-12 * curvature.mean()
        move = _project(weights + length * gains / curvature, costs / curvature, costs, budget) - weights
        moved = np.flatnonzero(move)
        change = (rows[moved].T * move[moved]) @ rows[moved]
        share, promised = 1.0, float(gains @ move)
        while (trial := assess(total + share * change, target)).loss > max(recent) * math.exp(
            -0.1 * share * promised
        ):
            share /= 2
            if share < 1e-9:
                return weights
        move *= share
        weights, total, now = np.clip(weights + move, 0, 1), total + share * change, trial
        previous, gains = gains, now.gains(rows)
        recent.append(now.loss)
        bend = float((previous - gains) @ move)
        length = float(np.clip(curvature @ move**2 / bend, 1e-8, 1e4)) if bend > 0 else 1.0
    return weights


def _project(point: Floats, slopes: Floats, costs: Floats, budget: float) -> Floats:
    """clip(point − λ · slopes, 0, 1) for the λ that spends the budget. Spending is piecewise linear in λ."""

    def at(price: float) -> Floats:
        return np.clip(point - price * slopes, 0, 1)

    corners = np.sort(np.concatenate([point / slopes, (point - 1) / slopes]))
    low, high = 0, len(corners) - 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if costs @ at(corners[middle]) > budget else (low, middle)
    over, under = at(corners[low]), at(corners[high])
    excess = costs @ (over - under)
    return under + (over - under) * np.clip((budget - costs @ under) / excess, 0, 1) if excess else under
