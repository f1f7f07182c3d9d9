"""What a fit says about other things: rows, contrasts, and a value that has just come in."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
from scipy.special import expit, logit

from fewlabels.errors import PoolError
from fewlabels.glm.predictive import Predictive
from fewlabels.glm.scores import linear_predictor
from fewlabels.measures.readings import Censored, Reading, written
from fewlabels.pool.encoding import Encoded
from fewlabels.pool.pool import Pool
from fewlabels.regression.result import Estimate, Figures, check_level
from fewlabels.solving.warnings import listed
from fewlabels.stats.arrays import Flags, Floats
from fewlabels.stats.basis import outside_span
from fewlabels.stats.intervals import critical_value

# The slips that a hint looks for: factors of 10, 100, 1000 and a million, either way, and a lost sign.
# The likeliest come first: where 0 is a usual reading, every large divisor fits.
SLIPS = np.array([10, 0.1, 100, 0.01, 1e3, 1e-3, -1, 1e6, 1e-6])
LARGEST_ETA = 100.0

# A reading is flagged if its tail is less than this.
UNLIKELY_NUMBER, UNLIKELY_CLASS = 2e-5, 1e-3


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
    # With several classes: the likeliest, whose chance the figures above are, and those of every class.
    class_: str | None = None
    classes: tuple["Prediction", ...] | None = None


@dataclass(frozen=True)
class Contrast(Figures):
    """One row of Lβ, or the reason that it has no figures."""

    reason: str | None = None


@dataclass(frozen=True)
class Surprise:
    expected: float
    message: str


def predict(pool: Pool, estimate: Estimate, table: pa.Table, level: float = 0.95) -> list[Prediction]:
    """One for each row of `table`, which holds the pool's used columns. Cost and trials may be left out."""
    check_level(level)
    family, model = estimate.solution.family, pool.model
    # A row's number of trials has no bearing on its mean.
    for idle in {model.trials} - {None, *model.covariate_columns, model.exposure}:
        table = table.select([name for name in table.column_names if name != idle])
        table = table.append_column(idle, pa.array(np.ones(table.num_rows)))
    encoded = (encoding := pool.encoding).encode(table)
    eta, errors, usable = _linear_predictor(estimate, encoded)
    reasons = _unseen(estimate, encoded.x)
    for row in np.flatnonzero(~usable).tolist():
        fault = encoding.why_ineligible(table.slice(row, 1))
        reasons[row] = f"No prediction, because {fault or 'the row lies too far beyond the measured ones'}."
    if family.classes:
        found = _class_predictions(estimate, encoded.x * usable[:, None], eta, level)
        return [
            Prediction(reason=reason) if reason else one for reason, one in zip(reasons, found, strict=True)
        ]
    margins = critical_value(level, estimate.solution.df) * errors
    scale = estimate.solution.scale
    columns = [
        scale.back(family.mean(eta)),
        scale.back_slope(family.mean(eta)) * family.mean_slope(eta) * errors,
        scale.back(family.mean(eta - margins)),
        scale.back(family.mean(eta + margins)),
    ]
    columns += map(scale.back, _readings(estimate, encoded, eta, errors).interval(level) or ())
    figures = zip(*(column.tolist() for column in columns), strict=True)
    return [
        Prediction(reason=reason) if reason else Prediction(*found)
        for reason, found in zip(reasons, figures, strict=True)
    ]


def _class_predictions(estimate: Estimate, x: Floats, eta: Floats, level: float) -> list[Prediction]:
    """Each chance has its error by the delta method, and its interval on the scale of its log odds."""
    solution, family = estimate.solution, estimate.solution.family
    chances = family.mean(eta)
    errors = np.linalg.norm(family.mean_slope(eta) @ _eta_roots(estimate, x), axis=2)
    inside = np.clip(chances, 1e-300, 1 - 1e-15)
    margins = critical_value(level, solution.df) * errors / (inside * (1 - inside))
    figures = np.stack(
        [chances, errors, expit(logit(inside) - margins), expit(logit(inside) + margins)], axis=2
    )
    rows = [
        tuple(
            replace(Prediction(*found), class_=label)
            for label, found in zip(family.classes, row, strict=True)
        )
        for row in figures.tolist()
    ]
    return [replace(row[best], classes=row) for row, best in zip(rows, chances.argmax(axis=1), strict=True)]


def contrast(estimate: Estimate, matrix: Sequence[Sequence[float]], level: float = 0.95) -> list[Contrast]:
    """Lβ for a matrix L with one column per term."""
    check_level(level)
    solution, terms = estimate.solution, len(estimate.names)
    if len(matrix) == 0 or any(len(row) != terms for row in matrix):
        raise PoolError("invalid_request", f"Give each contrast as a row of {terms} numbers, one per term.")
    rows = np.array(matrix, dtype=np.float64)
    with np.errstate(all="ignore"):
        values, root = rows @ solution.beta, rows @ solution.root
        if not (np.isfinite(rows).all() and np.isfinite(values).all() and np.isfinite(root**2).all()):
            raise PoolError(
                "invalid_request", "A contrast's numbers are too large, or not finite. Scale them down."
            )
    figures = solution.figures(rows, level)
    return [
        Contrast(reason=reason) if reason else Contrast(**found, reason=None)
        for reason, found in zip(_unseen(estimate, rows), figures, strict=True)
    ]


def surprise(
    pool: Pool, estimate: Estimate, rows: Encoded, readings: Sequence[Reading]
) -> list[Surprise | None]:
    """For each new reading, None unless it is far from what a fit made without it expects."""
    # Under separation or an exact fit, the fit is surer of itself than it has any right to be.
    if estimate.solution.separated or any(warning.code == "exact_fit" for warning in estimate.warnings):
        return [None] * len(readings)
    eta, errors, usable = _linear_predictor(estimate, rows)
    reasons = _unseen(estimate, rows.x)
    values = pool.measure.responses([[reading] for reading in readings])
    # A censored reading is as surprising as the least surprising value that it allows.
    values = pool.family.nearest(values, pool.scale.back(pool.family.mean(eta)))
    tails = _readings(estimate, rows, eta, errors).tail(pool.scale.forward(values))
    return [
        _explain(estimate, rows.select(np.array([row])), values[[row]], readings[row])
        if tail < (UNLIKELY_CLASS if pool.measure.is_choice else UNLIKELY_NUMBER)
        and usable[row]
        and not reasons[row]
        else None
        for row, tail in enumerate(tails.tolist())
    ]


def _explain(estimate: Estimate, row: Encoded, value: Floats, reading: Reading) -> Surprise:
    scale, family = estimate.solution.scale, estimate.solution.family.for_rows(row.trials)
    eta, error, _ = _linear_predictor(estimate, row)
    readings, expected = _readings(estimate, row, eta, error), float(scale.back(family.fitted(value, eta))[0])
    if family.has_classes:
        chance = float(np.exp(family.log_likelihood(value, eta))[0])
        message = f"The fit gives this outcome a chance of {chance:.1g}. Check the row and the value."
        return Surprise(expected, message)
    finding = f"{written(reading)} is far from the {expected:.4g} that the fit expects"
    if (usual := readings.interval(0.99)) is None:
        return Surprise(expected, f"{finding}. Check the row and the value.")
    low, high = (scale.back(end)[0] for end in usual)
    with np.errstate(all="ignore"):
        # A value of the other sign has no logarithm.
        tails = np.nan_to_num(readings.tail(scale.forward(value / SLIPS)))
    slip = float(SLIPS[np.argmax(tails >= 0.005)])
    if tails.max() < 0.005 or value[0] == 0 or isinstance(reading, Censored):
        hint = "Check the row and the value."
    elif slip < 0:
        hint = "It would fit with the opposite sign."
    else:
        change = f"{slip:,.0f} times smaller" if slip > 1 else f"{1 / slip:,.0f} times larger"
        hint = f"It would fit if it were {change}: check the unit and the decimal point."
    return Surprise(
        expected,
        f"{finding} (most readings would lie between {low:.4g} and {high:.4g}). {hint}",
    )


def _readings(estimate: Estimate, rows: Encoded, eta: Floats, errors: Floats) -> Predictive:
    solution, family = estimate.solution, estimate.solution.family.for_rows(rows.trials)
    return family.predictive(eta, errors, solution.reading_dispersion, solution.df, solution.counts)


def _linear_predictor(estimate: Estimate, rows: Encoded) -> tuple[Floats, Floats, Flags]:
    """η, its standard error, and whether they can be given. Where not, both are 0."""
    solution = estimate.solution
    with np.errstate(all="ignore"):
        eta = linear_predictor(solution.family, rows.x, solution.beta, rows.offset)
        errors = np.hypot.reduce(_eta_roots(estimate, rows.x), axis=2, initial=0.0).reshape(eta.shape)
        reach = solution.family.log_size(eta, errors)
        exponent = (eta + errors) * (solution.scale.log_base or 0)
    within = (reach < LARGEST_ETA) & (exponent < 3 * LARGEST_ETA)
    usable = rows.eligible & within.reshape(len(eta), solution.family.predictors).all(axis=1)
    return np.where(usable, eta.T, 0).T, np.where(usable, errors.T, 0).T, usable


def _eta_roots(estimate: Estimate, x: Floats) -> Floats:
    """(n, d, k): a root of the covariance of each row's d predictors."""
    root = estimate.solution.root
    return (x @ root.reshape(-1, x.shape[1], root.shape[1])).swapaxes(0, 1)


def _unseen(estimate: Estimate, rows: Floats) -> list[str | None]:
    """For each row of an (m, p) matrix, the reason if it leans on a direction with no measurements."""
    solution = estimate.solution
    reasons: list[str | None] = [None] * len(rows)
    if solution.null_space.size:
        dropped = [estimate.names[index] for index in np.flatnonzero(~solution.estimable)]
        leaning = outside_span(rows, solution.null_space[: rows.shape[1]])
        for row in np.flatnonzero(leaning.any(axis=1)).tolist():
            names = listed([dropped[index] for index in np.flatnonzero(leaning[row])])
            reasons[row] = f"This needs the separate effect of {names}, which the measured rows do not give."
    return reasons
