"""Calls about datasets."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Unpack

from fewlabels.client.bodies import OnProgress, Table, upload_of
from fewlabels.client.calls import Calls, id_of
from fewlabels.client.options import RowsOptions, file_query
from fewlabels.schemas.datasets import Appended, Dataset, Row


class DatasetCalls(Calls):
    def upload(
        self,
        table: Table,
        *,
        name: str | None = None,
        guess_id: bool = False,
        progress: OnProgress | None = None,
        **options: Unpack[RowsOptions],
    ) -> Dataset:
        """Make a dataset of a file or a frame. Its `notices` list every guess made in reading it.

        With `guess_id`, a column such as `Sample ID` gives the ids where none is called `id`.
        """
        if name is None and isinstance(table, str | os.PathLike):
            name = os.fsencode(Path(os.fspath(table).removesuffix(".gz")).stem).decode(errors="replace")
        query = {"name": name, "guess_id": guess_id or None, **file_query(options)}
        with upload_of(table, progress) as body:
            return self._connection.post(Dataset, "/v1/datasets", body, **query)

    def append(
        self,
        dataset: Dataset | str,
        table: Table,
        *,
        force: bool = False,
        progress: OnProgress | None = None,
        **options: Unpack[RowsOptions],
    ) -> Appended:
        """Add rows with the same columns. They join the pool of every study on the dataset.

        `force` adds a file again to a dataset without ids.
        """
        path = f"/v1/datasets/{id_of(dataset)}/rows"
        with upload_of(table, progress) as body:
            return self._connection.post(Appended, path, body, force=force or None, **file_query(options))

    def datasets(self) -> list[Dataset]:
        """Every dataset, oldest first."""
        return list(self._connection.pages(Dataset, "/v1/datasets"))

    def dataset(self, dataset: Dataset | str) -> Dataset:
        """The dataset as it is now."""
        return self._connection.get(Dataset, f"/v1/datasets/{id_of(dataset)}")

    def rows(self, dataset: Dataset | str) -> Iterator[Row]:
        """The dataset's rows, fetched as they are needed."""
        return self._connection.pages(Row, f"/v1/datasets/{id_of(dataset)}/rows")

    def delete_dataset(self, dataset: Dataset | str, *, confirm: bool = False) -> None:
        """Delete the dataset and its studies. `confirm` is needed when they hold measurements."""
        self._connection.send("DELETE", f"/v1/datasets/{id_of(dataset)}", {"confirm": confirm})
