"""Calls about studies."""

from collections.abc import Iterator
from contextlib import closing, suppress
from time import sleep
from typing import Unpack

import httpx

from fewlabels.client.calls import Calls, id_of, study_path
from fewlabels.client.connection import given
from fewlabels.client.errors import ApiError, NotFound, unexpected_answer
from fewlabels.client.options import StudyOptions
from fewlabels.schemas.dashboards import Change
from fewlabels.schemas.datasets import Dataset
from fewlabels.schemas.studies import Status, Study, StudyOrder

RECONNECT_SECONDS = 1


class StudyCalls(Calls):
    def create_study(
        self, dataset: Dataset | str, *, response: str | None = None, **options: Unpack[StudyOptions]
    ) -> Study:
        """It needs a `family`. A covariate is a column's name, or a term such as `{"log": "dose"}`."""
        study = {"dataset_id": id_of(dataset), "response": response, **options}
        return self._connection.post(Study, "/v1/studies", given(study))

    def studies(
        self,
        *,
        dataset: Dataset | str | None = None,
        search: str | None = None,
        archived: bool | None = None,
        order: StudyOrder | None = None,
    ) -> list[Study]:
        """The studies that the token may see: by default all, oldest first."""
        dataset_id = None if dataset is None else id_of(dataset)
        return list(
            self._connection.pages(
                Study, "/v1/studies", dataset_id=dataset_id, search=search, archived=archived, order=order
            )
        )

    def study(self, study: Study | str, *, response: str | None = None) -> Study:
        """The study as it is now, with the model and progress of one response: by default the first."""
        return self._connection.get(Study, study_path(study), response=response)

    def change_study(self, study: Study | str, **options: Unpack[StudyOptions]) -> Study:
        """Change limits or the model. Options left out stay; None lifts a limit or clears an option."""
        return self._connection.patch(Study, study_path(study), options)

    def archive_study(self, study: Study | str, *, archived: bool = True) -> Study:
        """Leave it off the home page, or bring it back. Nothing else about it changes."""
        return self._connection.patch(Study, study_path(study), {"archived": archived})

    def delete_study(self, study: Study | str, *, confirm: bool = False) -> None:
        """`confirm` is needed when the study holds measurements. The dataset stays."""
        self._connection.send("DELETE", study_path(study), {"confirm": confirm})

    def status(self, study: Study | str, *, response: str | None = None) -> Status:
        """Where the study stands, and what to do next."""
        return self._connection.get(Status, study_path(study, "/status"), response=response)

    def changes(self, study: Study | str) -> Iterator[Change]:
        """Yield at once, and whenever the study has changed, until it is deleted. Survives a restart."""
        path, latest = study_path(study, "/events"), None
        while True:
            try:
                response = self._connection.send("GET", path, stream=True)
            except NotFound as error:
                if latest is None or error.code != "not_found":
                    raise
                return
            with closing(response), suppress(httpx.TransportError):
                for change in _changes_in(response):
                    if change != latest:
                        yield (latest := change)
            sleep(RECONNECT_SECONDS)


def _changes_in(response: httpx.Response) -> Iterator[Change]:
    if not response.headers.get("content-type", "").startswith("text/event-stream"):
        raise ApiError(unexpected_answer(response))
    event = None
    for line in response.iter_lines():
        field, _, value = line.partition(": ")
        if field == "event":
            event = value
        elif field == "data" and event == "change":
            yield Change.model_validate_json(value)
