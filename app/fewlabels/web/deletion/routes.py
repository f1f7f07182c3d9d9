"""Deleting from a page: its dialog shows what is there now, and only that can be deleted."""

from fastapi import Request, Response

from fewlabels.api.dependencies import TheCaller, TheContext
from fewlabels.api.routing import needs
from fewlabels.schemas.studies import StudyWindow
from fewlabels.service.datasets.datasets import delete_dataset, get_dataset
from fewlabels.service.datasets.deletion import digest_of, losses_of
from fewlabels.service.studies.finding import list_studies
from fewlabels.service.studies.studies import delete_study, get_study
from fewlabels.web.shared.pages import ALL, page_router, render

router = page_router()


@router.get("/studies/{study_id}/deletion", openapi_extra=needs("admin"))
def study_deletion(request: Request, context: TheContext, study_id: str) -> Response:
    study, losses = get_study(context, study_id), losses_of(context, [study_id])
    return render(request, "deletion/deletion.html", study=study, losses=losses, digest=digest_of(losses))


@router.delete("/studies/{study_id}/deletion", status_code=204, openapi_extra=needs("admin"))
def delete_study_as_seen(context: TheContext, study_id: str, seen: str) -> None:
    delete_study(context, study_id, confirm=seen)


@router.get("/datasets/{dataset_id}/deletion", openapi_extra=needs("admin"))
def dataset_deletion(request: Request, context: TheContext, caller: TheCaller, dataset_id: str) -> Response:
    dataset = get_dataset(context, dataset_id)
    studies = list_studies(context, caller, StudyWindow(limit=ALL.limit, dataset_id=dataset_id)).items
    losses = losses_of(context, [study.id for study in studies])
    return render(request, "deletion/deletion.html", dataset=dataset, losses=losses, digest=digest_of(losses))


@router.delete("/datasets/{dataset_id}/deletion", status_code=204, openapi_extra=needs("admin"))
def delete_dataset_as_seen(context: TheContext, dataset_id: str, seen: str) -> None:
    delete_dataset(context, dataset_id, confirm=seen)
