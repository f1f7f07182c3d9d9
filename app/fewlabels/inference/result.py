"""What a fit reports. Coefficients are always in the user's units."""

import math
from dataclasses import dataclass

from fewlabels.errors import PoolError
from fewlabels.stats.arrays import Flags, Floats, Integers
from fewlabels.stats.basis import column_lengths
from fewlabels.stats.checks import ModelCheck
from fewlabels.stats.dispersion import CountSpread
from fewlabels.stats.family import Family
from fewlabels.stats.intervals import critical_value, p_values


@dataclass(frozen=True)
class FitWarning:
    code: str
    message: str


@dataclass(frozen=True, kw_only=True)
class Figures:
    """Every figure is None for what cannot be estimated.

    The ratios are exp of the estimate and its interval: None in a linear study, or past a float's range.
    """

    estimate: float | None = None
    std_error: float | None = None
    ci_low: float | None = None
    ci_high: float | None = None
    p_value: float | None = None
    ratio: float | None = None
    ratio_low: float | None = None
    ratio_high: float | None = None


@dataclass(frozen=True)
class Coefficient(Figures):
    term: str


@dataclass(frozen=True)
class FittedRows:
    """One entry for each row in the fit, in the order of `History.measured`."""

    positions: Integers
    responses: Floats
    fitted: Floats
    # Standardised: about ±2 when the model is right.
    residuals: Floats
    # q, the row's chance of being among the rows fitted, and its weight under the weighted estimator.
    inclusion: Floats
    weights: Floats


@dataclass(frozen=True)
class Solution:
    """The fit as arrays, for p terms of rank k: what predictions and contrasts are computed from."""

    # (p,) each; β is 0 where not estimable.
    beta: Floats
    estimable: Flags
    # (p, k): the covariance is root @ root.T.
    root: Floats
    # (p, p − k): directions in which the measured rows say nothing.
    null_space: Floats
    # Degrees of freedom of t, or None where intervals use the normal.
    df: float | None
    counts: CountSpread
    separated: bool


@dataclass(frozen=True)
class Estimate:
    family: str
    estimator: str
    # As really used: the weighted estimator's is always `robust`.
    variance: str
    level: float
    rows_measured: int
    dispersion: float
    coefficients: tuple[Coefficient, ...]
    bias_reduced: bool
    model_check: ModelCheck
    warnings: tuple[FitWarning, ...]
    rows: FittedRows
    solution: Solution

    @property
    def covariance(self) -> list[list[float | None]]:
        """p × p, with None in the row and column of a term that cannot be estimated."""
        root, estimable = self.solution.root, self.solution.estimable
        matrix = (root @ root.T).astype(object)
        matrix[~estimable, :] = matrix[:, ~estimable] = None
        return matrix.tolist()


def check_level(level: float) -> None:
    if not 0 < level < 1:
        raise PoolError("invalid_request", f"level must lie between 0 and 1, such as 0.95, not {level}.")


def wald_figures(
    estimates: Floats, root: Floats, family: Family, level: float, df: float | None
) -> list[dict[str, float | None]]:
    """The fields of Figures, for each of m estimates with an (m, k) covariance root."""
    errors = column_lengths(root.T)
    margins = critical_value(level, df) * errors
    columns = (estimates, errors, estimates - margins, estimates + margins, p_values(estimates, errors, df))

    def ratio(value: float) -> float | None:
        return math.exp(value) if family.words.ratio and value < 709 else None

    return [
        {"estimate": value, "std_error": error, "ci_low": low, "ci_high": high, "p_value": p_value}
        | {"ratio": ratio(value), "ratio_low": ratio(low), "ratio_high": ratio(high)}
        for value, error, low, high, p_value in zip(*(column.tolist() for column in columns), strict=True)
    ]
