"""One term's standard error against the rows measured: so far, and as forecast."""

from typing import NamedTuple

from fewlabels.pool.terms import INTERCEPT
from fewlabels.schemas.fits import EstimatorOptions, FitOptions, Forecast, ForecastOptions
from fewlabels.schemas.studies import Study
from fewlabels.service.base.context import Context
from fewlabels.service.fits.fits import get_fit, typical_steps
from fewlabels.service.fits.forecasts import get_forecast
from fewlabels.service.fits.past_fits import error_history
from fewlabels.web.plots.axes import Axis

# The first fits can be so rough that they would flatten the rest; they are left off past this multiple.
TALLEST = 5


class Precision(NamedTuple):
    forecast: Forecast
    term: str
    today: float | None
    target: float | None
    past: list[tuple[int, float]]
    future: list[tuple[int, float]]
    x: Axis
    y: Axis


def precision_of(context: Context, study: Study, options: EstimatorOptions, term: str | None) -> Precision:
    """Of `term`; by default, of the one that holds up the target, or else the least precise."""
    forecast = get_forecast(context, study.id, options.recast(ForecastOptions), as_curve=True)
    if term not in forecast.terms:
        term = (forecast.target and forecast.target.limiting_term) or _least_precise(context, study, options)
    place = forecast.terms.index(term)
    today, target = forecast.std_errors[place], _target(study, term)
    # After a retraction the count of rows falls, and the later fit stands for that count.
    by_rows = {
        fit.rows_measured: fit.std_errors.get(term)
        for fit in error_history(context, study.id, options.recast(EstimatorOptions))
        if (fit.family, fit.transform) == (study.family, study.transform)
        and fit.rows_measured < forecast.rows_measured
    }
    now = [(forecast.rows_measured, today)] if today else []
    past = sorted((rows, se) for rows, se in by_rows.items() if se and not (today and se > TALLEST * today))
    past += now
    future = now + [(step.rows_measured, se) for step in forecast.steps if (se := step.std_errors[place])]
    most_rows = max(forecast.rows_measured, *(step.rows_measured for step in forecast.steps))
    highest = max([target or 0, *(se for _, se in past + future)]) or 1
    x, y = Axis(0, 1.03 * most_rows), Axis(0, 1.1 * highest)
    return Precision(forecast, term, today, target, past, future, x, y)


def _least_precise(context: Context, study: Study, options: EstimatorOptions) -> str:
    fit = get_fit(context, study.id, options.recast(FitOptions))
    steps = typical_steps(context, study.id, fit.revision, study.response)
    effects = [one for one in fit.coefficients if one.term != INTERCEPT] or fit.coefficients
    return max(effects, key=lambda one: (one.std_error or 0) * steps[one.term]).name


def _target(study: Study, term: str) -> float | None:
    name, term = term, next((one for one in study.terms if study.classes and term.endswith(f": {one}")), term)
    if isinstance(study.target_se, dict):
        return study.target_se.get(name, study.target_se.get(term))
    return study.target_se if term in (study.terms[study.intercept :] or study.terms) else None
