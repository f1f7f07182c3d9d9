"""A study's overview, and the parts of it that are loaded later."""

from typing import Annotated, Literal

from fastapi import Query, Response
from fastapi.responses import RedirectResponse

from fewlabels.schemas.fits import EstimatorOptions
from fewlabels.schemas.measurements import HistoryWindow
from fewlabels.service.batches.batches import list_batches
from fewlabels.service.batches.levels import free_rows_by_level
from fewlabels.service.fits.next_step import get_status
from fewlabels.service.second_readings.agreement import get_agreement
from fewlabels.service.sight.datasets import readable_dataset
from fewlabels.service.studies.history import list_history
from fewlabels.service.studies.responses import response_views
from fewlabels.service.studies.studies import get_study
from fewlabels.web.plots.fit_view import fit_view_of, unless_too_soon
from fewlabels.web.plots.precision import precision_of
from fewlabels.web.questions.cards import cards_of
from fewlabels.web.questions.form import strata_columns
from fewlabels.web.shared.pages import ALL, TheVisit, page
from fewlabels.web.shared.study_words import has_regression

LATEST_EVENTS = HistoryWindow(limit=6, order="newest")


class PrecisionOptions(EstimatorOptions):
    term: str | None = None


@page("/studies/{study_id}", "viewer", blind=True)
def study_page(visit: TheVisit, study_id: str, options: Annotated[EstimatorOptions, Query()]) -> Response:
    study = get_study(visit.context, study_id, options.response)
    if visit.caller.is_blind_in(study):
        return RedirectResponse(f"/studies/{study.id}/bench", 303)
    fit_view, no_fit = None, None
    if has_regression(study):
        fit_view, no_fit = unless_too_soon(lambda: fit_view_of(visit.context, visit.caller, study, options))
    dataset = readable_dataset(visit.context, visit.caller, study)
    is_read_twice = study.second_share is not None
    return visit.show(
        "study/study.html",
        study=study,
        dataset=dataset,
        strata=strata_columns(visit.context, dataset) if visit.caller.has_role("technician") else [],
        cards=cards_of(visit.context, visit.caller, study),
        agreement=get_agreement(visit.context, study_id, options.response) if is_read_twice else None,
        next_step=get_status(visit.context, study_id, options.response).next_step,
        estimator=options.estimator or study.estimator,
        variance=options.variance or study.variance,
        fit_view=fit_view,
        no_fit=no_fit,
        batches=list_batches(visit.context, study_id, ALL).items[::-1],
        events=list_history(visit.context, study_id, LATEST_EVENTS).items,
        views=response_views(visit.context, study),
    )


@page("/studies/{study_id}/precision", "viewer")
def precision_panel(
    visit: TheVisit, study_id: str, options: Annotated[PrecisionOptions, Query()]
) -> Response:
    """Loaded after the rest of the study page, since it takes many fits and a pass over the pool."""
    study = get_study(visit.context, study_id, options.response)
    precision, reason = unless_too_soon(lambda: precision_of(visit.context, study, options, options.term))
    return visit.show("study/precision.html", study=study, precision=precision, reason=reason)


@page("/studies/{study_id}/levels", "technician")
def level_list(visit: TheVisit, study_id: str, column: str, purpose: Literal["filter", "strata"]) -> Response:
    levels = free_rows_by_level(visit.context, visit.caller, study_id, column)
    return visit.show("study/levels.html", levels=levels, purpose=purpose)
