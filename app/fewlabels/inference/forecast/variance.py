"""The variance that each coefficient would have after a further batch."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fewlabels.chunks.source import Source
from fewlabels.drawing.request import DrawRequest
from fewlabels.drawing.steering import Outlook
from fewlabels.drawing.targets import target_matrix
from fewlabels.inference.forecast.plan import RIDGE, Plan, with_leading_rows
from fewlabels.inference.result import Estimate
from fewlabels.inference.weights import find_coverage
from fewlabels.pool.basis import Basis
from fewlabels.pool.history import History
from fewlabels.pool.pool import Pool
from fewlabels.stats.arrays import Flags, Floats, Integers
from fewlabels.stats.basis import orthonormal_basis
from fewlabels.stats.families import FAMILIES
from fewlabels.stats.scores import information, inverse_root, squared_norms, variances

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
    rows: Floats
    counts: Floats
    # (n, r) and (pending, r).
    measured: Floats
    pending: Floats
    # (m,) each, for the weighted estimator only: q today, and once the pending rows are measured.
    inclusion: tuple[Floats, Floats] | None

    def after(self, more: float) -> Floats:
        """(p,) variances after the pending rows and `more` others; infinite where there would be none."""
        expected = self._expected(more, with_pending=True)
        # Today's figure is known exactly. Its gap from the formula fades as today's rows lose their share.
        with np.errstate(all="ignore"):
            fading = np.minimum(1, expected / self._formula_today) ** 2
            correction = (self.today / self._formula_today) ** fading
        return expected * np.where(np.isfinite(correction) & (correction > 0), correction, 1)

    @cached_property
    def today(self) -> Floats:
        solution = self.estimate.solution
        return np.where(solution.estimable, squared_norms(solution.root), np.inf)

    def per_random_row(self) -> Floats:
        """(p,) u such that a simple random sample of m rows has variances near u / m."""
        inverse = _inverse(information(self.rows, self.counts / self.counts.sum()), self.plan.phi)
        influence = self.to_coefficients @ inverse
        model = np.einsum("ij,ij->i", influence, self.to_coefficients)
        return model * self._noise(influence, self.estimate.rows.weights)

    @cached_property
    def _formula_today(self) -> Floats:
        return self._expected(0, with_pending=False)

    def _expected(self, more: float, *, with_pending: bool) -> Floats:
        chances = self.plan.chances(more)
        measured_chances = self.plan.random_chances(more, self.measured)
        if self.inclusion is None:
            return self._unweighted(chances, measured_chances, with_pending)
        before = self.inclusion[with_pending]
        return self._weighted(before + (1 - before) * chances, measured_chances)

    def _unweighted(self, chances: Floats, measured_chances: Floats, with_pending: bool) -> Floats:
        known = np.vstack([self.measured, self.pending]) if with_pending else self.measured
        taken = self.plan.free * chances > 0
        new, shares, luck = self.rows[taken], (self.plan.free * chances)[taken], 1 - chances[taken]
        inverse = _inverse(known.T @ known + information(new, shares), self.plan.phi)
        # A row that may or may not come is worth less than its expected share of H.
        shares = shares / (1 + luck * _leverage(new, inverse))
        inverse = _inverse(known.T @ known + information(new, shares), self.plan.phi)
        influence = self.to_coefficients @ inverse
        if self.estimate.variance == "model":
            result = np.einsum("ij,ij->i", influence, self.to_coefficients) * self.estimate.dispersion
        else:
            rows, shares = np.vstack([known, new]), np.append(np.ones(len(known)), shares)
            result = _sandwich(influence, rows, shares / _unexplained(rows, inverse, 1.0))
            result *= self._noise(influence, 1 + measured_chances * (self.estimate.rows.weights - 1))
        return np.where(self._rests_on_ridge(influence), np.inf, result)

    def _weighted(self, inclusion: Floats, measured_chances: Floats) -> Floats:
        reached = inclusion > 0
        rows, counts, weights = self.rows[reached], self.counts[reached], 1 / inclusion[reached]
        inverse = _inverse(information(rows, counts), self.plan.phi)
        influence = self.to_coefficients @ inverse
        result = _sandwich(influence, rows, counts * (weights - 1) / _unexplained(rows, inverse, weights))
        fitted = self.estimate.rows
        later = fitted.inclusion + (1 - fitted.inclusion) * measured_chances
        result *= self._noise(influence, fitted.weights * (1 / later - 1))
        return np.where(self._rests_on_ridge(influence), np.inf, result)

    def _noise(self, influence: Floats, importance: Floats) -> Floats:
        """(p,): Var y / v as each term feels it, from the residuals of the measured rows that sway it."""
        estimate = self.estimate
        if estimate.variance == "model" or estimate.family == "logistic":
            return np.full(len(influence), estimate.dispersion)
        squares = estimate.dispersion * estimate.rows.residuals**2
        sway = np.square(influence @ self.measured.T) * importance * (squares > 0)
        total = sway.sum(axis=1)
        overall = np.full(
            len(influence), squares[squares > 0].mean() if squares.any() else estimate.dispersion
        )
        return np.divide(sway @ squares, total, out=overall, where=total > 0)

    def _rests_on_ridge(self, influence: Floats) -> Flags:
        whole = np.einsum("ij,ij->i", influence, self.to_coefficients)
        return RIDGE * np.einsum("ij,ij->i", influence @ self.plan.phi, influence) > 0.01 * whole


def project(
    pool: Pool, source: Source, history: History, estimate: Estimate, outlook: Outlook, method: str
) -> Projection:
    target = target_matrix(pool, outlook.curve.basis, outlook.phi, DrawRequest("optimal"))
    if method == "design":
        outlook = with_leading_rows(source, outlook, target)
    curve, sample, basis = outlook.curve, outlook.sample, outlook.curve.basis

    def scaled(x: Floats, offset: Floats) -> Floats:
        return basis.whiten(x) * np.sqrt(curve.variances(x, offset))[:, None]

    measured, pending = (
        scaled(encoded.x, encoded.offset) for encoded in map(pool.encode, (history.measured, history.pending))
    )
    paid_for = np.concatenate([history.measured_positions, history.pending_positions])
    counts = sample.weights * ~np.isin(sample.positions, history.barred_positions)
    free = counts * ~np.isin(sample.positions, paid_for)
    if free.any():
        free *= rows_left(pool, history) / free.sum()
    as_drawn = sample.z * np.sqrt(outlook.sample_variances)[:, None]
    plan = Plan(method, as_drawn, free, outlook.phi, measured.T @ measured + pending.T @ pending, target)

    inclusion = None
    if estimate.estimator == "weighted":
        table = source.take(sample.positions)

        def chances(done: Integers) -> Floats:
            coverage = find_coverage(history, done)
            certain = np.isin(sample.positions, done[~coverage.random])
            return np.where(certain, 1.0, coverage.inclusion(table, sample.positions))

        today = chances(history.measured_positions)
        inclusion = today, chances(paid_for) if len(pending) else today
    rows = sample.z * np.sqrt(_expected_variances(estimate, outlook))[:, None]
    return Projection(estimate, plan, _coefficient_map(basis), rows, counts, measured, pending, inclusion)


def rows_left(pool: Pool, history: History) -> int:
    taken = (history.measured_positions, history.pending_positions, history.barred_positions)
    return max(0, pool.rows - sum(map(len, taken)))


def _expected_variances(estimate: Estimate, outlook: Outlook) -> Floats:
    """A row chosen for its fitted chance of ½ has a true one further off, so average v over η's error."""
    if estimate.family != "logistic":
        return outlook.sample_variances
    sample = outlook.sample
    shrink = 1 / np.sqrt(1 + np.pi / 8 * squared_norms(sample.x @ estimate.solution.root))
    eta = sample.x @ outlook.curve.coefficients + sample.offset
    return shrink * variances(FAMILIES["logistic"], shrink * eta)


def _coefficient_map(basis: Basis) -> Floats:
    """As the fit does it: of terms that are dependent in the whole pool, the last is left out."""
    terms = orthonormal_basis(basis.to_terms.T)
    return np.where(terms.kept[:, None], terms.transform @ terms.columns.T, np.nan)


def _inverse(total: Floats, phi: Floats) -> Floats:
    root = inverse_root(total + RIDGE * phi)
    return root.T @ root


def _leverage(rows: Floats, inverse: Floats) -> Floats:
    return np.einsum("ij,ij->i", rows @ inverse, rows)


def _unexplained(rows: Floats, inverse: Floats, weights: Floats | float) -> Floats:
    """1 − h, by which HC3 exceeds the true variance."""
    return 1 - np.minimum(MOST_LEVERAGE, weights * _leverage(rows, inverse))


def _sandwich(influence: Floats, rows: Floats, shares: Floats) -> Floats:
    return np.maximum(0, np.einsum("ij,ij->i", influence @ information(rows, shares), influence))
