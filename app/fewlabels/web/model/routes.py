"""Editing a study's model, with the fit that it would give beside the present one."""

from dataclasses import replace

from fastapi import Request, Response

from fewlabels.api.dependencies import TheContext
from fewlabels.api.routing import needs
from fewlabels.errors import PoolError
from fewlabels.glm.families import FAMILIES
from fewlabels.schemas.base import Family
from fewlabels.schemas.models import NewModel
from fewlabels.schemas.trials import NewTrial
from fewlabels.service.base.errors import Refusal
from fewlabels.service.datasets.datasets import get_dataset
from fewlabels.service.fits.trials import try_model
from fewlabels.service.models.model_changes import present_model
from fewlabels.service.records.studies import open_study
from fewlabels.service.sight.sight import require_every_column
from fewlabels.service.studies.studies import get_study
from fewlabels.web.model.form import form_of, new_form
from fewlabels.web.shared.pages import page_router, render

router = page_router()


@router.get("/studies/{study_id}/model", openapi_extra=needs("viewer"))
def model_page(
    request: Request,
    context: TheContext,
    study_id: str,
    family: Family | None = None,
    response: str | None = None,
) -> Response:
    study = get_study(context, study_id, response)
    require_every_column(request.state.caller, study)
    present = present_model(*open_study(context, study_id, response))
    form = form_of(context, get_dataset(context, study.dataset_id), present)
    if family:
        form = replace(form, values={**form.values, "family": family})
    return render(request, "model/model.html", study=study, form=form)


@router.get("/studies/{study_id}/new-response", openapi_extra=needs("admin"))
def new_response_page(request: Request, context: TheContext, study_id: str) -> Response:
    """The form starts from the first response's covariates."""
    study = get_study(context, study_id)
    first = form_of(
        context, get_dataset(context, study.dataset_id), present_model(*open_study(context, study_id))
    )
    blank = NewModel.model_validate({"family": next(iter(FAMILIES))}).model_dump()
    form = replace(first, values=blank | {name: first.values[name] for name in ("covariates", "cluster")})
    return render(request, "model/new_response.html", study=study, form=form)


@router.post("/studies/{study_id}/trial", openapi_extra=needs("viewer"))
def trial_panel(request: Request, context: TheContext, study_id: str, asked: NewTrial) -> Response:
    study = get_study(context, study_id, asked.response)
    try:
        trial, problem = try_model(context, request.state.caller, study_id, asked), None
    except (PoolError, Refusal) as error:
        trial, problem = None, error
    return render(request, "model/trial.html", study=study, trial=trial, problem=problem)


@router.get("/datasets/{dataset_id}/new-study", openapi_extra=needs("admin"))
def new_study_page(request: Request, context: TheContext, dataset_id: str) -> Response:
    dataset = get_dataset(context, dataset_id)
    return render(request, "model/new_study.html", dataset=dataset, form=new_form(context, dataset))
