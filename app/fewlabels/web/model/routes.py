"""Editing a study's model, with the fit that it would give beside the present one."""

from dataclasses import replace

from fastapi import Response

from fewlabels.errors import PoolError
from fewlabels.schemas.base import Family
from fewlabels.schemas.trials import NewTrial
from fewlabels.service.base.errors import Refusal
from fewlabels.service.datasets.datasets import get_dataset
from fewlabels.service.fits.trials import try_model
from fewlabels.service.sight.sight import require_every_column
from fewlabels.service.studies.studies import get_study
from fewlabels.web.model.form import BLANK_MODEL, form_of, new_form
from fewlabels.web.questions.form import ASKS, GOALS, offered_columns
from fewlabels.web.shared.pages import TheVisit, page


@page("/studies/{study_id}/model", "viewer")
def model_page(
    visit: TheVisit, study_id: str, family: Family | None = None, response: str | None = None
) -> Response:
    study = get_study(visit.context, study_id, response)
    require_every_column(visit.caller, study)
    form = form_of(visit.context, study)
    if family:
        form = replace(form, values={**form.values, "family": family})
    return visit.show("model/model.html", study=study, form=form)


@page("/studies/{study_id}/new-response", "admin")
def new_response_page(visit: TheVisit, study_id: str) -> Response:
    """The form starts from the first response's covariates."""
    study = get_study(visit.context, study_id)
    first = form_of(visit.context, study)
    form = replace(
        first, values=BLANK_MODEL | {name: first.values[name] for name in ("covariates", "cluster")}
    )
    return visit.show("model/new_response.html", study=study, form=form)


@page("/studies/{study_id}/trial", "viewer", "POST")
def trial_panel(visit: TheVisit, study_id: str, asked: NewTrial) -> Response:
    study = get_study(visit.context, study_id, asked.response)
    try:
        trial, problem = try_model(visit.context, visit.caller, study_id, asked), None
    except (PoolError, Refusal) as error:
        trial, problem = None, error
    return visit.show("model/trial.html", study=study, trial=trial, problem=problem)


@page("/datasets/{dataset_id}/new-study", "admin")
def new_study_page(visit: TheVisit, dataset_id: str) -> Response:
    dataset = get_dataset(visit.context, dataset_id)
    return visit.show(
        "model/new_study.html",
        dataset=dataset,
        form=new_form(visit.context, dataset),
        goals=GOALS,
        asks=ASKS,
        columns=offered_columns(visit.context, dataset),
    )
