from pathlib import Path
from types import SimpleNamespace

import pyarrow as pa
import pytest

from fewlabels.tables import ROW_ID, Limits, ReadOptions, read_dataset, read_measurements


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
    """Read text, bytes or a file as a dataset."""

    def read(content, *, limits=None, like=None, first_number=1, **options):
        arguments = save(content), ReadOptions(**options), limits or Limits()
        with read_dataset(*arguments, like=like, first_number=first_number) as dataset:
            chunks = list(dataset.chunks())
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
