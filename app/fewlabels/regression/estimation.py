"""From a study's measurements to coefficients, their covariance, and what to beware of."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fewlabels.errors import PoolError
from fewlabels.glm.diagnostics.dispersion import spread_of
from fewlabels.glm.diagnostics.model_check import check_model
from fewlabels.glm.diagnostics.noise import uneven_noise
from fewlabels.glm.family import FitError
from fewlabels.glm.glm_fit import GlmFit
from fewlabels.glm.joint.separation import separation_of
from fewlabels.glm.variance import (
    standardised_residuals,
)
from fewlabels.pool.history import History
from fewlabels.pool.pool import Pool
from fewlabels.regression.clustering import cluster_warnings
from fewlabels.regression.estimator import Estimator, Evidence, Solved
from fewlabels.regression.estimators import ESTIMATORS
from fewlabels.regression.result import (
    Estimate,
    FittedRows,
    Solution,
    check_level,
)
from fewlabels.regression.rows import Rows, rows_to_fit
from fewlabels.regression.warnings.fit import fit_warnings
from fewlabels.regression.warnings.selection import check_warning
from fewlabels.regression.warnings.terms import reference_warnings, term_warnings
from fewlabels.sampling.chances.weights import batch_weights, study_weights
from fewlabels.solving.origins import origin_warnings
from fewlabels.solving.subject import subject_of
from fewlabels.solving.warnings import worst_first
from fewlabels.stats.arrays import Flags, Floats, Integers
from fewlabels.stats.basis import column_lengths

# The codes that more measurements will cure. The last is the weighted estimator's, while no row is random.
NO_FIT_YET = ("too_few_measurements", "fit_failed", "pilot_needed", "invalid_request")


def rows_needed(pool: Pool) -> int:
    """The fewest measured rows that give a fit: one per term, and one more for a linear model's noise."""
    return len(pool.terms) + pool.family.free_dispersion


def estimate(
    pool: Pool,
    history: History,
    *,
    estimator: str = "unweighted",
    variance: str = "model",
    scope: str = "population",
    level: float = 0.95,
    batch: str | None = None,
    within: Callable[[Integers], Flags] | None = None,
) -> Estimate:
    """Fit all measured rows, those of one batch, or those `within` part of the pool. Raises PoolError."""
    _check_choice("estimator", estimator, tuple(ESTIMATORS))
    _check_choice("variance", variance, ("model", "robust"))
    check_level(level)
    weights = study_weights(pool, history) if batch is None else batch_weights(pool, history, batch)
    rows = rows_to_fit(pool, history, weights.narrowed(within) if within else weights)
    _check_rows(pool, rows, "This batch" if batch else "This group" if within else "This study")
    try:
        # Figures past a float's range are caught as one, below.
        with np.errstate(over="ignore", invalid="ignore"):
            return _estimate(Evidence(pool, history, rows), ESTIMATORS[estimator], variance, scope, level)
    except FitError as error:
        raise PoolError("fit_failed", str(error)) from error


def _estimate(evidence: Evidence, estimator: Estimator, variance: str, scope: str, level: float) -> Estimate:
    pool, history, rows = evidence.pool, evidence.history, evidence.rows
    solved, family = estimator.solve(evidence, variance, scope), evidence.plain_fit.family
    plain, fit, dispersion, root = evidence.plain_fit, solved.fit, solved.dispersion, solved.root
    if not (math.isfinite(dispersion) and np.isfinite(np.square(root).sum())):
        raise FitError(
            "The variances are too large to compute. Put the terms and the response in closer units."
        )

    exact = family.is_exact(rows.y, dispersion)
    check = check_model(
        plain,
        1 / rows.inclusion if rows.draws is None else rows.weights / rows.draws,
        family=family,
        exact=exact,
    )
    solution = _solution(evidence, solved, exact)
    warnings = [
        *reference_warnings(pool, history, rows, fit),
        *term_warnings(pool, fit),
        *fit_warnings(pool, rows, solved, solution, spread_of(plain), exact=exact),
        *origin_warnings(pool, history, rows),
        *(cluster_warnings(evidence) if solved.clustered else ()),
        *estimator.warnings(evidence, fit),
    ]
    if check.fired:
        warnings.append(check_warning(check, rows, estimator.name, describes_pool=estimator.describes_pool))
    return Estimate(
        family=family.name,
        estimator=estimator.name,
        variance=solved.variance,
        transform=pool.model.transform,
        scope=solved.scope,
        subject=subject_of(pool, history, rows if estimator.describes_pool else None),
        cluster=pool.frame.cluster if solved.clustered else None,
        level=level,
        rows_measured=len(rows.y),
        dispersion=dispersion,
        terms=pool.terms,
        names=pool.coefficients,
        bias_reduced=fit.bias_reduced,
        model_check=check,
        warnings=worst_first(warnings),
        rows=FittedRows(
            positions=rows.positions,
            responses=history.responses[np.isin(history.measured_positions, rows.positions)],
            fitted=pool.scale.back(family.fitted(rows.y, fit.eta)),
            residuals=standardised_residuals(fit, 0.0 if exact else dispersion),
            inclusion=rows.inclusion,
            weights=rows.weights,
        ),
        solution=solution,
        assistance=solved.assistance,
        leftover=solved.leftover,
    )


def _solution(evidence: Evidence, solved: Solved, exact: bool) -> Solution:
    rows, family, plain, fit = evidence.rows, evidence.plain_fit.family, evidence.plain_fit, solved.fit
    root, separation = solved.root, None
    if fit.separated:
        separation = separation_of(fit, evidence.terms_that_count(fit.weights), rows.y)
        root = separation.widened(root) if solved.variance == "robust" else root
    scatter = np.zeros(len(rows.y))
    if known := evidence.history.scatter:
        deviations = np.sqrt([known.get(position, 0.0) for position in rows.positions.tolist()])
        # In the units of the score.
        scatter = np.square(family.score((rows.y.T + deviations).T, plain.eta) - plain.residuals)
    within = float(np.average(scatter, weights=fit.weights)) if family.free_dispersion else 0.0
    # Censored readings have smaller residuals, however even the noise is.
    is_testable = family.free_dispersion and not family.dispersion and not exact and plain.residuals.any()
    df = solved.df if family.free_dispersion else None
    if solved.clustered:
        df = float(np.median(solved.clustered.df(fit.root[fit.estimable])))
    return Solution(
        beta=fit.coefficients,
        estimable=fit.estimable,
        root=root,
        null_space=fit.null_space,
        df=df,
        scale=evidence.pool.scale,
        reading_dispersion=solved.dispersion + within,
        counts=spread_of(_by_reading(plain, scatter) if known else plain),
        uneven_noise=uneven_noise(plain, rows.x) if is_testable else None,
        separation=separation,
        raw_root=solved.root,
        family=fit.family,
        shape_cost=np.fmax(1, column_lengths(fit.model_root.T) / column_lengths(fit.root.T)) ** 2,
        to_terms=fit.root,
        influences=solved.influences,
        clustered=solved.clustered,
    )


def _by_reading(fit: GlmFit, scatter: Floats) -> GlmFit:
    """With residuals whose squares are the mean squares of each row's single readings."""
    return replace(fit, residuals=np.copysign(np.sqrt(fit.residuals**2 + scatter), fit.residuals))


def _check_choice(name: str, value: str, allowed: tuple[str, ...]) -> None:
    if value not in allowed:
        raise PoolError("invalid_request", f"{name} must be {' or '.join(allowed)}, not {value!r}.")


def _check_rows(pool: Pool, rows: Rows, subject: str) -> None:
    measured, needed = len(rows.y), rows_needed(pool)
    if measured < needed:
        raise PoolError(
            "too_few_measurements",
            f"A fit needs at least {needed:,} measured rows. {subject} has {measured:,}: "
            f"measure {needed - measured:,} more.",
        )
