"""Deleting from a page: its dialog shows what is there now, and only that can be deleted."""

from fastapi import Response

from fewlabels.schemas.studies import StudyWindow
from fewlabels.service.datasets.datasets import delete_dataset, get_dataset
from fewlabels.service.datasets.deletion import digest_of, losses_of
from fewlabels.service.studies.finding import find_studies
from fewlabels.service.studies.studies import delete_study, get_study
from fewlabels.web.shared.pages import TheVisit, page


@page("/studies/{study_id}/deletion", "admin")
def study_deletion(visit: TheVisit, study_id: str) -> Response:
    study, losses = get_study(visit.context, study_id), losses_of(visit.context, [study_id])
    return visit.show("deletion/deletion.html", study=study, losses=losses, digest=digest_of(losses))


@page("/studies/{study_id}/deletion", "admin", "DELETE")
def delete_study_as_seen(visit: TheVisit, study_id: str, seen: str) -> None:
    delete_study(visit.context, study_id, confirm=seen)


@page("/datasets/{dataset_id}/deletion", "admin")
def dataset_deletion(visit: TheVisit, dataset_id: str) -> Response:
    dataset = get_dataset(visit.context, dataset_id)
    studies = find_studies(visit.context, visit.caller, StudyWindow(dataset_id=dataset_id))
    losses = losses_of(visit.context, [study.id for study in studies])
    return visit.show("deletion/deletion.html", dataset=dataset, losses=losses, digest=digest_of(losses))


@page("/datasets/{dataset_id}/deletion", "admin", "DELETE")
def delete_dataset_as_seen(visit: TheVisit, dataset_id: str, seen: str) -> None:
    delete_dataset(visit.context, dataset_id, confirm=seen)
