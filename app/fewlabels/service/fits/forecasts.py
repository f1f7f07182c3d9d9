"""What more measurements would buy."""

from fewlabels.regression.estimators import ESTIMATORS
from fewlabels.regression.forecast import forecast
from fewlabels.schemas.fits import Forecast, ForecastOptions
from fewlabels.service.base.context import Context
from fewlabels.service.fits.fits import settled_options
from fewlabels.service.records.datasets import source_of
from fewlabels.service.records.studies import study_now
from fewlabels.service.snapshots.jobs import fit_seconds, pool_job
from fewlabels.service.snapshots.snapshots import snapshot_now

# Each point of a curve costs about half a fit.
POINTS, FEW_POINTS, SLOW_SECONDS = 7, 3, 0.3


def get_forecast(
    context: Context, study_id: str, options: ForecastOptions, *, as_curve: bool = False
) -> Forecast:
    """`as_curve` chooses the sizes for a plot."""

    def compute() -> Forecast:
        snapshot = snapshot_now(context, study_id, options.response)
        study, pool, measured = snapshot.study, snapshot.pool, len(snapshot.history.responses)
        settled = settled_options(study, options)
        points = FEW_POINTS if fit_seconds(study, pool) > SLOW_SECONDS else POINTS
        found = forecast(
            pool,
            source_of(context, study.dataset_id, pool.dataset_rows),
            snapshot.history,
            **settled,
            method=options.method or ESTIMATORS[settled["estimator"]].best_method,
            more=[] if as_curve else options.more or [measured // 2, measured, 2 * measured],
            spread=points if as_curve else 0,
            target_se=options.target_se or study.response.target_se,
        )
        return Forecast.model_validate(found)

    asked_at = study_now(context, study_id, options.response)
    return context.fits.newest(
        ("forecast", study_id, options.model_dump_json(), as_curve),
        asked_at.last_event,
        lambda: (study_now(context, study_id).last_event, compute),
        pool_job(context, asked_at),
    )
