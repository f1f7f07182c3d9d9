import numpy as np
import pyarrow as pa
import pytest

from fewlabels.chunks import id_index as ids
from fewlabels.chunks.source import Source
from fewlabels.tables import ROW_ID
from tests.sampling.studies import WORKSPACE, chunked_source

TABLE = pa.table({ROW_ID: [f"{row:04}" for row in range(700)], "x": np.arange(700.0)})
SIZES = [100, 1, 199, 50, 150, 130, 70]


@pytest.mark.parametrize("positions", [[], [100], [699, 0, 100, 0, 301], list(range(699, 0, -9))])
def test_rows_come_in_the_order_asked(positions):
    assert chunked_source(TABLE, SIZES).take(positions) == TABLE.take(pa.array(positions, pa.int64()))


@pytest.mark.parametrize("position", [-1, 700])
def test_a_position_outside_the_dataset_is_an_error(position):
    with pytest.raises(IndexError):
        chunked_source(TABLE, SIZES).take([position])


def test_ids_are_found_only_as_typed():
    source = chunked_source(TABLE, SIZES)
    assert source.locate(["0100", "100", "0699", "", "0100"]) == {"0100": 100, "0699": 699}
    assert source.locate([]) == {}
    assert source.locate(TABLE[ROW_ID].to_pylist()) == {f"{row:04}": row for row in range(700)}


def test_ids_with_the_same_hash_are_told_apart(monkeypatch):
    monkeypatch.setattr(ids, "hash_ids", lambda row_ids: np.zeros(len(row_ids), dtype=np.uint64))
    assert chunked_source(TABLE, SIZES).locate(["0321", "absent"]) == {"0321": 321}


def test_row_numbers_are_found_only_as_written():
    source = Source.in_memory(TABLE.select(["x"]), WORKSPACE)
    assert source.locate(["1", "700", "701", "0", "01", "1.0", "-1", "٣", "", "9" * 5000]) == {
        "1": 0,
        "700": 699,
    }
    assert source.take([699])[ROW_ID].to_pylist() == ["700"]


def test_a_search_gives_the_first_matches():
    assert chunked_source(TABLE, SIZES).search_ids("99$", 3) == ["0099", "0199", "0299"]
