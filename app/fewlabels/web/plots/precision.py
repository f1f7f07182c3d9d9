"""One term's standard error against the rows measured: so far, and as forecast."""

from collections.abc import Sequence
from dataclasses import dataclass

from fewlabels.schemas.fits import Forecast
from fewlabels.schemas.studies import Study
from fewlabels.service.fits.past_fits import PastErrors
from fewlabels.web.plots.axes import PANEL, Axis, Frame, Tick

Point = tuple[float, float]

# The first fits can be so rough that they would flatten the rest; they are left off past this multiple.
TALLEST = 5


@dataclass(frozen=True)
class PrecisionPlot:
    frame: Frame
    term: str
    today: float | None
    target: float | None
    past: list[Point]
    future: list[Point]
    target_y: float | None
    budget_x: float | None
    x_ticks: list[Tick]
    y_ticks: list[Tick]


def precision_plot(
    study: Study, term: str, history: Sequence[PastErrors], forecast: Forecast
) -> PrecisionPlot:
    place = forecast.terms.index(term)
    today, target = forecast.std_errors[place], _target(study, term)
    # After a retraction the count of rows falls, and the later fit stands for that count.
    by_rows = {
        fit.rows_measured: fit.std_errors.get(term)
        for fit in history
        if (fit.family, fit.transform) == (study.family, study.transform)
        and fit.rows_measured < forecast.rows_measured
    }
    now = [(forecast.rows_measured, today)] if today else []
    past = sorted((rows, se) for rows, se in by_rows.items() if se and not (today and se > TALLEST * today))
    past += now
    future = now + [(step.rows_measured, se) for step in forecast.steps if (se := step.std_errors[place])]
    most_rows = max(forecast.rows_measured, *(step.rows_measured for step in forecast.steps))
    highest = max([target or 0, *(se for _, se in past + future)]) or 1
    x = Axis(0, 1.03 * most_rows, PANEL.left, PANEL.right)
    y = Axis(0, 1.1 * highest, PANEL.bottom, PANEL.top)
    return PrecisionPlot(
        frame=PANEL,
        term=term,
        today=today,
        target=target,
        past=[(x.place(rows), y.place(se)) for rows, se in past],
        future=[(x.place(rows), y.place(se)) for rows, se in future],
        target_y=target and y.place(target),
        budget_x=x.place(study.budget) if study.budget and study.budget <= x.high else None,
        x_ticks=x.ticks(min(7, most_rows)),
        y_ticks=y.ticks(6),
    )


def _target(study: Study, term: str) -> float | None:
    name, term = term, next((one for one in study.terms if study.classes and term.endswith(f": {one}")), term)
    if isinstance(study.target_se, dict):
        return study.target_se.get(name, study.target_se.get(term))
    return study.target_se if term in (study.terms[study.intercept :] or study.terms) else None
