"""What is particular to workbooks, Parquet and JSON."""

import datetime
import decimal
import io
import uuid
import zipfile

import pandas as pd
import pyarrow as pa
import pytest

from tests.tables.files import parquet, refused, xlsx


def test_workbook_cells(read):
    day, noon = datetime.date(2026, 4, 3), datetime.datetime(2026, 4, 3, 12)
    rows = [
        [],
        [None, "id", "x", "ok", "at"],
        [None, 7, 0.1, True, day],
        [None, "007", "#DIV/0!", False, noon],
    ]
    table = read(xlsx(rows))
    assert table.ids == ["7", "007"]
    assert table.cells == {"x": [0.1, None], "ok": [True, False], "at": ["2026-04-03", "2026-04-03T12:00:00"]}
    assert "#DIV/0!" in table.notices


def test_workbook_faults_name_the_sheets_row(read):
    with refused("invalid_table", "lines 4 and 6"):
        read(xlsx([[], [], ["id", "x"], ["a", 1], [], ["a", 2]]))


def test_choice_of_sheet(read):
    data = xlsx(Notes=[["Read me"], ["first"]], Empty=[], Data=[["x", "y"], [1, 2]])
    assert "Read sheet 'Data', and not 'Notes'" in read(data).notices
    assert read(data, sheet="notes").cells == read(data, sheet="1").cells == {"Read me": ["first"]}
    with refused("invalid_table", "'Results'", "'Notes', 'Empty', 'Data'"):
        read(data, sheet="Results")


def test_opendocument(read):
    file = io.BytesIO()
    pd.DataFrame({"id": ["01", "02"], "x": [1.5, 2]}).to_excel(file, engine="odf", index=False)
    table = read(file.getvalue())
    assert (table.ids, table.cells) == (["01", "02"], {"x": [1.5, 2]})


def test_a_zip_is_not_a_workbook(read):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("table.csv", "x\n1\n")
    with refused("unreadable_file", "zip archive"):
        read(file.getvalue())


def test_parquet_types(read):
    columns = {
        "id": [2**63 - 1, 2],
        "x": [float("nan"), 1.234],
        "price": [decimal.Decimal("1.25"), None],
        "ok": [True, None],
        "plate": pa.array(["01", "02"]).dictionary_encode(),
        "at": [datetime.datetime(2026, 4, 3, 12, tzinfo=datetime.UTC), None],
        "key": pa.array([uuid.UUID(int=1).bytes, None], pa.uuid()),
        "tags": [[1], [2]],
    }
    table = read(parquet(columns))
    assert table.ids == ["9223372036854775807", "2"]
    assert table.cells == {
        "x": [None, 1.234],
        "price": [1.25, None],
        "ok": [True, None],
        "plate": ["01", "02"],
        "at": ["2026-04-03T12:00:00Z", None],
        "key": [str(uuid.UUID(int=1)), None],
    }
    assert "'tags'" in table.notices


def test_pandas_categoricals_of_numbers_are_not_quantities(read):
    data = pd.DataFrame({"plate": pd.Categorical([1, 2, None, 1]), "x": [1, 2, 3, 4]}).to_parquet()
    table = read(data)
    assert (table.types, table.cells["plate"]) == (
        {"plate": "category", "x": "number"},
        ["1", "2", None, "1"],
    )
    assert read(data, types={"plate": "number"}).cells["plate"] == [1, 2, None, 1]


def test_a_pandas_index_that_is_stored_as_a_range_gives_the_ids(read, monkeypatch):
    monkeypatch.setattr("fewlabels.tables.formats.parquet.BLOCK_BYTES", 16)
    frame = pd.DataFrame({"x": [0.5, 1, 2, 3, 4]}, index=pd.RangeIndex(0, 10, 2, name="id"))
    assert read(frame.to_parquet()).ids == ["0", "2", "4", "6", "8"]
    assert read(frame.rename_axis("hour").to_parquet()).cells["hour"] == [0, 2, 4, 6, 8]
    assert read(parquet(pa.Table.from_pandas(frame)[3:])).id_column is None


def test_parquet_columns_of_one_name_are_refused(read):
    with refused("invalid_table", "called 'x'"):
        read(parquet(pa.table([[1], [2], [3]], names=["x", "y", "x"])))


def test_parquet_delta_encoding(read):
    data = parquet({"id": ["a", "b"]}, use_dictionary=False, column_encoding="DELTA_BYTE_ARRAY")
    assert read(data).ids == ["a", "b"]


def test_parquet_infinity(read):
    with refused("invalid_table", "Line 2", "'inf'"):
        read(parquet({"x": [1.0, float("inf")]}))


@pytest.mark.parametrize(
    "text",
    [
        '[{"id": 12345678901234567890, "x": 1.5}, {"size": {"w": 2}, "id": "b", "x": null}]',
        '{"id": 12345678901234567890, "x": 1.5}\n\n{"id": "b", "x": NaN, "size": {"w": 2}}\n',
        '{"count": 2, "rows": [{"id": 12345678901234567890, "x": "1.5"}, {"id": "b", "size.w": 2}]}',
    ],
)
def test_json_shapes(read, text):
    table = read(text)
    assert (table.ids, table.cells) == (
        ["12345678901234567890", "b"],
        {"x": [1.5, None], "size.w": [None, 2]},
    )


def test_a_header_in_brackets_is_not_json(read):
    assert read("[Na+],x\n1,2\n").cells == {"[Na+]": [1], "x": [2]}


@pytest.mark.parametrize(
    ("text", "code", "phrase"),
    [
        ("[]", "invalid_table", "no rows"),
        ("[[1, 2]]", "invalid_table", "not an object"),
        ('{"x": [1], "y": [2]}', "invalid_table", "several arrays"),
        ('[{"x": 1, "x": 2}]', "invalid_table", "'x' twice"),
        ('[{"x": 1},\n{"x": }]', "unreadable_file", "line 2"),
        ('[{"x": 1}', "unreadable_file", "line 1"),
        ('[{"x": 1}] [{"x": 2}]', "unreadable_file", "follows the array"),
    ],
)
def test_json_refusals(read, text, code, phrase):
    with refused(code, phrase):
        read(text)
