"""Where a fit's errors and intervals are not to be taken as they stand."""

from collections.abc import Iterator

import numpy as np

from fewlabels.inference.estimator import Solved
from fewlabels.inference.result import FitWarning, Solution
from fewlabels.inference.rows import Rows
from fewlabels.inference.warnings import count_rows, listed
from fewlabels.pool.pool import Pool
from fewlabels.stats.diagnostics.dispersion import CountSpread
from fewlabels.stats.diagnostics.noise import UnevenNoise
from fewlabels.stats.readings import written
from fewlabels.stats.separation import Separation
from fewlabels.stats.uncertainty.variance import fitted_exactly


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
    yield from (FitWarning(*caution) for caution in fit.family.cautions(rows.y, fit.rank))
    if counts.overdispersed and variance == "model":
        wider = fit.family.wider
        yield FitWarning(
            "overdispersion",
            f"The counts vary {counts.pearson:.1f} times as much as a {fit.family.words.model} allows, so "
            "these standard errors are too small. "
            + (f"Change the family to {wider}, or use variance=robust." if wider else "Use variance=robust."),
        )
    if variance == "robust" and (lone := int(fitted_exactly(fit).sum())):
        yield FitWarning(
            "lone_row",
            f"The fit passes exactly through {count_rows(lone)}, such as the only measured row of a "
            "level. With no residual to go by, the robust variance takes the model's variance there.",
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
    cause = f"The terms predict some responses perfectly (for instance, {pool.family.words.separated})"
    if (rows.y == rows.y[0]).all() and (same := pool.family.reading_of(rows.y[0])) is not None:
        cause = f"Every measured response is {written(same)}"
    return FitWarning(
        "separation",
        f"{cause}, so the usual estimate of {listed(unbounded or ['some terms'])} would be infinite. These "
        f"figures use Firth's penalty, which keeps them finite{intervals}. Read their sizes as rough, and "
        "measure more rows.",
    )


def noise_warning(pool: Pool, noise: UnevenNoise, *, for_readings: bool = False) -> FitWarning:
    drivers = listed([pool.terms[at] for at in noise.drivers])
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
        f"{listed(errors)}. Use variance=robust.",
    )
