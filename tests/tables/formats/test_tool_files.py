"""Datasets as labeling and data tools write them."""

import datetime
import decimal
import json

import pandas as pd
import pyarrow as pa
import pytest

from tests.tables.files import TOOLS, parquet, refused

AUTHORS = ["1294030472427835393", "1294030472427835394"] * 3


def test_commas_in_quoted_lines_are_not_the_delimiter(read):
    table = read(TOOLS / "multiline_delimiter.tsv")
    assert (table.ids, table.cells["score"]) == (list("123456"), [0.1, 0.9, 0.6, 0.5, 0.2, 0.8])
    assert table.cells["text"][1] == "Boils fast, looks good.\nCord is short, though."


@pytest.mark.parametrize("above", [0, 9000])
@pytest.mark.parametrize(
    ("name", "rows", "row_id", "text"),
    [
        ("unquoted_tsv.tsv", 8, "2", '"Great kettle, he said'),
        ("bare_cr.csv", 6, "3", "Lid cracked\non day two"),
        ("backslash_quotes.csv", 3, "1", 'He said "no" twice'),
    ],
)
def test_text_that_is_not_quoted_as_usual(read, name, rows, row_id, text, above):
    header, *lines = (TOOLS / name).read_bytes().removesuffix(b"\n").split(b"\n")
    plain = [b"%d" % (100 + at) + lines[-1][1:] for at in range(above)]
    table = read(b"\n".join([header, *plain, *lines]))
    assert table.ids[above:] == [str(number + 1) for number in range(rows)]
    assert (table.cells.get("text") or table.cells["sentence"])[table.ids.index(row_id)] == text
    assert table.cells["score"][above + 1] == 0.2


def test_stray_quotes_that_pair_up_swallow_no_rows_between_commas(read):
    with refused("invalid_table", "Line 3: a quotation mark"):
        read('id,text,score\n1,late,0.1\n2,"Great,0.2\n3,cracked,0.3\n4,broke.",0.4\n')
    code = "def f():\n\treturn 1"
    assert read(f'id\tcode\n1\t"{code}"\n2\tpass\n').cells["code"] == [code, "pass"]


def test_a_sound_cell_of_several_lines_shows_that_the_file_is_quoted(read):
    texts = ["late,\nfine", "plain", "one\ttwo\nthree"]
    assert read(pd.DataFrame({"text": texts}, list("abc")).rename_axis("id").to_csv(sep="\t")).cells == {
        "text": texts
    }


def test_rows_whose_text_ends_in_an_escaped_quote(read):
    table = read('id,text\n1,"late\nbox\\""\n2,plain\n3,lid 5\\"\n')
    assert table.cells["text"] == ['late\nbox"', "plain", 'lid 5"']


def test_a_first_row_that_starts_like_packed_data(read):
    assert read("term,x\nx^2,1.5\nx^3,2.5\n").cells == {"term": ["x^2", "x^3"], "x": [1.5, 2.5]}


def test_frames_from_pandas(read):
    table = read(TOOLS / "pandas_json.json")
    assert (table.ids, table.cells) == (list("abcd"), {"x": [1.5, 2, 3, 4]})
    frame = pd.DataFrame({"x": [1.5, None], "site": ["north", "south"]})
    cells = {"x": [1.5, None], "site": ["north", "south"]}
    for orient in ("columns", "index", "split"):
        assert read(frame.to_json(orient=orient)).cells == cells
        assert (
            read(frame.set_axis(["a", "b"]).to_json(orient=orient)).cells == {"column_1": ["a", "b"]} | cells
        )
    with refused("ambiguous_file", "either could be the rows"):
        read('{"a": {"x": 1, "y": 2}, "b": {"x": 3, "y": 4}}')
    assert read('{"id": "a", "tags": ["u", "v"]}').ids == ["a"]


def test_long_whole_numbers_stay_as_typed(read):
    numbers = list(map(int, AUTHORS))
    records = json.dumps([{"author_id": number} for number in numbers])
    for file in (TOOLS / "long_integers.csv", parquet({"author_id": numbers}), records):
        assert read(file).cells["author_id"] == AUTHORS
    late = "".join(f"{number},1\n" for number in [*range(9000), *AUTHORS])
    assert read(f"author_id,x\n{late}").cells["author_id"][-7:] == ["8999", *AUTHORS]
    assert read("cells\n20000000000000000\n5\n").cells == {"cells": [2e16, 5]}


def test_ids_that_a_spreadsheet_has_rounded(read):
    assert "spreadsheet seems to have rounded the ids" in read(TOOLS / "float_ids.csv").notices
    with refused("invalid_table", "lines 2 and 3", "rounded the ids"):
        read("id;x\n1,29403E+18;1\n1,29403E+18;2\n")


def test_a_column_stored_as_strings_may_be_text(read):
    stored = pd.read_parquet(TOOLS / "number_like_text.parquet")
    name = next(name for name in stored if name != "id" and stored[name].dtype == "str")
    for file in (TOOLS / "number_like_text.parquet", stored.to_json(orient="records")):
        assert read(file).cells[name] == stored[name].tolist()


def test_parquet_decimals_and_durations(read):
    shares = [decimal.Decimal(number) / 100 for number in range(100)]
    assert read(parquet({"share": shares})).cells["share"] == [number / 100 for number in range(100)]
    times = [datetime.timedelta(minutes=90), -datetime.timedelta(days=1), None]
    units = ("s", "ms", "us", "ns")
    table = read(parquet({"id": list("abc")} | {unit: pa.array(times, pa.duration(unit)) for unit in units}))
    assert table.cells == dict.fromkeys(units, [1.5, -24, None])
    assert "a number of hours" in table.notices
