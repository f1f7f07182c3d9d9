"""What more measurements would buy."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.optimize import brentq

from fewlabels.chunks.source import Source
from fewlabels.errors import PoolError
from fewlabels.pool.basis import Basis
from fewlabels.pool.history import History
from fewlabels.pool.pool import Pool
from fewlabels.regression.estimation import estimate, rows_needed
from fewlabels.regression.estimators import ESTIMATORS
from fewlabels.regression.projection import Projection, project, rows_left
from fewlabels.regression.result import Estimate
from fewlabels.sampling.methods import METHODS
from fewlabels.sampling.steering import find_steering
from fewlabels.solving.warnings import listed
from fewlabels.stats.arrays import Floats
from fewlabels.stats.basis import column_lengths
from fewlabels.stats.moments import skewness

# Cochran's rule: an error from skewed residuals is believed from 25 rows times their squared skewness.
# Under a heavy tail that grows with the sample, so it has an end.
ROWS_PER_SKEW, MOST_FOR_SKEW = 25, 300
SKEWED = "The readings are so skewed that a standard error from under {rows:,} rows is often far too small."

TargetErrors = float | Mapping[str, float]


@dataclass(frozen=True)
class Step:
    """After the pending rows and `more` others, which is at most the rows left."""

    more: int
    rows_measured: int
    # One per term; None where the term could not be estimated even then.
    std_errors: tuple[float | None, ...]


@dataclass(frozen=True)
class Target:
    # Whether today's standard errors meet it.
    reached: bool
    # Rows to draw beyond the pending ones, or None with the reason.
    more_rows: int | None
    reason: str | None = None
    # The term that is, or will be, the last to meet its target.
    limiting_term: str | None = None


@dataclass(frozen=True)
class Forecast:
    estimator: str
    variance: str
    scope: str
    method: str
    terms: tuple[str, ...]
    rows_measured: int
    rows_pending: int
    rows_left: int
    # Today's, one per term.
    std_errors: tuple[float | None, ...]
    steps: tuple[Step, ...]
    target: Target | None
    # The size of a simple random sample as precise as today's fit, where there is a true one.
    equivalent_random_rows: int | None


def suggested_pilot(pool: Pool) -> int:
    """Enough rows for a first fit to steer by, but no more than a third of the pool if fewer give a fit."""
    per_term, least = pool.entry.pilot
    wanted = min(max(per_term * len(pool.coefficients), least), pool.size // 3)
    # A pilot takes rows that the model cannot use, too.
    return min(pool.size, max(wanted, rows_needed(pool) + 2)) * pool.frame.size // pool.size


def forecast(
    pool: Pool,
    source: Source,
    history: History,
    *,
    estimator: str = "unweighted",
    variance: str = "model",
    scope: str = "population",
    method: str = "sample",
    more: Sequence[int] = (),
    spread: int = 0,
    target_se: TargetErrors | None = None,
) -> Forecast:
    """Supposes one further batch by `method` under criterion A. Raises PoolError as `estimate` does.

    `spread` asks for so many sizes more, for a curve: up to the rows measured, or a little past the target.
    """
    if method not in METHODS:
        raise PoolError("invalid_request", f"method must be one of {', '.join(METHODS)}, not {method!r}.")
    if fault := METHODS[method].lacks(pool.family):
        raise PoolError("invalid_request", fault)
    if any(size < 0 for size in more):
        raise PoolError("invalid_request", f"A number of further rows must be 0 or more, not {min(more)}.")
    targets = None if target_se is None else target_errors(pool, target_se)
    fit = estimate(pool, history, estimator=estimator, variance=variance, scope=scope)
    source = source.head(pool.dataset_rows)
    steering = find_steering(pool, source, history, as_paper=False)
    projection = project(
        pool, source, history, fit, steering, METHODS[method], ESTIMATORS[estimator].expected_variances
    )
    pending, left = len(history.pending_positions), rows_left(pool, history)

    @cache
    def errors_after(size: int) -> Floats:
        return np.sqrt(projection.after(size) if size or pending else projection.today)

    paid_for, sizes = fit.rows_measured + pending, [min(size, left) for size in more]
    target = None if targets is None else _reach(pool, projection, targets, errors_after, paid_for, left)
    reach = min(left, max(fit.rows_measured, round(1.25 * ((target and target.more_rows) or 0))))
    sizes += sorted(
        {min(left, max(1, round(reach * share**1.5))) for share in np.linspace(1, 0, spread).tolist()}
    )
    return Forecast(
        estimator=fit.estimator,
        variance=fit.variance,
        scope=fit.scope,
        method=method,
        terms=pool.coefficients,
        rows_measured=fit.rows_measured,
        rows_pending=pending,
        rows_left=left,
        std_errors=_finite(np.where(fit.solution.estimable, column_lengths(fit.solution.root.T), np.inf)),
        steps=tuple(Step(size, paid_for + size, _finite(errors_after(size))) for size in sizes),
        target=target,
        equivalent_random_rows=_equivalent_rows(pool, steering.curve.basis, projection),
    )


def target_errors(pool: Pool, target_se: TargetErrors) -> dict[str, float]:
    """The target of each coefficient that has one. A single number is for every term but the intercept."""
    if not isinstance(target_se, Mapping):
        target_se = dict.fromkeys(pool.terms[pool.model.intercept :] or pool.terms, target_se)
    if not target_se:
        raise PoolError("invalid_request", "The target names no term. Name at least one, or leave it out.")
    for term, target in target_se.items():
        if not pool.places(term):
            raise PoolError(
                "invalid_request", f"The target names '{term}', but the terms are {listed(pool.terms)}."
            )
        if not 0 < target < math.inf:
            raise PoolError(
                "invalid_request", f"The target standard error must be a positive number, not {target}."
            )
    return {pool.coefficients[at]: target for term, target in target_se.items() for at in pool.places(term)}


def _reach(
    pool: Pool,
    projection: Projection,
    targets: dict[str, float],
    errors_after: Callable[[int], Floats],
    paid_for: int,
    left: int,
) -> Target:
    # A term that is dependent in the whole pool never has a standard error, and must not hold up the rest.
    possible = ~np.isnan(projection.to_coefficients[:, 0])
    terms = [index for index, term in enumerate(pool.coefficients) if term in targets and possible[index]]
    if not terms:
        return Target(
            False, None, f"No rows of this pool can separate {listed(list(targets))} from other terms."
        )
    wanted = np.array([targets[pool.coefficients[index]] for index in terms])

    def excess(errors: Floats) -> tuple[float, str]:
        with np.errstate(over="ignore"):
            ratios = np.clip(errors[terms] / wanted, 1e-6, 1e6)
        return float(np.log(ratios.max())), pool.coefficients[terms[int(ratios.argmax())]]

    worst, term = excess(np.sqrt(projection.today))
    believed = min(paid_for + left, _rows_to_believe(projection.estimate))
    if worst <= 0 and projection.estimate.rows_measured >= believed:
        return Target(True, 0, limiting_term=term)
    low = high = least = max(0, believed - paid_for)
    if least and excess(errors_after(least))[0] <= 0:
        return Target(False, least, SKEWED.format(rows=believed), term)
    while (found := excess(errors_after(high)))[0] > 0:
        if high == left:
            best = errors_after(left)[pool.coefficients.index(found[1])]
            outcome = f"a standard error of about {best:.3g}" if np.isfinite(best) else "no estimate"
            reason = (
                f"Measuring all {left:,} rows left would give {found[1]} {outcome}, against a target of "
                f"{targets[found[1]]:g}. Relax the target, or append rows to the dataset."
            )
            return Target(False, None, reason, found[1])
        # Variance falls about as 1 / rows, which gives the next guess.
        guess = (paid_for + high) * min(30.0, max(1.5, math.exp(2 * found[0]))) - paid_for
        low, high = high, min(left, math.ceil(guess))
    if high > least:
        size = brentq(lambda size: excess(errors_after(round(size)))[0], low, high, xtol=0.5, rtol=0.004)
        size = round(size)
        while excess(errors_after(size))[0] > 0:
            size = min(high, size + 1 + size // 200)
        high = size
    return Target(False, high, limiting_term=excess(errors_after(high))[1])


def _rows_to_believe(fit: Estimate) -> int:
    """Stopping when the error looks small picks just the samples that have missed the tail."""
    if fit.variance == "model" or fit.solution.family.has_classes:
        return 0
    return rows_for_skew(fit.rows.residuals)


def rows_for_skew(values: Floats) -> int:
    return min(MOST_FOR_SKEW, math.ceil(ROWS_PER_SKEW * skewness(values) ** 2))


def _equivalent_rows(pool: Pool, basis: Basis, projection: Projection) -> int | None:
    """By the sum of variances that criterion A minimises, over the estimable terms but the intercept."""
    fit = projection.estimate
    weights = fit.rows.weights
    if fit.assistance and fit.assistance.equivalent_random_rows:
        return fit.assistance.equivalent_random_rows
    if np.ptp(weights) <= 1e-9 * weights[0] and (weights[0] > 1 or len(weights) == pool.size):
        return fit.rows_measured  # These rows are a simple random sample.
    # A fit that lacks terms, is separated or clustered, or may be biased is not comparable by its variances.
    is_biased = any(warning.code == "no_random_rows" for warning in fit.warnings)
    if (
        fit.solution.estimable.sum() < basis.rank * pool.family.predictors
        or fit.solution.separated
        or is_biased
        or fit.cluster
    ):
        return None
    per_row = projection.per_random_row()
    judged = np.isfinite(projection.today + per_row)
    judged[:: len(pool.terms)] &= not (pool.model.intercept and judged[1 : len(pool.terms)].any())
    scales = np.resize(basis.scale**2 if pool.model.standardize else 1.0, len(judged))[judged]
    today, random = float(scales @ projection.today[judged]), float(scales @ per_row[judged])
    if not (today > 0 and random > 0):
        return None
    rows = 1 / (today / random + (fit.scope == "pool") / pool.size)
    # A sample loses about a row per term to estimating H, and HC3 adds as much again.
    rows += basis.rank * (2 if fit.variance == "robust" else 1) * (1 - rows / pool.size)
    # Past the pool's size, the residuals have flattered today's fit.
    return round(rows) if rows <= pool.size else None


def _finite(errors: Floats) -> tuple[float | None, ...]:
    return tuple(error if math.isfinite(error) else None for error in errors.tolist())
