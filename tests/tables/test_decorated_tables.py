"""A table with any of the things that labs put around it reads back equal, or is refused with the cause."""

import csv
import io
import statistics

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fewlabels.tables import TableError
from tests.tables.files import Shown, workbook
from tests.tables.test_properties import examples

PROSE = st.text("abc ,;:'1", max_size=12).map(lambda text: f"{text} made by the reader".strip())
AMOUNTS = st.integers(0, 99_999).map(lambda number: number / 100)
SUMMARIES = {"Mean": statistics.mean, "Total": sum, "SD": statistics.stdev, "Max": max, "n": len}
DECORATIONS = [
    *("comments", "title", "groups", "units", "labels", "rule", "repeat", "remark", "gap"),
    *("summaries", "footer", "section", "percent", "limit"),
]


@st.composite
def decorated(draw):
    """The rows of a file, the table that it should give, and its decorations."""
    has = draw(st.sets(st.sampled_from(DECORATIONS), max_size=6))
    count = draw(st.integers(3, 7))
    prefix = draw(st.sampled_from(["S", "", "P-0"]))
    ids = [f"{prefix}{at + 1}" for at in range(count)]
    columns = [draw(st.lists(AMOUNTS, min_size=count, max_size=count)) for _ in range(4)]
    names, head = ["dose", "mass", "pH", "temp"], [["id", "dose", "mass", "pH", "temp"]]
    if "groups" in has:
        names = ["Before pH", "Before temp", "After pH", "After temp"]
        head = [["id", "Before", None, "After", None], [None, "pH", "temp", "pH", "temp"]]
    head += [["Record ID", "First reading", "Second one", "Third", "Last"]] * ("labels" in has)
    head += [[draw(st.sampled_from(["-", None, "unit"])), "mg", "g/L", "-", "°C"]] * ("units" in has)
    body = [list(row) for row in zip(ids, *columns, strict=True)]
    expected = dict(zip(names, map(list, columns), strict=True))
    if "percent" in has:
        expected[names[2]] = [float(f"{value}e-2") for value in columns[2]]
        for row, share in zip(body, expected[names[2]], strict=True):
            row[3] = Shown(share, "0.00%", f"{row[3]}%")
    if "limit" in has:
        body[-1][4] = Shown(0.05, '"<"0.00', "<0.05")
        expected[names[3]] = [f"{value:g}" for value in columns[3][:-1]] + ["<0.05"]
    within = {"repeat": head, "remark": [[f"# {draw(PROSE)}"]], "gap": [[]]}
    pieces = [[row] for row in body]
    for name in sorted(has & within.keys()):
        pieces.insert(draw(st.integers(1, len(pieces) - 1)), within[name])
    rows = [[f"# {draw(PROSE)}"] for _ in range(2 * ("comments" in has))] + [["Run 7"], []] * ("title" in has)
    rows += head + [["------"] * 5] * ("rule" in has) + [row for piece in pieces for row in piece]
    if "summaries" in has:
        labels = ["Mean", *draw(st.lists(st.sampled_from(list(SUMMARIES)[1:]), unique=True))]
        rows += [[label, *(round(SUMMARIES[label](one), 2) for one in columns[:2])] for label in labels]
    rows += [[], ["Standards"], ["id", "level"], ["T1", 1.5], ["T2", 2.5]] * ("section" in has)
    rows += [[], ["Operator", draw(PROSE)], [f"Exported {draw(PROSE)}"]] * ("footer" in has)
    return rows, {"id": ids} | expected, has


def check(read, data, expected, has):
    try:
        table = read(data)
    except TableError as error:
        assert "section" in has and "second table" in error.detail, error.detail
    else:
        assert "section" not in has
        assert {"id": table.ids} | table.cells == expected
        assert table.notices or has <= {"gap"}


@examples(100)
@given(
    case=decorated(), delimiter=st.sampled_from(",;\t"), decimal=st.sampled_from(".,"), padded=st.booleans()
)
def test_text_files(read, case, delimiter, decimal, padded):
    rows, expected, has = case
    writer = csv.writer(text := io.StringIO(), delimiter=delimiter)
    for row in rows:
        cells = [cell.text if isinstance(cell, Shown) else "" if cell is None else str(cell) for cell in row]
        writer.writerow([cell.replace(".", decimal) for cell in cells] + [""] * (5 - len(cells)) * padded)
    check(read, text.getvalue(), expected, has)


@examples(8)
@given(case=decorated(), format=st.sampled_from(["xlsx", "ods"]))
def test_workbooks(read, case, format):
    rows, expected, has = case
    rows = [[f"//{cell[1:]}" if str(cell).startswith("#") else cell for cell in row] for row in rows]
    check(read, workbook(format, rows), expected, has)


@pytest.mark.parametrize("second", ["Record ID,First reading,Second one", ",pH,pH"])
def test_a_tall_header_may_be_repeated_after_one_row(read, second):
    head = f"id,Before,After\n{second}\n-,mg,g/L\n"
    table = read(f"{head}S1,1.5,2\n{head}S2,3,4\nS3,5,6\n")
    assert (table.ids, list(table.cells.values())) == (["S1", "S2", "S3"], [[1.5, 3, 5], [2, 4, 6]])


def test_a_mean_may_be_rounded_to_nothing(read):
    assert read("id,dose,mass\nS1,0.01,0.0\nS2,0.0,0.01\nS3,0.0,0.0\nMean,0.0,0.0\n").ids == [
        "S1",
        "S2",
        "S3",
    ]


@pytest.mark.parametrize("delimiter", "\t;")
def test_commas_in_numbers_and_remarks_do_not_outvote_the_header(read, delimiter):
    rows = "id|dose|mass\nS1|0,5|1,0\nS2|2,0|0,1\n# so, made by the reader\nS3|0,0|1,5\n"
    table = read(f"{rows}\nOperator|bench, two\nExported today, by the reader\n".replace("|", delimiter))
    assert (table.ids, table.cells["dose"]) == (["S1", "S2", "S3"], [0.5, 2, 0])


def test_quoted_comments_say_nothing_of_the_delimiter(read):
    comments = '"# ;1,;;;1, made by the reader"\n"# ;,,1a, made by the reader"\nRun 7\n\n'
    rows = 'id;dose;mass\n1;0,0;0,5\n2;0,1;0,0\n"# bc,; made by the reader"\n3;0,0;0,1\n'
    assert read(f'{comments}{rows}\nOperator;two\n"Exported 1,,; by the reader"\n').ids == ["1", "2", "3"]


def test_a_repeated_header_does_not_hide_a_second_table(read):
    with pytest.raises(TableError, match="second table starts at line 8"):
        read("id,dose,mass\nS1,1,2\nid,dose,mass\nS2,3,4\nS3,5,6\n\nStandards\nid,level\nT1,1.5\nT2,2.5\n")
