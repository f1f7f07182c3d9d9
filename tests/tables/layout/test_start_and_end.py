"""Where the table starts and ends, and the override of each guess."""

import pytest

from tests.tables.files import LAB, parquet, refused, workbook, xlsx

HEADER, ROWS = "id,x,y\n", "S1,1,20\nS2,2,24\nS3,6,31\n"
TABLE = (["S1", "S2", "S3"], {"x": [1, 2, 6], "y": [20, 24, 31]})


@pytest.mark.parametrize(
    ("name", "rows", "phrase"),
    [
        ("summary_rows.csv", 4, "Skipped lines 6 and 7 ('Mean', 'SD')"),
        ("footer_block.csv", 4, "Skipped line 7 as a footer"),
        ("comment_lines.csv", 3, "Skipped 2 comment lines"),
        ("units_row_filled.csv", 3, "Skipped line 2 as a row of units"),
    ],
)
def test_lab_files(read, name, rows, phrase):
    table = read(LAB / name)
    assert table.ids == [f"S{number + 1}" for number in range(rows)]
    assert set(table.types.values()) == {"number"}
    assert phrase in table.notices


DECORATED = {
    "long comments": ("# a; b; c; d\n" * 150 + HEADER + ROWS, "150 comment lines"),
    "a comment within": (
        HEADER + ROWS.replace("S2", "# lamp changed, 10:42, by hand, ok\nS2"),
        "line 3 as a comment",
    ),
    "a header in a comment": ("# run 7\n" + HEADER + ROWS + "# end\n", "line 6 as a comment"),
    "labels and units": (HEADER + "Record ID,Dose given,Temperature\nunit,mg,K\n" + ROWS, "row of labels"),
    "named units": (HEADER + "text,mg/L,°C\n" + ROWS, "line 2 as a row of units"),
    "a repeated header": (HEADER + ROWS.replace("S3", "\n" + HEADER + "S3"), "line 5 as a repeat"),
    "repeated units": ((HEADER + ",m,s\n").join(["", ROWS[:8], ROWS[8:]]), "lines 4 and 5 as a repeat"),
    "rules": (
        "=======\n" + HEADER + "---,---,---\n" + ROWS + "-----------\n",
        "lines 3 and 7 as a line of dashes",
    ),
    "summaries": (
        HEADER + ROWS + "\nAverage:,3.0,25\nStd. dev.,2.6,5.6\nn,3,3\nMax,6,31\n",
        "lines 6, 7, 8 and 9",
    ),
    "a summary before the end": (HEADER + ROWS.replace("S3", "Total,3,44\nS3"), "line 4 ('Total')"),
    "a summary and a footer": (
        HEADER + ROWS + "Sum,9,75\n\nExported 2026-03-02, 10:42, bench 2, v1.4\n",
        "footer",
    ),
    "longer labels": (HEADER + ROWS + "Column total,9,75\nMean ± SD,3 ± 2.6,25 ± 5.6\n", "lines 5 and 6"),
    "import ids": (HEADER + '{"a":1},{"b":2},{"c":3}\n' + ROWS, "line 2 as a row of labels"),
    "a closing line": (HEADER + ROWS + "End of report\n", "line 5 as a footer"),
    "details": (
        HEADER + ROWS + ",,\nDate,2026-03-02,\nGain,80,\nLamp,xenon,\n",
        "lines 6, 7 and 8 as a footer",
    ),
}


@pytest.mark.parametrize("kind", DECORATED)
def test_decorations_are_left_out(read, measure, kind):
    text, phrase = DECORATED[kind]
    table = read(text)
    assert (table.ids, table.cells) == TABLE
    assert phrase in table.notices and "fewer cells" not in table.notices
    assert [entry.value for entry in measure(text, value_column="y").entries] == [20, 24, 31]


def test_decorations_in_a_sheet(read):
    rows = [["# run 7"], ["id", "x", "y"], ["-", "mg", "K"], ["S1", 1, 20], ["S2", 2, 24], ["S3", 6, 31]]
    table = read(xlsx([*rows, ["Mean", "=AVERAGE(B4:B6)", 25], [], ["Operator", "bench two"]]))
    assert (table.ids, table.cells) == TABLE


@pytest.mark.parametrize(
    ("text", "last"),
    [
        ("id,x\nND,4\nNE,6\nSD,9\n", "SD"),
        ("id,x\nAnn,0\nBob,1\nMax,1\n", "Max"),
        (HEADER + ROWS + "\nBlank,0,20\n", "Blank"),
        (HEADER + ROWS + "\nControl,,\n", "Control"),
        (HEADER + ROWS + "\nNow the controls\nBlank,0,20\n", "Blank"),
        (HEADER + ROWS + "Mean,7,7\n", "Mean"),
        (HEADER + ROWS + "Mean,3,25\nTotal protein,7,7\n", "Total protein"),
        (HEADER + ROWS + "#4,,\n", "#4"),
        ("id,x\n# 1,5\n# 2,6\n", "# 2"),
        ("x,y\n1,2\n3,4\n---,---\n", "3"),
    ],
    ids=range(10),
)
def test_rows_that_only_look_odd_are_kept(read, text, last):
    assert read(text).ids[-1] == last


@pytest.mark.parametrize("text", [HEADER + ROWS + "\nS4,oops,oops\n", HEADER + "S0,lost,spilt\n" + ROWS])
def test_a_row_of_typos_is_not_a_decoration(read, text):
    with refused("invalid_table", "is not a finite number"):
        read(text)


def test_a_result_beside_a_footer_is_not_lost_with_it(measure):
    text = "id,value\nS1,1\nS2,2\n\nControl,3\nReader,bench two\n"
    with refused("ambiguous_file", "Line 5", "last_line"):
        measure(text)
    assert measure(text, last_line=5).entries[-1].value == 3


def test_each_guess_has_an_override(read):
    as_text = {"x": "text", "y": "text"}
    for middle in ("# a long comment\n", HEADER, "-----,-----,-----\n"):
        assert len(read(HEADER + ROWS + middle + "S4,1,1\n", keep_lines=[5], types=as_text).ids) == 5
    assert read(HEADER + "-,m,s\n" + ROWS, keep_lines=[2], types=as_text).ids[0] == "-"
    assert read(LAB / "summary_rows.csv", keep_lines=[6, 7]).ids[-2:] == ["Mean", "SD"]
    assert read(LAB / "footer_block.csv", last_line=7, types={"signal": "text"}).ids[-1] == "Reader"
    assert (
        read(HEADER + "what,ever,else,at all\n" + ROWS + 'x,"y\n', skip_lines=[2], last_line=5).ids
        == TABLE[0]
    )
    assert read(parquet({"id": list("abcd")}), skip_lines=[2], last_line=3).ids == ["a", "c"]


def test_a_second_table_is_pointed_out(read, measure):
    path = LAB / "two_sections.tsv"
    with refused("invalid_table", "second table starts at line 101", "last_line=98", "skip_rows=100"):
        read(path)
    with refused("invalid_table", "second table starts at line 101"):
        measure(path, id_column="Sample", value_column="Ct")
    assert len(read(path, last_line=98).ids) == 96
    assert read(path, skip_rows=100).cells["Ct"] == [21.4, 23.9]


@pytest.mark.parametrize("header", ["id,x,y\n", "id,ratio\n"])
def test_a_titled_table_is_another_even_with_the_same_names(read, header):
    with refused("invalid_table", "second table starts at line 7", "last_line=4"):
        read(HEADER + ROWS + "\nNormalised\n" + header + "T1,0.5\nT2,0.7\n")


@pytest.mark.parametrize("rows", [2960, 2990, 3020, 9000])
def test_the_end_is_found_across_blocks(read, monkeypatch, rows):
    monkeypatch.setattr("fewlabels.tables.formats.delimited.BLOCK_BYTES", 2**9)
    monkeypatch.setattr("fewlabels.tables.formats.delimited._FIRST_BLOCK_BYTES", 10 * rows - 700)
    body = "id,x\n" + "".join(f"r{at:06},{at % 2}\n" for at in range(rows))
    table = read(body + f"Mean,0.5\nTotal,{rows // 2}\n\n" + "Comment,about the run\n" * 30)
    assert len(table.ids) == rows
    with refused("invalid_table", f"second table starts at line {rows + 3}"):
        read(body + "\nid,x,z\n" + "a1,2,3\n" * 200)


GROUPED = {"Before pH": [6.1, 6.2], "Before T": [20, 21], "After pH": [6.5, 6.6], "After T": [22, 23]}
GROUPED_ROWS = "S1,6.1,20,6.5,22\nS2,6.2,21,6.6,23\n"


def test_a_header_of_two_rows(read):
    table = read(LAB / "two_row_header.xlsx")
    assert list(table.cells) == ["Before pH", "Before temp", "After pH", "After temp"]
    assert table.ids == ["S1", "S2", "S3"]
    assert list(read(LAB / "two_row_header.xlsx", header_rows=1).cells)[:2] == ["Before", "column_3"]


@pytest.mark.parametrize(
    "header",
    [
        "id,Before,,After,\n,pH,T,pH,T\n",
        ",Before,,After,\nid,pH,T,pH,T\n",
        "Run 7\n\nid,Before,Before,After,After\n,pH,T,pH,T\n",
    ],
)
def test_a_header_of_two_rows_in_text(read, header):
    table = read(header + GROUPED_ROWS)
    assert (table.ids, table.cells) == (["S1", "S2"], GROUPED)
    assert "header_rows" in table.notices


def test_a_heading_ends_with_its_merged_cell(read):
    rows = [["Vial", "Before", None, None], [None, "pH", "T", "mass"], ["S1", 6, 20, 1], ["S2", 7, 21, 2]]
    table = read(workbook("xls", rows, merged=[(0, 0, 1, 0), (0, 1, 0, 2)]))
    assert list(table.cells) == ["Vial", "Before pH", "Before T", "mass"]


def test_headings_over_distinct_names_are_joined_only_on_request(read):
    text = ",Before,After\nid,pH,T\nS1,6,20\nS2,7,21\n"
    assert list(read(text).cells) == ["pH", "T"]
    assert list(read(text, header_rows=2).cells) == ["Before pH", "After T"]


def test_numbers_as_names(read):
    table = read(LAB / "wavelength_header.csv")
    assert (list(table.cells), len(table.ids)) == (["Sample", "260", "280", "340"], 3)
    assert list(read("Run 7\nTube;1990;2005\nT1;4;7\nT2;5;9\n").cells) == ["Tube", "1990", "2005"]
    assert len(read("Blank,1,2\nS1,3,4\nS2,5,6\n").ids) == 3


@pytest.mark.parametrize(
    ("text", "likely"),
    [
        (LAB / "sample_id_pool.csv", "Sample ID"),
        ("age,record_id\n50,7\n51,9\n", "record_id"),
        ("name,MRN\nx,007\ny,009\n", "MRN"),
        ("site_id,PatientID\n1,7\n1,9\n", "PatientID"),
        ("valid,acid\n1,7\n2,9\n", None),
    ],
)
def test_numbered_rows_are_reported_with_the_likely_ids(read, text, likely):
    table = read(text)
    assert "rows were numbered" in table.notices and (
        likely is None or f"id_column={likely}" in table.notices
    )
    assert [column.name for column in table.columns if column.likely_id] == [likely] * bool(likely)
    assert read(text, guess_id=True).id_column == likely
