import datetime
import json
import os
import pickle
from contextlib import closing
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from fewlabels.chunks.parquet.registering import parquet_loader, scan_parquet
from fewlabels.chunks.workspace import Workspace
from fewlabels.errors import PoolError
from fewlabels.tables import ROW_ID, Column
from tests.sampling.studies import number_table, registered_study


def test_columns_get_the_types_of_an_upload(tmp_path):
    table = pa.table(
        {
            "ID": [7, 8, 9],
            " dose": pa.array([1.5, float("nan"), float("inf")], pa.float32()),
            "price": [Decimal("0.35"), Decimal(2), None],
            "site": pa.array(["a", "", "b"]).dictionary_encode(),
            "dry": [True, None, False],
            "day": [datetime.date(2026, 3, 4)] * 3,
            "nested": [[1], [2], [3]],
        }
    )
    pq.write_table(table, tmp_path / "rows.parquet")
    columns, id_column, chunks = scan_parquet(str(tmp_path / "rows.parquet"), None)
    assert id_column == "ID"
    assert columns == [
        Column("dose", "number", 2),
        Column("price", "number", 1),
        Column("site", "category", 1),
        Column("dry", "boolean", 1),
        Column("day", "date", 0),
    ]
    load = pickle.loads(pickle.dumps(parquet_loader(json.loads(json.dumps(chunks[0])))))
    first = {ROW_ID: "7", "dose": 1.5, "price": 0.35, "site": "a", "dry": True, "day": "2026-03-04"}
    assert load().to_pylist()[0] == first


def test_row_groups_of_any_size_become_chunks_that_read_in_any_order(tmp_path):
    table = pa.table({"x": np.arange(240_000.0)})
    pq.write_table(table[:140_000], tmp_path / "a.parquet")
    pq.write_table(table[:0], tmp_path / "b.parquet")
    pq.write_table(table[140_000:], tmp_path / "c.parquet", row_group_size=3000)
    (tmp_path / "_SUCCESS").touch()
    _, id_column, chunks = scan_parquet(str(tmp_path), None)
    assert id_column is None
    assert [chunk["rows"] for chunk in chunks] == [65_536, 65_536, 8928, 63_000, 37_000]
    for number in (1, 0, 2, 4, 2, 1, 3):
        rows, start = parquet_loader(chunks[number])(), chunks[number]["start"]
        assert rows["x"] == table["x"].slice(start, chunks[number]["rows"])
        assert rows[ROW_ID][0].as_py() == str(start + 1)


@pytest.mark.parametrize("group_rows", [30_000, 100_000])
def test_categoricals_are_read_across_row_groups(tmp_path, group_rows):
    plates = np.arange(140_000) % 7
    frame = pd.DataFrame({"plate": pd.Categorical(plates), "site": pd.Categorical(plates.astype(str))})
    frame.to_parquet(tmp_path / "rows.parquet", row_group_size=group_rows)
    columns, _, chunks = scan_parquet(str(tmp_path), None)
    assert columns == [Column("plate", "category"), Column("site", "category")]
    rows = pa.concat_tables(parquet_loader(chunk)() for chunk in chunks)
    assert rows["plate"].to_pylist() == rows["site"].to_pylist() == list(map(str, plates))


def test_ids_are_trimmed_as_a_worksheets_are(tmp_path):
    pq.write_table(pa.table({"id": ["A-1  ", " A-2"], "x": [1, 2]}), tmp_path / "rows.parquet")
    [chunk] = scan_parquet(str(tmp_path), None)[2]
    assert parquet_loader(chunk)()[ROW_ID].to_pylist() == ["A-1", "A-2"]


def test_ids_that_pandas_did_not_store_are_not_replaced_by_numbers(tmp_path):
    frame = pd.DataFrame({"x": [0.5, 1.5]}, index=pd.RangeIndex(2, name="id"))
    frame.to_parquet(tmp_path / "rows.parquet")
    with pytest.raises(PoolError, match="index=True"):
        scan_parquet(str(tmp_path), None)
    frame.to_parquet(tmp_path / "rows.parquet", index=True)
    assert scan_parquet(str(tmp_path), None)[1] == "id"


@pytest.mark.parametrize(
    ("second", "words"),
    [
        ({"id": ["C", "A"], "x": [1, 2]}, "'A' is on rows 1 and 4"),
        ({"id": ["C", None], "x": [1, 2]}, "no id"),
        ({"id": ["C"], "x": ["one"]}, "differs from the first file in x"),
        ({"id": [0.5], "x": [1]}, "text or whole numbers"),
        (None, "cannot be read as Parquet"),
    ],
)
def test_bad_files_are_refused_at_registration(tmp_path, second, words):
    pq.write_table(pa.table({"id": ["A", "B"], "x": [1.0, 2.0]}), tmp_path / "a.parquet")
    if second:
        pq.write_table(pa.table(second), tmp_path / "b.parquet")
    else:
        (tmp_path / "b.parquet").write_text("id,x")
    with pytest.raises(PoolError, match=words):
        scan_parquet(str(tmp_path), None)


def test_a_place_with_no_files_is_refused(tmp_path):
    with pytest.raises(PoolError, match="no Parquet rows"):
        scan_parquet(str(tmp_path / "absent"), None)


def test_a_changed_file_is_refused_even_from_the_cache_until_it_is_put_back(tmp_path):
    path, x = tmp_path / "rows.parquet", np.random.default_rng(0).normal(size=(200, 2))
    pq.write_table(number_table(x), path, compression="none")
    original = path.read_bytes()
    with closing(Workspace(tmp_path / "cache", 2**30, None)) as workspace:
        study = registered_study(str(path), workspace)
        expected = study.draw(size=9).positions
        pq.write_table(number_table(x[::-1]), path, compression="none")
        assert path.stat().st_size == len(original)
        for words in ("has changed", "is missing"):
            for use in (lambda: study.draw(size=9), lambda: study.source.take([3])):
                with pytest.raises(PoolError, match=f"'rows.parquet' {words}") as caught:
                    use()
                assert caught.value.code == "source_changed"
            path.unlink(missing_ok=True)
        path.write_bytes(original)
        os.utime(path, (0, 0))
        np.testing.assert_array_equal(study.draw(size=9).positions, expected)


def test_hive_folders_are_columns(tmp_path):
    keys = {
        "site": ["São Paulo", "a/b=c", None],
        "year": [2025, 2026, None],
        "lot": ["007", "7", "7"],
        "dry": [True, False, True],
        "day": [datetime.date(2026, 3, 4)] * 3,
    }
    root = tmp_path / "above=1"
    pq.write_to_dataset(pa.table({"id": list("abc"), "x": [1.0, 2, 3], **keys}), root, list(keys))
    columns, _, chunks = scan_parquet(str(root), None)
    assert columns == [
        Column("x", "number", 0),
        Column("site", "category", 1),
        Column("year", "number", 1),
        Column("lot", "category", 0),
        Column("dry", "boolean", 0),
        Column("day", "date", 0),
    ]
    read = pa.concat_tables(parquet_loader(one)() for one in json.loads(json.dumps(chunks))).sort_by(ROW_ID)
    assert read.select(list(keys)).to_pydict() == keys | {"day": ["2026-03-04"] * 3}


def test_a_partition_that_the_files_hold_too_is_read_once(tmp_path):
    (tmp_path / "site=a").mkdir()
    pq.write_table(pa.table({"x": [1.0], "site": ["A"]}), tmp_path / "site=a" / "rows.parquet")
    _, _, (chunk,) = scan_parquet(str(tmp_path), None)
    # As 1.0.0 stored it, too.
    for stored in (chunk, {name: value for name, value in chunk.items() if name != "partition"}):
        assert parquet_loader(stored)().to_pylist() == [{ROW_ID: "1", "x": 1.0, "site": "A"}]
