"""What the study page and the report show of a fit: its plots, and the rows that it fits worst."""

import math
from collections.abc import Callable
from typing import NamedTuple, TypeVar

from fewlabels.errors import PoolError
from fewlabels.regression.estimation import NO_FIT_YET
from fewlabels.regression.estimators import ESTIMATORS
from fewlabels.regression.result import Estimate
from fewlabels.schemas.answers import MeanOptions, ReportOptions
from fewlabels.schemas.base import Estimator
from fewlabels.schemas.fits import EstimatorOptions, Fit, FitOptions, Residual
from fewlabels.schemas.studies import Study
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal
from fewlabels.service.fits.fits import fitted, list_residuals, typical_steps
from fewlabels.service.fits.row_warnings import FAR_RESIDUAL
from fewlabels.service.records.studies import open_study
from fewlabels.service.sight.sight import sight_of
from fewlabels.service.sight.withholding import withheld
from fewlabels.web.plots.axes import Axis
from fewlabels.web.plots.effects import EffectPlot, effect_plot
from fewlabels.web.shared.pages import ALL

T = TypeVar("T")

# Past this many rows the ordinary ones are thinned evenly; the far ones all stay.
MOST_DOTS = 2000


class Residuals(NamedTuple):
    rows: list[Residual]
    x: Axis
    y: Axis
    far_from: float = FAR_RESIDUAL


class FitView(NamedTuple):
    fit: Fit
    estimate: Estimate
    effects: EffectPlot
    # None for a caller whom fitted values would tell a hidden column.
    residuals: Residuals | None
    # The farthest first.
    far: list[Residual]


def fit_view_of(context: Context, caller: Caller, study: Study, options: EstimatorOptions) -> FitView:
    """Raises PoolError while there is no fit."""
    record, _ = open_study(context, study.id, study.response)
    found, sight = fitted(context, record, options.recast(FitOptions)), sight_of(context, caller, record)
    rows = list_residuals(context, study.id, options.recast(FitOptions, revision=found.revision), ALL).items
    far = sorted(
        (row for row in rows if abs(row.residual) > FAR_RESIDUAL), key=lambda row: -abs(row.residual)
    )
    return FitView(
        withheld(context, caller, sight, found.fit),
        found.estimate,
        effect_plot(study.response, found, typical_steps(context, study.id, found.revision, study.response)),
        _residuals(rows) if sight.sees_fitted_rows else None,
        far,
    )


def unless_too_soon(work: Callable[[], T]) -> tuple[T | None, str | None]:
    """The result, or else why there is none yet. Anything else is a fault, and is raised."""
    try:
        return work(), None
    except (PoolError, Refusal) as error:
        if error.code not in NO_FIT_YET:
            raise
        return None, error.detail


def mean_options(options: ReportOptions, of_fit: Estimator) -> list[MeanOptions]:
    """Overall, and by any column. Unless the model's are asked for, they hold whatever the fit trusts."""
    by_chances = of_fit if ESTIMATORS[of_fit].describes_pool else "weighted"
    estimator = "unweighted" if options.by_model else by_chances
    return [
        options.recast(MeanOptions, estimator=estimator, by=by) for by in dict.fromkeys([None, options.by])
    ]


def _residuals(rows: list[Residual]) -> Residuals:
    stride = math.ceil(len(rows) / MOST_DOTS)
    rows = [
        row for number, row in enumerate(rows) if number % stride == 0 or abs(row.residual) > FAR_RESIDUAL
    ]
    y = Axis.around([-FAR_RESIDUAL, FAR_RESIDUAL, *(row.residual for row in rows)])
    return Residuals(rows, Axis.around(row.fitted for row in rows), y)
