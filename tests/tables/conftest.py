from pathlib import Path
from types import SimpleNamespace
from unittest.mock import patch

import pyarrow as pa
import pytest

from fewlabels.tables import ROW_ID, Limits, ReadOptions, TableError, read_dataset, read_measurements


class Sink(list):
    put = list.append


def outcome(*arguments, **options):
    """The dataset and all its chunks, or the refusal."""
    try:
        with read_dataset(*arguments, **options) as dataset:
            return dataset, [*options.get("sink", ()), *dataset.chunks()]
    except TableError as error:
        return error


def described(result):
    if isinstance(result, TableError):
        return result.code, str(result)
    dataset, chunks = result
    return dataset.id_column, dataset.columns, dataset.rows, dataset.notices, chunks


@pytest.fixture(scope="session")
def save(tmp_path_factory):
    def save(content):
        if isinstance(content, Path):
            content = content.read_bytes()
        path = tmp_path_factory.mktemp("upload") / "body"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture(scope="session")
def read(save):
    """Read text, bytes or a file as a dataset. A head start, however early, must change nothing."""

    def read(content, *, limits=None, like=None, first_number=1, **options):
        arguments = save(content), ReadOptions(**options), limits or Limits()
        result = outcome(*arguments, like=like, first_number=first_number)
        if like is None:
            with patch("fewlabels.tables.head_start.FEWEST_CELLS", 0):
                early = outcome(*arguments, first_number=first_number, sink=Sink())
            assert described(early) == described(result)
        if isinstance(result, TableError):
            raise result
        dataset, chunks = result
        cells = pa.concat_tables(chunks).to_pydict()
        ids = cells.pop(ROW_ID)
        assert len(ids) == dataset.rows
        assert [(c.name, c.missing) for c in dataset.columns] == [
            (n, v.count(None)) for n, v in cells.items()
        ]
        return SimpleNamespace(
            ids=ids,
            cells=cells,
            chunks=chunks,
            id_column=dataset.id_column,
            columns=dataset.columns,
            types={column.name: column.type for column in dataset.columns},
            notices=" ".join(dataset.notices),
        )

    return read


@pytest.fixture(scope="session")
def measure(save):
    """Read text, bytes or a file as measurements."""

    def measure(content, *, limits=None, covariates=(), value_names=("value",), **options):
        return read_measurements(
            save(content),
            ReadOptions(**options),
            limits or Limits(),
            id_names=["id", "row_id"],
            value_names=value_names,
            covariates=covariates,
        )

    return measure
