import threading
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import patch

import pyarrow as pa
import pytest

from fewlabels.chunks.rows import ChunkRows
from fewlabels.tables import ROW_ID, Arrival, Limits, ReadOptions, TableError, read_dataset, read_measurements


class Sink(list):
    def put(self, chunk):
        self.append(ChunkRows(chunk).select(chunk.column_names))


def outcome(*arguments, **options):
    """The dataset and all its chunks, or the refusal."""
    try:
        with read_dataset(*arguments, **options) as dataset:
            return dataset, [*options.get("sink", ()), *dataset.chunks()]
    except TableError as error:
        return error


def while_arriving(path, *arguments, **options):
    """The same, of a copy that is written in thirds, each only once the reader waits for it."""
    content, copy = path.read_bytes(), path.with_name("copy")
    arrival, is_wanted = Arrival(len(content)), threading.Event()
    wait = arrival._changed.wait
    arrival._changed.wait = lambda timeout: (is_wanted.set(), wait(timeout))

    def write():
        with copy.open("wb", buffering=0) as file:
            for first in range(0, len(content), step := len(content) // 3 + 1):
                is_wanted.wait()
                is_wanted.clear()
                file.write(piece := content[first : first + step])
                arrival.add([piece])
        arrival.end(is_whole=True)

    threading.Thread(target=write, daemon=True).start()
    with patch("fewlabels.tables.head_start.FEWEST_CELLS", 0):
        return outcome(copy, *arguments, **options, sink=Sink(), arrival=arrival)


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
    """Read text, bytes or a file as a dataset. A head start, even as it arrives, must change nothing."""

    def read(content, *, limits=None, like=None, first_number=1, **options):
        arguments = save(content), ReadOptions(**options), limits or Limits()
        result = outcome(*arguments, like=like, first_number=first_number)
        if like is None:
            with patch("fewlabels.tables.head_start.FEWEST_CELLS", 0):
                early = outcome(*arguments, first_number=first_number, sink=Sink())
            assert described(early) == described(result)
            assert described(while_arriving(*arguments, first_number=first_number)) == described(result)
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
