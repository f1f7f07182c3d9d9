"""What the study page shows of a fit: its plots, and the rows that it fits worst."""

from dataclasses import dataclass

from fewlabels.errors import PoolError
from fewlabels.schemas.base import Window
from fewlabels.schemas.fits import EstimatorOptions, Fit, FitOptions, Forecast, ForecastOptions, Residual
from fewlabels.schemas.studies import Study
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.fits.fits import NO_FIT_YET, fitted, get_fit, list_residuals, typical_steps
from fewlabels.service.fits.forecasts import get_forecast
from fewlabels.service.fits.past_fits import error_history
from fewlabels.service.fits.row_warnings import FAR_RESIDUAL
from fewlabels.service.records.studies import open_study
from fewlabels.service.sight.sight import sight_of
from fewlabels.service.sight.withholding import withheld
from fewlabels.web.plots.coefficients import shown_coefficients
from fewlabels.web.plots.effects import EffectPlot, effect_plot
from fewlabels.web.plots.precision import PrecisionPlot, precision_plot
from fewlabels.web.plots.residuals import ResidualPlot, residual_plot

RESIDUALS_READ = Window(limit=10_000)
FARTHEST_LISTED = 5


@dataclass(frozen=True)
class FitView:
    fit: Fit
    # Of its coefficients.
    names: tuple[str, ...]
    effects: EffectPlot
    # None for a caller whom fitted values would tell a hidden column.
    residuals: ResidualPlot | None
    farthest: list[Residual]
    dominant: Residual | None
    # A robust fit does not warn of it, since its errors allow for it.
    is_overdispersed: bool


@dataclass(frozen=True)
class Precision:
    forecast: Forecast
    plot: PrecisionPlot


def fit_view_of(context: Context, caller: Caller, study: Study, options: EstimatorOptions) -> FitView:
    """Raises PoolError while there is no fit."""
    fit = get_fit(context, study.id, _at_revision(None, options))
    which = _at_revision(fit.revision, options)
    residuals = list_residuals(context, study.id, which, RESIDUALS_READ).items
    far = [row for row in residuals if abs(row.residual) > FAR_RESIDUAL]
    far.sort(key=lambda row: -abs(row.residual))
    record, _ = open_study(context, study.id, study.response)
    found, sight = fitted(context, record, which), sight_of(context, caller, record)
    return FitView(
        withheld(context, caller, sight, fit),
        found.pool.coefficients,
        effect_plot(study.response, found, typical_steps(context, study.id, fit.revision, study.response)),
        residual_plot(residuals, FAR_RESIDUAL) if sight.sees_fitted_rows else None,
        far[:FARTHEST_LISTED],
        far[0] if far and any(warning.code == "dominant_row" for warning in fit.warnings) else None,
        found.estimate.solution.counts.overdispersed,
    )


def precision_of(context: Context, study: Study, options: EstimatorOptions, term: str | None) -> Precision:
    """Of `term`; by default, of the one that holds up the target, or else the least precise."""
    asked = options.model_dump(include=set(EstimatorOptions.model_fields))
    forecast = get_forecast(context, study.id, ForecastOptions.model_validate(asked), as_curve=True)
    if term not in forecast.terms:
        term = (forecast.target and forecast.target.limiting_term) or _least_precise(context, study, options)
    history = error_history(context, study.id, EstimatorOptions.model_validate(asked))
    return Precision(forecast, precision_plot(study, term, history, forecast))


def reason_of(error: PoolError) -> str:
    """Why there is no fit. Anything else is a fault, and is raised again."""
    if error.code not in NO_FIT_YET:
        raise error
    return error.detail


def _least_precise(context: Context, study: Study, options: EstimatorOptions) -> str:
    fit = get_fit(context, study.id, _at_revision(None, options))
    steps = typical_steps(context, study.id, fit.revision, study.response)
    return max(shown_coefficients(fit), key=lambda one: (one.std_error or 0) * steps[one.term]).name


def _at_revision(revision: int | None, options: EstimatorOptions) -> FitOptions:
    return FitOptions(**options.model_dump(include=set(EstimatorOptions.model_fields)), revision=revision)
