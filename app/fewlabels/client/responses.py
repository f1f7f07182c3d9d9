"""Calls about a study's responses."""

from typing import Unpack
from urllib.parse import quote

from fewlabels.client.calls import Calls, id_of, study_path
from fewlabels.client.connection import given
from fewlabels.client.options import ResponseOptions
from fewlabels.schemas.batches import Batch, BatchSummary
from fewlabels.schemas.responses import StudyResponse
from fewlabels.schemas.studies import Study


class ResponseCalls(Calls):
    def add_response(
        self, study: Study | str, name: str, **options: Unpack[ResponseOptions]
    ) -> StudyResponse:
        """Measure one more thing on the same rows. It needs a `family`; covariates default to the first's."""
        return self._connection.post(
            StudyResponse, study_path(study, "/responses"), {"name": name, **options}
        )

    def responses(self, study: Study | str) -> list[StudyResponse]:
        """Each with its model and progress, the first one first."""
        return list(self._connection.pages(StudyResponse, study_path(study, "/responses")))

    def response(self, study: Study | str, name: str) -> StudyResponse:
        """One response's model and progress."""
        return self._connection.get(StudyResponse, _path(study, name))

    def change_response(
        self, study: Study | str, name: str, **options: Unpack[ResponseOptions]
    ) -> StudyResponse:
        """Change its model or its target. Options left out stay; None clears one."""
        return self._connection.patch(StudyResponse, _path(study, name), options)

    def requeue(
        self,
        study: Study | str,
        response: str,
        *,
        batch: BatchSummary | str | None = None,
        include_failed: bool = False,
    ) -> Batch:
        """Put the rows that were taken without this response back in the queue for it. It costs no budget."""
        rows = {"batch_id": None if batch is None else id_of(batch), "include_failed": include_failed}
        return self._connection.post(Batch, f"{_path(study, response)}/requeue", given(rows))


def _path(study: Study | str, name: str) -> str:
    return study_path(study, f"/responses/{quote(name, safe='')}")
