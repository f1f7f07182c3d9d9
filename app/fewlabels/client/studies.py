"""Calls that set things up: datasets, studies, their responses, and tokens."""

import os
from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import Path
from time import sleep
from typing import Any
from urllib.parse import quote

import httpx

from fewlabels.client.bodies import OnProgress, Table, upload_of
from fewlabels.client.connection import Connection, given, id_of, study_path, takes
from fewlabels.client.errors import ApiError, NotFound, unexpected_answer
from fewlabels.schemas.base import Role
from fewlabels.schemas.batches import Batch, BatchSummary
from fewlabels.schemas.dashboards import Change
from fewlabels.schemas.datasets import Appended, AppendOptions, ColumnsOptions, Dataset, DatasetOptions, Row
from fewlabels.schemas.responses import NewResponse, Requeue, ResponseChange, StudyResponse
from fewlabels.schemas.studies import NewStudy, Status, Study, StudyChange, StudyWindow
from fewlabels.schemas.tokens import MadeToken, Token

RECONNECT_SECONDS = 1


class StudyCalls(Connection):
    @takes(DatasetOptions)
    def upload(self, table: Table, *, progress: OnProgress | None = None, **options: Any) -> Dataset:
        """Make a dataset of a file or a frame. Its `notices` list every guess made in reading it.

        `types` and `censored` are dicts by column.
        """
        if options.get("name") is None and isinstance(table, str | os.PathLike):
            stem = Path(os.fspath(table).removesuffix(".gz")).stem
            options["name"] = os.fsencode(stem).decode(errors="replace")
        with upload_of(table, progress) as body:
            return self._post(Dataset, "/v1/datasets", body, **options)

    @takes(AppendOptions)
    def append(
        self, dataset: Dataset | str, table: Table, *, progress: OnProgress | None = None, **options: Any
    ) -> Appended:
        """Add rows with the same columns. They join the pool of every study on the dataset."""
        with upload_of(table, progress) as body:
            return self._post(Appended, f"/v1/datasets/{id_of(dataset)}/rows", body, **options)

    @takes(ColumnsOptions)
    def add_columns(
        self, dataset: Dataset | str, table: Table, *, progress: OnProgress | None = None, **options: Any
    ) -> Dataset:
        """Add columns, matched by id. Its studies' results answer questions about them at once."""
        with upload_of(table, progress) as body:
            return self._post(Dataset, f"/v1/datasets/{id_of(dataset)}/columns", body, **options)

    def datasets(self) -> list[Dataset]:
        """Every dataset, oldest first."""
        return self._list(Dataset, "/v1/datasets")

    def dataset(self, dataset: Dataset | str) -> Dataset:
        """The dataset as it is now."""
        return self._get(Dataset, f"/v1/datasets/{id_of(dataset)}")

    def rows(self, dataset: Dataset | str) -> Iterator[Row]:
        """The dataset's rows, fetched as they are needed."""
        return self._pages(Row, f"/v1/datasets/{id_of(dataset)}/rows")

    def rename_dataset(self, dataset: Dataset | str, name: str) -> Dataset:
        """Its studies keep their own names."""
        return self._patch(Dataset, f"/v1/datasets/{id_of(dataset)}", {"name": name})

    def delete_dataset(self, dataset: Dataset | str, *, confirm: bool = False) -> None:
        """Delete the dataset and its studies. `confirm` is needed when they hold measurements."""
        self._send("DELETE", f"/v1/datasets/{id_of(dataset)}", {"confirm": confirm})

    @takes(NewStudy, "dataset_id")
    def create_study(self, dataset: Dataset | str, **options: Any) -> Study:
        """It needs `measures` with its `questions`, or the `family` of a regression."""
        return self._post(Study, "/v1/studies", given({"dataset_id": id_of(dataset), **options}))

    @takes(StudyWindow, "dataset_id", "limit", "offset")
    def studies(self, *, dataset: Dataset | str | None = None, **options: Any) -> list[Study]:
        """The studies that the token may see: by default all, oldest first."""
        return self._list(Study, "/v1/studies", dataset_id=dataset, **options)

    def study(self, study: Study | str, *, response: str | None = None) -> Study:
        """The study as it is now, with the model and progress of one response: by default the first."""
        return self._get(Study, study_path(study), response=response)

    @takes(StudyChange)
    def change_study(self, study: Study | str, **options: Any) -> Study:
        """Change limits or the model. Options left out stay; None lifts a limit or clears an option."""
        return self._patch(Study, study_path(study), options)

    def archive_study(self, study: Study | str, *, archived: bool = True) -> Study:
        """Leave it off the home page, or bring it back. Nothing else about it changes."""
        return self.change_study(study, archived=archived)

    def delete_study(self, study: Study | str, *, confirm: bool = False) -> None:
        """`confirm` is needed when the study holds measurements. The dataset stays."""
        self._send("DELETE", study_path(study), {"confirm": confirm})

    def bundle(self, study: Study | str) -> bytes:
        """One file with the study, its dataset and its history, for `open_bundle` on any server."""
        return self._file(study_path(study, "/bundle"))

    def open_bundle(
        self, bundle: str | os.PathLike[str] | bytes, *, progress: OnProgress | None = None
    ) -> Study:
        """Make a new study and dataset of a bundle, or of the file at that path."""
        with upload_of(bundle, progress) as body:
            return self._post(Study, "/v1/bundles", body)

    def status(self, study: Study | str, *, response: str | None = None) -> Status:
        """Where the study stands, and what to do next."""
        return self._get(Status, study_path(study, "/status"), response=response)

    def changes(self, study: Study | str) -> Iterator[Change]:
        """Yield at once, and whenever the study has changed, until it is deleted. Survives a restart."""
        path, latest = study_path(study, "/events"), None
        while True:
            try:
                response = self._send("GET", path, stream=True)
            except NotFound as error:
                if latest is None or error.code != "not_found":
                    raise
                return
            with closing(response), suppress(httpx.TransportError):
                for change in _changes_in(response):
                    if change != latest:
                        yield (latest := change)
            sleep(RECONNECT_SECONDS)

    @takes(NewResponse)
    def add_response(self, study: Study | str, name: str, **options: Any) -> StudyResponse:
        """Measure one more thing on the same rows. It needs a `family`; covariates default to the first's."""
        return self._post(StudyResponse, study_path(study, "/responses"), {"name": name, **options})

    def responses(self, study: Study | str) -> list[StudyResponse]:
        """Each with its model and progress, the first one first."""
        return self._list(StudyResponse, study_path(study, "/responses"))

    def response(self, study: Study | str, name: str) -> StudyResponse:
        """One response's model and progress."""
        return self._get(StudyResponse, _response_path(study, name))

    @takes(ResponseChange)
    def change_response(self, study: Study | str, name: str, **options: Any) -> StudyResponse:
        """Change its model or its target. Options left out stay; None clears one."""
        return self._patch(StudyResponse, _response_path(study, name), options)

    def rename_response(self, study: Study | str, name: str, new_name: str) -> StudyResponse:
        """Its results, questions and history follow it."""
        return self._patch(StudyResponse, _response_path(study, name), {"name": new_name})

    def remove_response(self, study: Study | str, name: str, *, confirm: bool = False) -> None:
        """With its questions. `confirm` is needed when it has measurements."""
        self._send("DELETE", _response_path(study, name), {"confirm": confirm})

    @takes(Requeue, "batch_id")
    def requeue(
        self, study: Study | str, response: str, *, batch: BatchSummary | str | None = None, **options: Any
    ) -> Batch:
        """Put the rows that were taken without this response back in the queue for it. It costs no budget."""
        rows = given({"batch_id": None if batch is None else id_of(batch), **options})
        return self._post(Batch, f"{_response_path(study, response)}/requeue", rows)

    def create_token(self, name: str, *, role: Role, study: Study | str | None = None) -> MadeToken:
        """`.token` cannot be had again. A client that makes a server's first token goes on with it."""
        request = {"name": name, "role": role, "study_id": None if study is None else id_of(study)}
        made = self._post(MadeToken, "/v1/tokens", given(request))
        self._http.headers.setdefault("Authorization", f"Bearer {made.token}")
        return made

    def tokens(self) -> list[Token]:
        """Oldest first, revoked ones too."""
        return self._list(Token, "/v1/tokens")

    def revoke_token(self, token: Token | str) -> None:
        """By its id. The last admin cannot be revoked."""
        if (token_id := id_of(token)).startswith("fl_"):
            # In a path it would reach the logs.
            raise ValueError("That is a token's secret. Give its id, from tokens().")
        self._send("DELETE", f"/v1/tokens/{token_id}")


def _response_path(study: Study | str, name: str) -> str:
    return study_path(study, f"/responses/{quote(name, safe='')}")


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
