"""Cells that are not quite what they seem: percentages, wells, years and dashes."""

import pytest

from fewlabels.tables import Column, write_csv
from tests.tables.files import LAB, refused, write_xlsx


def test_percentages_as_text(read):
    table = read(LAB / "percent_text.csv")
    assert table.cells["purity"] == [0.955, 0.8, 0.721]
    assert "65% is 0.65" in table.notices
    assert read("id;p\na;12,5 %\nb;0\nc;NA\n", percent="points").cells["p"] == [12.5, 0, None]
    assert read("id,p\na,5%\nb,10%\nc,control\n").types["p"] == "category"
    with refused("ambiguous_file", "percent=points"):
        read("id,p\na,5%\nb,0.5\n")


def test_appended_percentages_keep_the_datasets_scale(read):
    like = read(LAB / "percent_text.csv", percent="points").columns
    assert read("id,purity,x\nS4,58%,4\n", like=like).cells["purity"] == [58]
    with refused("ambiguous_file", "percent=points"):
        read("id,purity\nS4,58%\n", like=[Column("purity", "number")])


def test_wells_are_not_exponents(read):
    assert read(LAB / "wells_as_exponents.csv").cells["well"] == ["1E1", "1E2", "2E1", "2E10"]
    assert read("id,Position\na,1D12\nb,1E1\nc,1E2\n").types["Position"] == "category"
    table = read("id,cells\na,1E5\nb,2E6\n")
    assert table.cells["cells"] == [1e5, 2e6] and "types=cells:category" in table.notices


def test_years_without_a_century(read):
    assert "century" in read(LAB / "birth_years.csv").notices
    assert "2068" in read("id,born\na,3-Feb-68\n").notices
    assert "century" not in read("id,made,due\na,3-Feb-21,2068-02-03\n").notices


@pytest.mark.parametrize(
    "cell", ["25 / 04 / 2026", "25. 4. 2026", "25\u00a0 Apr  2026", "April 25 , 2026", "2026 - 04 - 25"]
)
def test_spacing_within_dates(read, cell):
    assert read(f"id\tday\na\t{cell}\nb\t{cell}  1:05\u202fPM\n").cells["day"] == [
        "2026-04-25",
        "2026-04-25T13:05:00",
    ]


def test_runs_of_dashes_are_missing(read):
    assert read("id,x\na,1\nb,-----\nc,——\nd,- -\n").cells["x"] == [1, None, None, None]


def test_the_value_column_can_be_named(measure):
    file = measure(LAB / "instrument_results.csv", id_column="Sample Name", value_column="cq")
    assert [(entry.row_id, entry.value) for entry in file.entries] == [("S1", 21.2), ("S2", 22.4)]
    assert measure("Run 7\nid,value,Abs\na,1,2\n", value_column="Abs").entries[0].value == 2
    with refused("invalid_table", "no column 'Ct' for value_column", "'Cq'"):
        measure(LAB / "instrument_results.csv", id_column="Sample Name", value_column="Ct")


def test_an_export_never_cuts_a_cell(read):
    assert read(write_xlsx(["id", "x"], [["a", "w" * 32_767]])).cells["x"] == ["w" * 32_767]
    for text in ("w" * 32_768, "🧪" * 16_384):
        with refused("limit_exceeded", "Row 2, column 2", "CSV"):
            write_xlsx(["id", "x"], [["a", text]])
        assert read(write_csv(["id", "x"], [["a", text]])).cells["x"] == [text]
