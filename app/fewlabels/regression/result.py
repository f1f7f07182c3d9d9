"""What a fit reports. Coefficients are always in the user's units."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fewlabels.errors import PoolError
from fewlabels.glm.diagnostics.model_check import ModelCheck
from fewlabels.glm.diagnostics.noise import UnevenNoise
from fewlabels.glm.family import Family
from fewlabels.glm.glm_fit import GlmFit
from fewlabels.glm.predictive import CountSpread
from fewlabels.glm.separation import Separation
from fewlabels.measures.scales import Scale
from fewlabels.pool.catalogue import CATALOGUE
from fewlabels.solving.clusters import Clustered
from fewlabels.solving.influences import Influences
from fewlabels.solving.subject import Subject
from fewlabels.solving.warnings import FitWarning
from fewlabels.stats.arrays import Flags, Floats, Integers
from fewlabels.stats.basis import column_lengths
from fewlabels.stats.intervals import Shape

# Up to this many terms, a separated fit profiles the finite ones too.
FEW_TERMS = 15


@dataclass(frozen=True, kw_only=True)
class Figures:
    """Every figure is None for what cannot be estimated.

    The ratios are exp of the estimate and its interval: None on a plain scale, or past a float's range.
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
    # With several classes, the one that it compares with the first.
    class_: str | None = None


@dataclass(frozen=True)
class FittedRows:
    """One entry for each row in the fit, in the order of `History.measured`."""

    positions: Integers
    # Both on the lab's scale. The responses are in the family's own form.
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
    # Degrees of freedom of t for a prediction, or None where it uses the normal.
    df: float | None
    scale: Scale
    # The scatter of one reading, which is wider than a row's where rows are means of several.
    reading_dispersion: float
    counts: CountSpread
    uneven_noise: UnevenNoise | None
    separation: Separation | None
    # Under separation, the root as the estimator gave it, before it was widened.
    raw_root: Floats
    # With its shape as estimated.
    family: Family
    # (p,): the factor by which estimating that shape raises each variance.
    shape_cost: Floats
    # (p, k): from the coordinates of the two that follow, to the terms.
    to_terms: Floats
    influences: Influences | None
    clustered: Clustered | None

    @property
    def separated(self) -> bool:
        return self.separation is not None

    def shape(self, contrasts: Floats) -> Shape:
        """Of the intervals of the rows of an (m, p) matrix."""
        sums, shape = contrasts @ self.to_terms, Shape.wald(self.df, len(contrasts))
        if self.influences:
            shape = self.influences.shape(sums, column_lengths((contrasts @ self.root).T))
        if self.family.has_classes:
            # Such residuals are bounded, and the log odds already undo their skew.
            shape = replace(shape, skew=np.zeros(len(sums)))
        if self.clustered:
            df = self.clustered.df(sums)
            shape = replace(shape, df=np.minimum(shape.df, df) if self.influences else df)
        return shape

    def figures(self, contrasts: Floats | None, level: float) -> list[dict[str, float | None]]:
        """The fields of Figures for each row of an (m, p) matrix; by default, for each term."""
        rows = np.eye(len(self.beta)) if contrasts is None else contrasts
        estimates, errors = rows @ self.beta, column_lengths((rows @ self.root).T)
        shape = self.shape(rows)
        below, above = shape.margins(level)
        ends = np.column_stack(
            [estimates - below * errors, estimates + above * errors, shape.p_values(estimates, errors)]
        )
        if separation := self.separation:
            model_errors = column_lengths((rows @ separation.root).T)
            seen_errors = column_lengths((rows @ self.raw_root).T)
            for at in _worth_profiling(separation, rows, model_errors > 0):
                stretch = max(1.0, seen_errors[at] / model_errors[at])
                ends[at] = separation.profile(rows[at], estimates[at], level, stretch)

        def ratio(value: float) -> float | None:
            base = 1.0 if CATALOGUE[self.family.name].ratio else self.scale.log_base
            return math.exp(value * base) if base and value * base < 709 else None

        return [
            {"estimate": value, "std_error": error, "ci_low": low, "ci_high": high, "p_value": p_value}
            | {"ratio": ratio(value), "ratio_low": ratio(low), "ratio_high": ratio(high)}
            for value, error, (low, high, p_value) in zip(
                estimates.tolist(), errors.tolist(), ends.tolist(), strict=True
            )
        ]


@dataclass(frozen=True)
class Assistance:
    """What the helpers bought, by the summed variance of the standardised terms."""

    helpers: tuple[str, ...]
    message: str
    # If not, the fit is the weighted one.
    used: bool = False
    # To the weighted fit's.
    variance_ratio: float = 1.0
    equivalent_random_rows: int | None = None
    equivalent_random_rows_without: int | None = None


@dataclass(frozen=True)
class Leftover:
    """For a forecast: what the helpers leave unexplained."""

    # Its influences are what is left of each row's.
    fit: GlmFit
    dispersion: float
    # (p,): the variances that come of guessing for a subsample of the pool only.
    of_subsample: Floats


@dataclass(frozen=True)
class Estimate:
    family: str
    estimator: str
    # As really used: the weighted estimator's is always `robust`.
    variance: str
    scope: str
    subject: Subject
    cluster: str | None
    transform: str | None
    level: float
    rows_measured: int
    dispersion: float
    terms: tuple[str, ...]
    # Of the coefficients.
    names: tuple[str, ...]
    bias_reduced: bool
    model_check: ModelCheck
    warnings: tuple[FitWarning, ...]
    rows: FittedRows
    solution: Solution
    assistance: Assistance | None = None
    leftover: Leftover | None = None

    @cached_property
    def coefficients(self) -> tuple[Coefficient, ...]:
        """Made when asked for: profile intervals take many fits, and flags and forecasts need none."""
        figures = self.solution.figures(None, self.level)
        labels = self.solution.family.classes[1:] or (None,)
        named = [(term, label) for label in labels for term in self.terms]
        return tuple(
            Coefficient(term, label, **found) if estimable else Coefficient(term, label)
            for (term, label), found, estimable in zip(named, figures, self.solution.estimable, strict=True)
        )

    @property
    def about(self) -> str:
        return self.subject.about(self.scope)

    @property
    def shape(self) -> float | None:
        return self.solution.family.shape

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


def _worth_profiling(separation: Separation, rows: Floats, estimable: Flags) -> list[int]:
    unbounded = (rows != 0) @ separation.unbounded
    wanted = np.flatnonzero(estimable & (unbounded | (rows.shape[1] <= FEW_TERMS)))
    return sorted(wanted.tolist(), key=lambda at: not unbounded[at])[: separation.affordable_profiles]
