"""What a fit says about other things: rows, contrasts, and a value that has just come in."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from fewlabels.errors import PoolError
from fewlabels.inference.result import Estimate, Figures, check_level
from fewlabels.inference.warnings import listed
from fewlabels.pool.pool import Encoded, Pool
from fewlabels.stats.arrays import Flags, Floats
from fewlabels.stats.basis import outside_span
from fewlabels.stats.families import FAMILIES, predictive
from fewlabels.stats.intervals import critical_value
from fewlabels.stats.predictive import Predictive

# The slips that a hint looks for: factors of 10, 100, 1000 and a million, either way, and a lost sign.
# The likeliest come first: where 0 is a usual reading, every large divisor fits.
SLIPS = np.array([10, 0.1, 100, 0.01, 1e3, 1e-3, -1, 1e6, 1e-6])
LARGEST_ETA = 100.0


@dataclass(frozen=True)
class Prediction:
    """The mean response with its confidence interval, or the reason that there is none."""

    mean: float | None = None
    std_error: float | None = None
    ci_low: float | None = None
    ci_high: float | None = None
    # Where one new reading should fall. None for a yes/no response.
    prediction_low: float | None = None
    prediction_high: float | None = None
    reason: str | None = None


@dataclass(frozen=True)
class Contrast(Figures):
    """One row of Lβ, or the reason that it has no figures."""

    reason: str | None = None


@dataclass(frozen=True)
class Surprise:
    expected: float
    message: str


def predict(pool: Pool, estimate: Estimate, table: pa.Table, level: float = 0.95) -> list[Prediction]:
    """One for each row of `table`, which holds the pool's used columns. A cost column may be left out."""
    check_level(level)
    family = FAMILIES[estimate.family]
    model = pool.model
    if model.cost and model.cost not in (*model.covariate_columns, model.exposure):
        # What a row costs has no bearing on its response.
        table = table.select([name for name in table.column_names if name != model.cost])
        table = table.append_column(model.cost, pa.array(np.ones(table.num_rows)))
    encoded = pool.encode(table)
    eta, errors, usable = _linear_predictor(estimate, encoded)
    reasons = _unseen(estimate, encoded.x)
    for row in np.flatnonzero(~usable).tolist():
        fault = pool.why_ineligible(table.slice(row, 1).to_pylist()[0])
        reasons[row] = f"No prediction, because {fault or 'the row lies too far beyond the measured ones'}."
    margins = critical_value(level, estimate.solution.df) * errors
    scale = estimate.solution.scale
    columns = [
        scale.back(family.mean(eta)),
        scale.back_slope(family.mean(eta)) * family.mean_slope(eta) * errors,
        scale.back(family.mean(eta - margins)),
        scale.back(family.mean(eta + margins)),
    ]
    columns += map(scale.back, _readings(estimate, eta, errors).interval(level) or ())
    figures = zip(*(column.tolist() for column in columns), strict=True)
    return [
        Prediction(reason=reason) if reason else Prediction(*found)
        for reason, found in zip(reasons, figures, strict=True)
    ]


def contrast(estimate: Estimate, matrix: Sequence[Sequence[float]], level: float = 0.95) -> list[Contrast]:
    """Lβ for a matrix L with one column per term."""
    check_level(level)
    solution, terms = estimate.solution, len(estimate.terms)
    if len(matrix) == 0 or any(len(row) != terms for row in matrix):
        raise PoolError("invalid_request", f"Give each contrast as a row of {terms} numbers, one per term.")
    rows = np.array(matrix, dtype=np.float64)
    with np.errstate(all="ignore"):
        values, root = rows @ solution.beta, rows @ solution.root
        if not (np.isfinite(rows).all() and np.isfinite(values).all() and np.isfinite(root**2).all()):
            raise PoolError(
                "invalid_request", "A contrast's numbers are too large, or not finite. Scale them down."
            )
    figures = solution.figures(rows, FAMILIES[estimate.family], level)
    return [
        Contrast(reason=reason) if reason else Contrast(**found, reason=None)
        for reason, found in zip(_unseen(estimate, rows), figures, strict=True)
    ]


def surprise(estimate: Estimate, rows: Encoded, values: Sequence[float]) -> list[Surprise | None]:
    """For each new reading, None unless it is far from what a fit made without it expects."""
    # Under separation or an exact fit, the fit is surer of itself than it has any right to be.
    if estimate.solution.separated or any(warning.code == "exact_fit" for warning in estimate.warnings):
        return [None] * len(values)
    eta, errors, usable = _linear_predictor(estimate, rows)
    reasons = _unseen(estimate, rows.x)
    tails = _readings(estimate, eta, errors).tail(
        estimate.solution.scale.forward(np.asarray(values, dtype=np.float64))
    )
    limit = FAMILIES[estimate.family].surprising
    return [
        _explain(estimate, eta[[row]], errors[[row]], values[row])
        if tail < limit and usable[row] and not reasons[row]
        else None
        for row, tail in enumerate(tails.tolist())
    ]


def _explain(estimate: Estimate, eta: Floats, error: Floats, value: float) -> Surprise:
    scale, readings = estimate.solution.scale, _readings(estimate, eta, error)
    expected = float(scale.back(FAMILIES[estimate.family].mean(eta))[0])
    usual = readings.interval(0.99)
    if usual is None:
        chance = float(FAMILIES[estimate.family].mean(eta if value else -eta)[0])
        message = f"The fit gives this outcome a chance of {chance:.1g}. Check the row and the value."
        return Surprise(expected, message)
    low, high = (scale.back(end)[0] for end in usual)
    with np.errstate(all="ignore"):
        # A value of the other sign has no logarithm.
        tails = np.nan_to_num(readings.tail(scale.forward(value / SLIPS)))
    slip = float(SLIPS[np.argmax(tails >= 0.005)])
    if tails.max() < 0.005 or value == 0:
        hint = "Check the row and the value."
    elif slip < 0:
        hint = "It would fit with the opposite sign."
    else:
        change = f"{slip:,.0f} times smaller" if slip > 1 else f"{1 / slip:,.0f} times larger"
        hint = f"It would fit if it were {change}: check the unit and the decimal point."
    return Surprise(
        expected,
        f"{value:.15g} is far from the {expected:.4g} that the fit expects "
        f"(most readings would lie between {low:.4g} and {high:.4g}). {hint}",
    )


def _readings(estimate: Estimate, eta: Floats, errors: Floats) -> Predictive:
    solution = estimate.solution
    return predictive(estimate.family, eta, errors, solution.reading_dispersion, solution.df, solution.counts)


def _linear_predictor(estimate: Estimate, rows: Encoded) -> tuple[Floats, Floats, Flags]:
    """η, its standard error, and whether they can be given. Where not, both are 0."""
    solution = estimate.solution
    with np.errstate(all="ignore"):
        eta = rows.x @ solution.beta + rows.offset
        errors = np.hypot.reduce(rows.x @ solution.root, axis=1, initial=0.0)
        reach = FAMILIES[estimate.family].log_size(eta, errors)
        exponent = (eta + errors) * (solution.scale.log_base or 0)
    usable = rows.eligible & (reach < LARGEST_ETA) & (exponent < 3 * LARGEST_ETA)
    return np.where(usable, eta, 0), np.where(usable, errors, 0), usable


def _unseen(estimate: Estimate, rows: Floats) -> list[str | None]:
    """For each row of an (m, p) matrix, the reason if it leans on a direction with no measurements."""
    solution = estimate.solution
    reasons: list[str | None] = [None] * len(rows)
    if solution.null_space.size:
        dropped = [estimate.terms[index] for index in np.flatnonzero(~solution.estimable)]
        leaning = outside_span(rows, solution.null_space)
        for row in np.flatnonzero(leaning.any(axis=1)).tolist():
            names = listed([dropped[index] for index in np.flatnonzero(leaning[row])])
            reasons[row] = f"This needs the separate effect of {names}, which the measured rows do not give."
    return reasons
