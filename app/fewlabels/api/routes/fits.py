"""Routes of fits, and of what follows from them."""

from typing import Annotated

from fastapi import Query, Request, Response

from fewlabels.api.dependencies import StudyId, TheCaller, TheContext, WhichFit, linked
from fewlabels.api.downloads import SHEET, SheetOptions, attachment
from fewlabels.api.routing import READS_ROWS, needs, new_router
from fewlabels.schemas.answers import MeanOptions, Means, Ranking, RankingOptions
from fewlabels.schemas.base import Page, Window
from fewlabels.schemas.fits import (
    Contrasts,
    Fit,
    FitOptions,
    Forecast,
    ForecastOptions,
    NewContrasts,
    NewPredictions,
    Predictions,
    Residual,
)
from fewlabels.schemas.trials import NewTrial, Trial
from fewlabels.service.fits import fits, forecasts, predictions, trials
from fewlabels.service.fits.answers import means, ranking
from fewlabels.service.records.studies import study_now
from fewlabels.service.sight.sight import require_fitted_rows

router = new_router("fits")

# An assisted fit reads the dataset.
READER = needs("viewer", "too_few_measurements", "fit_failed", *READS_ROWS)


class ResidualWindow(FitOptions, Window):
    pass


@router.get("/studies/{study_id}/fit", response_model=Fit, openapi_extra=READER)
def get_fit(context: TheContext, study_id: StudyId, options: WhichFit) -> Response:
    """The coefficients and their covariance. Read `warnings` before trusting them."""
    found = fits.fitted(context, study_now(context, study_id), options)
    return Response(found.json, media_type="application/json")


@router.post("/studies/{study_id}/trials", openapi_extra=READER)
def try_model(context: TheContext, caller: TheCaller, study_id: StudyId, trial: NewTrial) -> Trial:
    """The fit under another model, beside the present one. Stores nothing; `PATCH` the study to keep it."""
    return trials.try_model(context, caller, study_id, trial)


@router.get("/studies/{study_id}/residuals", openapi_extra=READER)
def list_residuals(
    request: Request, context: TheContext, study_id: StudyId, query: Annotated[ResidualWindow, Query()]
) -> Page[Residual]:
    """Each measured row against the fit."""
    require_fitted_rows(context, request.state.caller, study_id, query)
    return linked(request, query, fits.list_residuals(context, study_id, query, query))


@router.get("/studies/{study_id}/forecast", openapi_extra=READER)
def get_forecast(
    context: TheContext, study_id: StudyId, options: Annotated[ForecastOptions, Query()]
) -> Forecast:
    """The standard errors to expect after more rows, and how many more reach the target."""
    return forecasts.get_forecast(context, study_id, options)


@router.post("/studies/{study_id}/predictions", openapi_extra=READER)
def predict_rows(
    context: TheContext, caller: TheCaller, study_id: StudyId, rows: NewPredictions, options: WhichFit
) -> Predictions:
    """The expected response with intervals, for rows of the pool or for new covariates. Stores nothing."""
    if rows.row_ids:
        require_fitted_rows(context, caller, study_id, options)
    return predictions.predict_rows(context, study_id, rows, options)


@router.post("/studies/{study_id}/contrasts", openapi_extra=READER)
def estimate_contrasts(
    context: TheContext, study_id: StudyId, contrasts: NewContrasts, options: WhichFit
) -> Contrasts:
    """Weighted sums of coefficients, such as the difference between two levels. Stores nothing."""
    return predictions.estimate_contrasts(context, study_id, contrasts, options)


class RankingSheetOptions(RankingOptions, SheetOptions):
    pass


@router.get("/studies/{study_id}/ranking", openapi_extra=READER)
def rank_rows(
    context: TheContext, caller: TheCaller, study_id: StudyId, options: Annotated[RankingOptions, Query()]
) -> Ranking:
    """The unmeasured rows that are predicted highest, or lowest."""
    return ranking.rank_rows(context, caller, study_id, options)


@router.get(
    "/studies/{study_id}/ranking/export", response_class=Response, responses=SHEET, openapi_extra=READER
)
def export_ranking(
    context: TheContext,
    caller: TheCaller,
    study_id: StudyId,
    options: Annotated[RankingSheetOptions, Query()],
) -> Response:
    """The same as a file."""
    return attachment(ranking.ranking_sheet(context, caller, study_id, options, options.format))


@router.get("/studies/{study_id}/mean", openapi_extra=READER)
def get_means(
    context: TheContext, caller: TheCaller, study_id: StudyId, options: Annotated[MeanOptions, Query()]
) -> Means:
    """The pool's mean or prevalence, overall or by the values of a column."""
    return means.get_means(context, caller, study_id, options)
