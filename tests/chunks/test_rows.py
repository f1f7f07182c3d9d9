"""Packed chunks give what Arrow gives from the plain table."""

from contextlib import closing
from functools import partial
from uuid import uuid4

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from fewlabels.chunks.chunk import Chunk
from fewlabels.chunks.parquet.registering import parquet_loader, scan_parquet
from fewlabels.chunks.rows import ChunkRows
from fewlabels.chunks.source import Source
from fewlabels.chunks.workspace import Workspace
from fewlabels.tables import ROW_ID
from fewlabels.tables.packing import pack_chunk
from tests.sampling.studies import WORKSPACE

SIZES = [13, 1, 300, 50, 7, 129, 100]
STARTS = np.cumsum([0, *SIZES]).tolist()
ROWS = STARTS.pop()


def untidy_table(random):
    places = np.repeat(random.integers(0, 9, len(SIZES)), SIZES)
    typed = [round(float(value), int(at)) for value, at in zip(random.normal(size=ROWS), places, strict=True)]
    return pa.table(
        {
            ROW_ID: [str(row + 1) for row in range(ROWS)],
            "typed": typed,
            "word": [f"w{one}" if one else None for one in random.integers(0, 4, ROWS)],
            "gaps": pa.array(np.arange(ROWS) / 4, mask=random.random(ROWS) < 0.02),
            "long": pa.array(random.normal(size=ROWS), mask=random.random(ROWS) < 0.3),
            "zeros": np.where(random.random(ROWS) < 0.01, -0.0, 0.0),
            "blank": pa.nulls(ROWS, pa.float64()),
            "flag": random.random(ROWS) < 0.5,
        }
    )


def assert_same(found, expected):
    assert found.schema.equals(expected.schema, check_metadata=True)
    assert repr(found.to_pydict()) == repr(expected.to_pydict())


@pytest.fixture(params=["in memory", "in files"])
def workspace(request, tmp_path):
    """The columns of a file lie in one buffer, and are read another way."""
    with closing(Workspace(tmp_path if request.param == "in files" else None)) as workspace:
        yield workspace


@pytest.mark.parametrize("seed", range(8))
def test_rows_taken_from_many_chunks(seed, workspace):
    random, name = np.random.default_rng(seed), uuid4().hex
    table = untidy_table(random)
    chunks = [
        Chunk(f"{name}/{number}", number, start, size, partial(pack_chunk, table.slice(start, size)))
        for number, (start, size) in enumerate(zip(STARTS, SIZES, strict=True))
    ]
    source = Source(workspace, chunks, seed % 2 == 0)
    for size in (0, 1, 5, 900):
        positions = random.integers(0, ROWS, size)
        names = random.permutation(table.column_names)[: random.integers(1, 5)].tolist()
        assert_same(source.take(positions), table.take(positions))
        for some in (names, ["gaps", "blank", "typed"]):
            assert_same(source.take(positions, some), table.select(some).take(positions))


@pytest.mark.parametrize("rows", [slice(None), slice(3, None), slice(9, 21), slice(400, None)])
def test_a_slice_of_a_chunk_that_is_itself_a_slice(rows):
    table = untidy_table(np.random.default_rng(0)).slice(14, 300)
    packed = pack_chunk(table.drop([ROW_ID]))
    assert packed["gaps"].type == pa.int32()
    assert_same(ChunkRows(packed.slice(5)).select(packed.column_names, rows), table.drop([ROW_ID])[5:][rows])


def test_float32_parquet_is_cached_narrow_and_read_as_float64(tmp_path):
    values = np.float32([0.1, np.nan, -0.0, 3e38, np.inf, 1e-45])
    pq.write_table(pa.table({"x": values}), tmp_path / "pool.parquet")
    load = parquet_loader(scan_parquet(str(tmp_path), None)[2][0])
    source = Source(WORKSPACE, [Chunk(uuid4().hex, 0, 0, len(values), load)], numbered=True)
    expected = pa.table({"x": pa.array(values.astype(float), mask=~np.isfinite(values))})
    assert load()["x"].type == pa.float32()
    assert_same(source.take([5, 1, 0, 4], ["x"]), expected.take([5, 1, 0, 4]))
    assert_same(next(source.scan(lambda chunk: chunk.select(["x"]))), expected)
