"""Where a fit's errors and intervals are not to be taken as they stand."""

from collections.abc import Iterator, Sequence

import numpy as np

from fewlabels.glm.diagnostics.noise import UnevenNoise
from fewlabels.glm.families.linear import CensoredLinear
from fewlabels.glm.predictive import CountSpread
from fewlabels.glm.separation import Separation
from fewlabels.glm.variance import fitted_exactly
from fewlabels.measures.readings import written
from fewlabels.pool.pool import Pool
from fewlabels.regression.estimator import Solved
from fewlabels.regression.result import Solution
from fewlabels.regression.rows import Rows
from fewlabels.solving.warnings import FEW_TERMS, FitWarning, count_rows, listed
from fewlabels.stats.arrays import Floats

# A fit is warned about with fewer exact readings than this, than so many a term, or than this share.
FEWEST_EXACT, EXACT_PER_TERM, LEAST_EXACT_SHARE = 10, 3, 0.2


def fit_warnings(
    pool: Pool, rows: Rows, solved: Solved, solution: Solution, counts: CountSpread, *, exact: bool
) -> Iterator[FitWarning]:
    fit, variance = solved.fit, solved.variance
    if exact:
        yield _exact_fit_warning()
    if solution.separation:
        yield _separation_warning(pool, rows, solution.separation)
    if solution.uneven_noise and variance == "model":
        yield noise_warning(pool, solution.uneven_noise)
    if isinstance(fit.family, CensoredLinear):
        yield from _limit_warnings(fit.family.edges(rows.y), fit.rank)
    if pool.measure.classes:
        yield from _class_warnings(pool.measure.classes, rows.y)
    if counts.overdispersed and variance == "model":
        wider = pool.entry.wider
        yield FitWarning(
            "overdispersion",
            f"The counts vary {counts.pearson:.1f} times as much as a {pool.entry.model} allows, so "
            "these standard errors are too small. "
            + (f"Change the family to {wider}, or use robust errors." if wider else "Use robust errors."),
        )
    if variance == "robust" and (lone := int(fitted_exactly(fit).sum())):
        yield FitWarning(
            "lone_row",
            f"The fit passes exactly through {count_rows(lone)}, such as the only measured row of a "
            "level. With no residual to go by, the robust variance takes the model's variance there.",
        )


def _limit_warnings(edges: Floats, rank: int) -> Iterator[FitWarning]:
    if (bounded := int(np.sum(edges == 0))) < max(
        FEWEST_EXACT, EXACT_PER_TERM * rank, LEAST_EXACT_SHARE * len(edges)
    ):
        yield FitWarning(
            "few_exact_readings",
            f"Only {bounded:,} of the {len(edges):,} readings are exact or have both limits. The fit then "
            "leans on the noise being normal where none of it is seen, and its intervals are rough. An "
            "optimal batch seeks rows that can be read.",
        )


def _class_warnings(classes: Sequence[str], y: Floats) -> Iterator[FitWarning]:
    if unseen := [repr(label) for label, seen in zip(classes, y.sum(axis=0), strict=True) if not seen]:
        advice = (
            ""
            if y[:, 0].any()
            else " Every coefficient compares with the first class: put a common one first."
        )
        yield FitWarning(
            "unseen_class",
            f"No measured row is {' or '.join(unseen)} yet. The fit can only say that this is rare: "
            f"measure more rows, or take it out of the classes.{advice}",
        )


def _exact_fit_warning() -> FitWarning:
    return FitWarning(
        "exact_fit",
        "The terms reproduce every response exactly, so the standard errors are 0 but for rounding. "
        "Check that the response is not constant, nor computed from the covariates.",
    )


def _separation_warning(pool: Pool, rows: Rows, separation: Separation) -> FitWarning:
    unbounded = [pool.coefficients[index] for index in np.flatnonzero(separation.unbounded)]
    intervals = ", and intervals from its profile" if len(unbounded) <= separation.affordable_profiles else ""
    cause = f"The terms predict some responses perfectly (for instance, {pool.entry.separated})"
    if (rows.y == rows.y[0]).all() and (same := pool.measure.reading_of(rows.y[0])) is not None:
        cause = f"Every measured response is {written(same)}"
    return FitWarning(
        "separation",
        f"{cause}, so the usual estimate of {listed(unbounded or ['some terms'], FEW_TERMS)} "
        "would be infinite. These "
        f"figures use Firth's penalty, which keeps them finite{intervals}. Read their sizes as rough, and "
        "measure more rows.",
    )


def noise_warning(pool: Pool, noise: UnevenNoise, *, for_readings: bool = False) -> FitWarning:
    drivers = listed([pool.terms[at] for at in noise.drivers], FEW_TERMS)
    finding = f"The noise is not the same in all rows: it changes with {drivers}."
    if for_readings:
        return FitWarning(
            "uneven_noise",
            f"{finding} The interval for one new reading is therefore too narrow for the noisy rows, and too "
            "wide for the quiet ones.",
        )
    worst = sorted(noise.misjudged, key=lambda at: -noise.misjudged[at])
    errors = [f"{pool.terms[at]} ({noise.misjudged[at]:.1f} times as large)" for at in worst]
    return FitWarning(
        "uneven_noise",
        f"{finding} These standard errors suppose that it is even, and the scatter seen gives others for "
        f"{listed(errors, FEW_TERMS)}. Use robust errors.",
    )
