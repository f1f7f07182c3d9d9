"""From a study's measurements to coefficients, their covariance, and what to beware of."""

import math

import numpy as np

from fewlabels.errors import PoolError
from fewlabels.inference import warnings as warn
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
from fewlabels.stats.arrays import Floats
from fewlabels.stats.checks import CountSpread, check_model, count_spread
from fewlabels.stats.families import FAMILIES
from fewlabels.stats.fitting import FitError, GlmFit, fit_glm
from fewlabels.stats.variance import (
    expected_root,
    model_root,
    osumc_root,
    robust_root,
    standardised_residuals,
    weighted_root,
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
    return len(pool.terms) + FAMILIES[pool.model.family].free_dispersion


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
    _check_choice("estimator", estimator, ("unweighted", "weighted"))
    _check_choice("variance", variance, ("model", "robust"))
    check_level(level)
    rows = study_rows(pool, history) if batch is None else batch_rows(pool, history, batch)
    _check_rows(pool, history, rows, estimator, "This study" if batch is None else "This batch")
    variance = "robust" if estimator == "weighted" else variance
    try:
        # Figures past a float's range are caught as one, below.
        with np.errstate(over="ignore", invalid="ignore"):
            return _estimate(pool, history, rows, estimator, variance, level)
    except FitError as error:
        raise PoolError("fit_failed", str(error)) from error


def _estimate(
    pool: Pool, history: History, rows: Rows, estimator: str, variance: str, level: float
) -> Estimate:
    family, weighted = FAMILIES[pool.model.family], estimator == "weighted"
    plain, fit = _fits(pool, rows, weighted)
    # Without weights, the repeats of an `osumc` batch count as rows, as they do in the paper.
    df = (len(rows.y) if weighted else float(fit.weights.sum())) - fit.rank
    dispersion = 1.0
    if family.free_dispersion:
        free = fit.weights @ (1 - fit.leverage) if weighted else df
        dispersion = float(fit.weights @ fit.residuals**2 / free)
    root = _covariance_root(family.name, fit, rows, dispersion, weighted, variance)
    if not (math.isfinite(dispersion) and np.isfinite(np.square(root).sum())):
        raise FitError(
            "The variances are too large to compute. Put the terms and the response in closer units."
        )

    counts = count_spread(plain) if family.name == "poisson" else CountSpread()
    exact = family.free_dispersion and math.sqrt(dispersion) <= 1e-13 * np.abs(rows.y).max()
    check = check_model(
        plain, rows.weights / (1 if rows.draws is None else rows.draws), family=family, exact=exact
    )
    warnings = [
        *warn.reference_warnings(pool, history, rows, fit),
        *warn.term_warnings(pool, fit),
        *warn.fit_warnings(fit, rows, variance, counts),
        *([warn.exact_fit_warning()] if exact else []),
        *([warn.check_warning(check, estimator)] if check.fired else []),
        *(
            warn.weight_warnings(pool, history, rows, fit.rank)
            if weighted
            else warn.stratum_warnings(pool, rows)
        ),
    ]
    t_df = df if family.free_dispersion else None
    figures = wald_figures(fit.coefficients, root, family, level, t_df)
    return Estimate(
        family=family.name,
        estimator=estimator,
        variance=variance,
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


def _fits(pool: Pool, rows: Rows, weighted: bool) -> tuple[GlmFit, GlmFit]:
    """The plain fit, in which each row counts once and which the checks use, and the fit asked for."""
    bias_reduction = pool.model.bias_reduction
    if rows.draws is not None and bias_reduction == "always":
        bias_reduction = "auto"  # The paper's estimators have no penalty.

    def fit_with(weights: Floats | None) -> GlmFit:
        return fit_glm(
            rows.x,
            rows.y,
            pool.model.family,
            offset=rows.offset,
            weights=weights,
            bias_reduction=bias_reduction,
        )

    plain = fit_with(None)
    weights = rows.weights if weighted else rows.draws
    if weights is None or np.all(weights == 1):
        return plain, plain
    if weighted:
        # Only Firth's penalty feels the scale of the weights. At this one, H⁻¹ is about the variance.
        influence = weights * plain.leverage
        weights = weights * influence.sum() / (influence @ weights)
    return plain, fit_with(weights)


def _covariance_root(
    family: str, fit: GlmFit, rows: Rows, dispersion: float, weighted: bool, variance: str
) -> Floats:
    if weighted and rows.draws is not None and family == "logistic":
        # 1/π is largest on near-certain outcomes, whose rare surprises a batch mostly does not hold.
        return expected_root(fit)
    if weighted and rows.draws is not None:
        # Draws with replacement have no finite-population factor.
        return weighted_root(fit, dispersion, unsampled=1.0, at_stake=1 / rows.draws)
    if weighted:
        return weighted_root(fit, dispersion, unsampled=1 - rows.inclusion, at_stake=1 - rows.inclusion)
    if variance == "robust":
        return robust_root(fit, dispersion)
    if rows.probabilities is not None:
        return osumc_root(fit, dispersion, rows.probabilities)
    return model_root(fit, dispersion)


def _check_choice(name: str, value: str, allowed: tuple[str, ...]) -> None:
    if value not in allowed:
        raise PoolError("invalid_request", f"{name} must be {' or '.join(allowed)}, not {value!r}.")


def _check_rows(pool: Pool, history: History, rows: Rows, estimator: str, subject: str) -> None:
    measured, needed = len(rows.y), rows_needed(pool)
    if measured < needed:
        raise PoolError(
            "too_few_measurements",
            f"A fit needs at least {needed:,} measured rows. {subject} has {measured:,}: "
            f"measure {needed - measured:,} more.",
        )
    whole_pool = measured >= pool.rows - len(history.barred_positions)
    if estimator == "weighted" and not (rows.coverage.shares or whole_pool):
        raise PoolError(
            "invalid_request",
            "estimator=weighted needs rows drawn at random, and all of these were chosen by design or by "
            "hand. Use estimator=unweighted, or measure a pilot or a batch of method sample.",
        )
