"""From a study's measurements to coefficients, their covariance, and what to beware of."""

import math

import numpy as np

from fewlabels.errors import PoolError
from fewlabels.inference import warnings as warn
from fewlabels.inference.estimator import Estimator, Evidence
from fewlabels.inference.estimators import ESTIMATORS
from fewlabels.inference.result import (
    Coefficient,
    Estimate,
    FittedRows,
    FitWarning,
    Solution,
    check_level,
    wald_figures,
)
from fewlabels.inference.rows import Rows, batch_rows, study_rows
from fewlabels.inference.weights import StudyWeights, study_weights
from fewlabels.pool.history import History
from fewlabels.pool.pool import Pool
from fewlabels.stats.checks import check_model
from fewlabels.stats.fitting import FitError
from fewlabels.stats.variance import (
    standardised_residuals,
)

__all__ = [
    "Coefficient",
    "Estimate",
    "FitWarning",
    "StudyWeights",
    "estimate",
    "rows_needed",
    "study_weights",
]


def rows_needed(pool: Pool) -> int:
    """The fewest measured rows that give a fit: one per term, and one more for a linear model's noise."""
    return len(pool.terms) + pool.family.free_dispersion


def estimate(
    pool: Pool,
    history: History,
    *,
    estimator: str = "unweighted",
    variance: str = "model",
    level: float = 0.95,
    batch: str | None = None,
) -> Estimate:
    """Fit all measured rows, or those of one batch. Raises PoolError."""
    _check_choice("estimator", estimator, tuple(ESTIMATORS))
    _check_choice("variance", variance, ("model", "robust"))
    check_level(level)
    rows = study_rows(pool, history) if batch is None else batch_rows(pool, history, batch)
    _check_rows(pool, rows, "This study" if batch is None else "This batch")
    try:
        # Figures past a float's range are caught as one, below.
        with np.errstate(over="ignore", invalid="ignore"):
            return _estimate(Evidence(pool, history, rows), ESTIMATORS[estimator], variance, level)
    except FitError as error:
        raise PoolError("fit_failed", str(error)) from error


def _estimate(evidence: Evidence, estimator: Estimator, variance: str, level: float) -> Estimate:
    pool, history, rows, family = evidence.pool, evidence.history, evidence.rows, evidence.pool.family
    solved = estimator.solve(evidence, variance)
    plain, fit, dispersion, root = evidence.plain_fit, solved.fit, solved.dispersion, solved.root
    if not (math.isfinite(dispersion) and np.isfinite(np.square(root).sum())):
        raise FitError(
            "The variances are too large to compute. Put the terms and the response in closer units."
        )

    counts = family.spread(plain)
    exact = family.free_dispersion and math.sqrt(dispersion) <= 1e-13 * np.abs(rows.y).max()
    check = check_model(
        plain, rows.weights / (1 if rows.draws is None else rows.draws), family=family, exact=exact
    )
    warnings = [
        *warn.reference_warnings(pool, history, rows, fit),
        *warn.term_warnings(pool, fit),
        *warn.fit_warnings(fit, rows, solved.variance, counts),
        *([warn.exact_fit_warning()] if exact else []),
        *([warn.check_warning(check, estimator.check_advice)] if check.fired else []),
        *estimator.warnings(evidence, fit),
    ]
    t_df = solved.df if family.free_dispersion else None
    figures = wald_figures(fit.coefficients, root, family, level, t_df)
    return Estimate(
        family=family.name,
        estimator=estimator.name,
        variance=solved.variance,
        level=level,
        rows_measured=len(rows.y),
        dispersion=dispersion,
        coefficients=tuple(
            Coefficient(term, **found) if estimable else Coefficient(term)
            for term, found, estimable in zip(pool.terms, figures, fit.estimable, strict=True)
        ),
        bias_reduced=fit.bias_reduced,
        model_check=check,
        warnings=tuple(warnings),
        rows=FittedRows(
            positions=rows.positions,
            responses=rows.y,
            fitted=family.mean(fit.eta),
            residuals=standardised_residuals(fit, 0.0 if exact else dispersion),
            inclusion=rows.inclusion,
            weights=rows.weights,
        ),
        solution=Solution(fit.coefficients, fit.estimable, root, fit.null_space, t_df, counts, fit.separated),
    )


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
