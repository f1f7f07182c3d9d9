"""What a workbook's cell shows, against what it holds."""

import datetime
import io

import pytest
import xlsxwriter

from fewlabels.tables import Censored
from fewlabels.tables.formats.sheet_copy.number_formats import appearance
from tests.tables.files import LAB, Shown, refused, workbook, xlsx

each_format = pytest.mark.parametrize("format", ["xlsx", "xls", "ods"])


def values(file):
    return {entry.row_id: entry.value for entry in file.entries}


def test_formulas_that_were_never_calculated(read, measure):
    with refused("invalid_table", "lines 2, 3 and 4", "save it first"):
        measure(LAB / "formula_zero_results.xlsx")
    with refused("invalid_table", "lines 2 and 3", "'value'"):
        measure(LAB / "formula_unsaved_results.xlsx")
    with refused("invalid_table", "never calculated"):
        read(LAB / "formula_zero_results.xlsx")


@each_format
def test_such_a_formula_refuses_only_a_file_that_needs_it(read, measure, format):
    data = workbook(format, [["id", "value", "twice"], ["a", 1, "=B2*2"], ["b", 2, "=B3*2"]])
    assert values(measure(data)) == {"a": 1, "b": 2}
    with refused("invalid_table", "'twice'", "lines 2 and 3"):
        read(data)


def test_a_calculated_zero_is_a_value(measure):
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_column("A1", ["id", "a", "b"])
        sheet.write("B1", "value")
        sheet.write_formula("B2", "=1-1", None, 0)
        sheet.write_formula("B3", "=3-1", None, 2)
    assert values(measure(file.getvalue())) == {"a": 0, "b": 2}


@each_format
def test_errors_limits_and_hidden_rows(read, measure, format):
    rows = [["id", "value"], ["a", 0.4], ["b", Shown(0.05, '"<"0.00', "<0.05")], ["c", "#DIV/0!"], ["d", 2]]
    data = workbook(format, rows, hidden=[4])
    file = measure(data)
    assert values(file) == {"a": 0.4, "b": Censored(below=0.05), "c": "#DIV/0!", "d": 2}
    assert "Hidden rows were read like any other (line 5)" in file.notices[0]
    table = read(data, skip_lines=[5])
    assert table.cells == {"value": ["0.4", "<0.05", None]}
    assert "'#DIV/0!'" in table.notices and "Hidden" not in table.notices


def test_a_less_than_format_and_a_hidden_row(measure):
    limited = measure(LAB / "less_than_format_results.xlsx")
    assert values(limited) == {"S1": 0.4, "S2": Censored(below=0.05), "S3": 0.8}
    hidden = measure(LAB / "hidden_row_results.xlsx")
    assert values(hidden) == {"S1": 1, "S2": 2, "S3": 3}
    assert "line 3" in hidden.notices[0]


@pytest.mark.parametrize(
    ("value", "code", "expected"),
    [
        (0.03, '[<0.05]"<0.05";0.00', ("words", "<0.05")),
        (0.08, '[<0.05]"<0.05";0.00', ("plain", "")),
        (0, '0.00;-0.00;"ND"', ("words", "ND")),
        (200, "\\>\\ General", ("limit", ">")),
        (0.5, "[Red]0.0%_)", ("percent", "")),
        (65, '0"%"', ("plain", "")),
        (12, '"S-0"000', ("padded", "S-0012")),
        (12345, "000", ("plain", "")),
        (12, "#,##0.00", ("plain", "")),
    ],
)
def test_number_formats(value, code, expected):
    assert appearance(value, code) == expected


def test_percentages_among_plain_numbers(measure):
    with refused("ambiguous_file", "Line 3", "'65%'", "percent=points"):
        measure(LAB / "percent_mixed_results.xlsx")
    assert list(values(measure(LAB / "percent_mixed_results.xlsx", percent="points")).values()) == [
        72,
        65,
        80,
        58,
    ]


@each_format
def test_percentages_are_fractions_unless_asked(read, format):
    rows = [["id", "all", "mixed"], ["a", Shown(0.65, "0%"), 0.7], ["b", *[Shown(0.58, "0.0%")] * 2]]
    table = read(workbook(format, rows))
    assert table.cells == {"all": [0.65, 0.58], "mixed": [0.7, 0.58]}
    assert "'all' holds percentages, read so that 65% is 0.65" in table.notices


def test_padded_ids(read):
    table = read(LAB / "padded_ids.xlsx")
    assert table.ids == ["12", "123", "7"]
    assert "'00012'" in table.notices and "leading_zeros=true" in table.notices


@each_format
def test_padded_ids_as_shown(read, format):
    data = workbook(format, [["id", "x"], [Shown(12, "0000", "0012"), 1], [Shown(1234, "0000", "1234"), 2]])
    assert read(data, leading_zeros=True).ids == ["0012", "1234"]


def test_merged_cells_are_filled_down(read):
    table = read(LAB / "merged_down.xlsx")
    assert table.cells["site"] == ["north"] * 3 + ["south"] * 2
    assert "filled down in 'site'" in table.notices
    assert read(LAB / "merged_down.xlsx", fill_merged=False).cells["site"].count(None) == 3


@each_format
def test_a_merged_id_has_several_values_but_a_merged_value_is_asked_about(measure, format):
    rows = [["id", "value"], ["a", 1], [None, 2], ["b", 3], ["c", None]]
    data = workbook(format, rows, merged=[(1, 0, 2, 0), (3, 1, 4, 1)])
    with refused("ambiguous_file", "line 5", "fill_merged"):
        measure(data)
    entries = measure(data, fill_merged=True).entries
    assert [(entry.row_id, entry.value) for entry in entries] == [("a", 1), ("a", 2), ("b", 3), ("c", 3)]


def test_durations_are_hours(read):
    table = read(LAB / "durations.xlsx")
    assert table.cells == {"time": [2, 26, 48], "clock": [1.5, 2.5, 3]}
    assert "hours" in table.notices
    assert read(LAB / "durations.xlsx", types={"clock": "category"}).cells["clock"][0] == "01:30:00"
    with refused("ambiguous_file", "Line 3", "duration"):
        read(xlsx([["id", "t"], ["a", 90], ["b", datetime.timedelta(minutes=90)]]))


def test_durations_as_text_are_hours_on_request(read):
    text = "id,t\na,26:30:00\nb,0:45:00\n"
    assert "types=t:number" in read(text).notices
    assert read(text, types={"t": "number"}).cells["t"] == [26.5, 0.75]


def test_a_codebook_is_not_the_table(read):
    table = read(LAB / "codebook_sheet.xlsx")
    assert table.cells == {"Sample": ["S1", "S2", "S3", "S4"], "dose": [1, 2, 3, 4]}
    longer = [["Field", "Type", "Width"], *([name, "number", 8] for name in ("id", "x", "y", "z"))]
    assert read(xlsx(First=longer, Second=[["x", "y"], [1, 2]])).cells == {"x": [1], "y": [2]}
