"""The variance that each coefficient would have after a further batch."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fewlabels.chunks.source import Source
from fewlabels.glm.family import Family
from fewlabels.glm.joint.products import JointRows
from fewlabels.glm.scores import (
    BLOCK_CELLS,
    ScaledRows,
    for_each_predictor,
    gains,
    information,
    inverse_root,
    row_blocks,
    scaled_rows,
    squared_norms,
)
from fewlabels.pool.basis import Basis
from fewlabels.pool.encoding import Encoded
from fewlabels.pool.history import History
from fewlabels.pool.pool import Pool
from fewlabels.regression.result import Estimate
from fewlabels.sampling.chances.coverage import find_coverage
from fewlabels.sampling.method import Method
from fewlabels.sampling.plan import RIDGE, Plan
from fewlabels.sampling.request import DrawRequest
from fewlabels.sampling.steering import Steering
from fewlabels.sampling.targets import target_matrix
from fewlabels.stats.arrays import Flags, Floats, Integers
from fewlabels.stats.basis import orthonormal_basis

# A forecast leverage is an average, and must not be taken so near 1 that its correction runs away.
MOST_LEVERAGE = 0.5


@dataclass(frozen=True)
class Projection:
    """Rows are √v · z, for the m rows of the pool's subsample and the n measured rows."""

    estimate: Estimate
    plan: Plan
    # (p, r): from whitened coordinates to coefficients; NaN for a term that no rows could separate.
    to_coefficients: Floats
    # (m, r), with the v to be expected, and how many unbarred rows of the pool each stands for.
    rows: ScaledRows
    counts: Floats
    # (n, r) and (pending, r).
    measured: ScaledRows
    pending: ScaledRows
    method: Method
    # The estimator's formula, and a pass that only some estimators need.
    formula: Callable[["Projection", float, bool], Floats]
    find_inclusion: Callable[[], tuple[Floats, Floats]]

    def after(self, more: float) -> Floats:
        """(p,) variances after the pending rows and `more` others; infinite where there would be none."""
        expected = self.formula(self, more, True)
        # Today's figure is known exactly. Its gap from the formula fades as today's rows lose their share.
        with np.errstate(all="ignore"):
            fading = np.minimum(1, expected / self._formula_today) ** 2
            if self.estimate.cluster:
                # The gap is what the clusters share, and more rows of the same clusters leave it as it is.
                shared = np.nan_to_num(self.today - self._formula_today, posinf=0, neginf=0)
                return np.where(shared > 0, expected + shared, expected * (1 + shared / self._formula_today))
            correction = (self.today / self._formula_today) ** fading
        return expected * np.where(np.isfinite(correction) & (correction > 0), correction, 1)

    @cached_property
    def today(self) -> Floats:
        solution = self.estimate.solution
        return np.where(solution.estimable, squared_norms(solution.root), np.inf)

    def per_random_row(self) -> Floats:
        """(p,) u such that a simple random sample of m rows has variances near u / m."""
        inverse = self.invert(information(self.rows, self.counts / self.counts.sum()))
        influence = self.to_coefficients @ inverse
        model = np.einsum("ij,ij->i", influence, self.to_coefficients)
        return model * self.noise(influence, self.estimate.rows.weights)

    @cached_property
    def _formula_today(self) -> Floats:
        return self.formula(self, 0, False)

    def chances(self, more: float) -> Floats:
        """(m,): each row's chance of being among `more` further ones."""
        return self.method.planned_chances(self.plan, more)

    @cached_property
    def inclusion(self) -> tuple[Floats, Floats]:
        """(m,) each: q today, and once the pending rows are measured."""
        return self.find_inclusion()

    def invert(self, total: Floats) -> Floats:
        root = inverse_root(total + RIDGE * self.plan.phi)
        return root.T @ root

    @property
    def model_noise(self) -> Floats:
        """(p,): Var y / v if the model is right, with what it costs to estimate a shape too."""
        return self.estimate.dispersion * self.estimate.solution.shape_cost

    def noise(self, influence: Floats, importance: Floats) -> Floats:
        """(p,): Var y / v as each term feels it, from the residuals of the measured rows that sway it."""
        estimate, family = self.estimate, self.estimate.solution.family
        # Neither a class nor a censored reading has a residual that shows its own noise.
        if estimate.variance == "model" or family.has_classes or family.dispersion:
            return self.model_noise
        squares = estimate.dispersion * estimate.rows.residuals**2
        sway = np.square(influence @ np.asarray(self.measured).T) * importance * (squares > 0)
        total = sway.sum(axis=1)
        overall = np.full(
            len(influence), squares[squares > 0].mean() if squares.any() else estimate.dispersion
        )
        return np.divide(sway @ squares, total, out=overall, where=total > 0)

    def rests_on_ridge(self, influence: Floats) -> Flags:
        whole = np.einsum("ij,ij->i", influence, self.to_coefficients)
        return RIDGE * np.einsum("ij,ij->i", influence @ self.plan.phi, influence) > 0.01 * whole


def project(
    pool: Pool,
    source: Source,
    history: History,
    estimate: Estimate,
    steering: Steering,
    method: Method,
    formula: Callable[[Projection, float, bool], Floats],
) -> Projection:
    target = target_matrix(pool, steering.curve.basis, steering.phi, DrawRequest("optimal"))
    steering = method.steering_to_plan(source, steering, target)
    curve, sample, basis = steering.curve, steering.sample, steering.curve.basis

    def scaled(rows: Encoded) -> ScaledRows:
        return scaled_rows(basis.whiten(rows.x), curve.variances(rows))

    measured, pending = scaled(pool.encode(history.measured)), scaled(pool.encode(history.pending))
    paid_for = np.concatenate([history.measured_positions, history.pending_positions])
    counts = sample.weights * ~np.isin(sample.positions, history.barred_positions)
    free = counts * ~np.isin(sample.positions, np.append(paid_for, history.taken_positions))
    if free.any():
        free *= rows_left(pool, history) / free.sum()
    as_drawn = scaled_rows(sample.z, steering.sample_variances)
    plan = Plan(
        method.uniform_share,
        as_drawn,
        free,
        steering.phi,
        information(measured) + information(pending),
        target,
    )
    plan = method.own_plan(plan, source, history, steering)

    def find_inclusion() -> tuple[Floats, Floats]:
        step = max(1, BLOCK_CELLS // len(pool.terms))
        parts = np.split(sample.positions, range(step, len(sample.positions), step))

        def chances(done: Integers) -> Floats:
            coverage = find_coverage(pool, history, done)
            certain = np.isin(sample.positions, done[~coverage.random])
            found = np.concatenate([coverage.inclusion_at(source, part) for part in parts])
            return np.where(certain, 1.0, found)

        today = chances(history.measured_positions)
        return today, chances(paid_for) if len(pending) else today

    rows = scaled_rows(sample.z, _expected_information(estimate, steering))
    to_coefficients = _coefficient_map(basis, pool.family)
    return Projection(
        estimate, plan, to_coefficients, rows, counts, measured, pending, method, formula, find_inclusion
    )


def rows_left(pool: Pool, history: History) -> int:
    taken = (history.measured_positions, history.pending_positions, history.barred_positions)
    return max(0, pool.frame.size - sum(map(len, taken)) - len(history.taken_positions))


def _expected_information(estimate: Estimate, steering: Steering) -> Floats:
    sample, family = steering.sample, steering.curve.family
    if family.predictors > 1:
        return steering.sample_variances
    eta = sample.x @ steering.curve.coefficients + sample.offset
    errors = np.sqrt(gains(sample.x, estimate.solution.root.T))
    averaged = family.for_rows(sample.trials).information_within(eta, errors)
    return steering.sample_variances if averaged is None else averaged


def _coefficient_map(basis: Basis, family: Family) -> Floats:
    """As the fit does it: of terms that are dependent in the whole pool, the last is left out."""
    terms = orthonormal_basis(basis.to_terms.T)
    matrix = for_each_predictor(family, terms.transform @ terms.columns.T)
    return np.where(np.tile(terms.kept, family.predictors)[:, None], matrix, np.nan)


def leverages(rows: ScaledRows, inverse: Floats) -> Floats:
    if isinstance(rows, JointRows):
        values, vectors = np.linalg.eigh(inverse)
        return gains(rows, (vectors * np.sqrt(np.maximum(values, 0))).T) / rows.blocks.shape[1]
    blocks = (rows[at] for at in row_blocks(rows))
    return np.concatenate([np.einsum("ij,ij->i", block @ inverse, block) for block in blocks])


def unexplained(rows: ScaledRows, inverse: Floats, weights: Floats | float) -> Floats:
    """1 − h, by which HC3 exceeds the true variance."""
    return 1 - np.minimum(MOST_LEVERAGE, weights * leverages(rows, inverse))


def sandwich(influence: Floats, rows: ScaledRows, shares: Floats) -> Floats:
    return np.maximum(0, np.einsum("ij,ij->i", influence @ information(rows, shares), influence))
