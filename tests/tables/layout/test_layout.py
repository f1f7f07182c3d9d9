"""Finding the table in a text file: encodings, delimiters, titles, headers and broken rows."""

import gzip

import pytest

from tests.tables.files import refused

BODY = "a,1.5,u\nb,2.5,v\nc,3.5,u\n"


@pytest.mark.parametrize(
    "text",
    [
        "Run 7\n\nid,x,kind\n" + BODY,
        "Operator,bench-1\nID,4711\n\nid,x,kind\n" + BODY,
        "Sample,Results,\nid,x,kind\n" + BODY,
        "id,x,kind\n,mg,\n" + BODY,
        "id,x,kind\n,-,-\n" + BODY,
        "sep=^\nid^x^kind\n" + BODY.replace(",", "^"),
        " ID , x ,kind\n\n" + BODY.replace("\n", "\n  \n,,\n"),
        "id,x,kind\n" + BODY.replace("\n", ",\n"),
        ",id,,x,kind,\n,a,,1.5,u,\n,b,,2.5,v,\n,c,,3.5,u,\n",
        'id, x, kind\n"a", "1.5", "u"\nb, 2.5, v\nc, 3.5, u',
        "id,x,kind\ra,1.5,u\r\nb,2.5,v\nc,3.5,u\r",
        ("id,x,kind\n" + BODY).encode("utf-16-be"),
        ("id,x,kind\n" + BODY).encode("utf-32"),
        gzip.compress(("id|x|kind\n" + BODY.replace(",", "|")).encode(), mtime=0),
    ],
    ids=range(14),
)
def test_one_table_in_many_layouts(read, text):
    table = read(text)
    assert (table.ids, table.cells) == (["a", "b", "c"], {"x": [1.5, 2.5, 3.5], "kind": ["u", "v", "u"]})


def test_titles_without_a_known_column(read):
    table = read("Operator,bench-1\nPlates,2\n\nname,x,kind\n" + BODY)
    assert table.cells["x"] == [1.5, 2.5, 3.5]
    assert "skip_rows" in table.notices
    assert read("Operator,bench-1\n\nname,x\na,1\nb,2\nc,3\n").cells["x"] == [1, 2, 3]


def test_a_cell_that_reads_id_is_not_a_header(read):
    assert read("town,state\nSalem,OR\nBoise,ID\nReno,NV\n").cells["state"] == ["OR", "ID", "NV"]


def test_header_guesses_and_overrides(read):
    assert read("1,2.5\n3,4.5\n").cells == {"column_1": [1, 3], "column_2": [2.5, 4.5]}
    assert read("1,2.5\n3,4.5\n", header=True).cells == {"1": [3], "2.5": [4.5]}
    assert read("a,b\nc,d\n", header=False).cells["column_1"] == ["a", "c"]
    assert read("400,410,420\n0.1,0.2,0.4\n").cells == {"400": [0.1], "410": [0.2], "420": [0.4]}
    assert read("x,y\nu,v\n1,2\n", skip_rows=1).cells == {"u": [1], "v": [2]}


def test_single_columns_and_spaces(read):
    assert read("x\n1,5\n2,5\n").cells == {"x": [1.5, 2.5]}
    assert read("x\nbig one\nsmall one\n").cells == {"x": ["big one", "small one"]}
    assert read("  x    y\n1.5  2.5\n").cells == {"x": [1.5], "y": [2.5]}


def test_names(read):
    table = read(",x,x,T,t\n1,2,3,4,5\n")
    assert table.types == {"column_1": "text", "x": "number", "x_3": "number", "T": "number", "t": "number"}
    assert read(",x\nr1,2\n", id_column="column_1").ids == ["r1"]
    with refused("invalid_table", "Columns 1 and 2"):
        read("id,id\na,b\n")


@pytest.mark.parametrize(
    ("words", "encoding"),
    [
        *((words, "cp1252") for words in ("µg/L|25 °C", "5 µM|±0.5|m²", "Größe", "ação", "“Tromsø” – it’s")),
        ("Čáslav|Třebíč|Vsetín|Dobříš|Havířov", "cp1250"),
        ("sıcaklık ölçüldü|örnek soğuk kaldı|karışım bulanık", "cp1254"),
        ("Вода", "cp1251"),
    ],
)
def test_a_code_page_is_told_from_a_few_cells_among_many(read, words, encoding):
    cells = ["plain"] * 3000 + words.split("|")
    table = read(("id,x\n" + "".join(f"{at},{cell}\n" for at, cell in enumerate(cells))).encode(encoding))
    assert table.cells["x"] == cells
    assert f"read as {encoding}" in table.notices


@pytest.mark.parametrize(
    ("word", "encoding"),
    [("Dvořák", "cp1250"), ("Białko", "cp1250"), ("sıcaklık", "cp1254"), ("µg/L à 25 °C", "cp1252")],
)
def test_a_letter_or_two_do_not_tell_a_code_page(read, word, encoding):
    data = f"id,x\na,{word}\n".encode(encoding)
    with refused("ambiguous_file", f"encoding={encoding} gives '{word[:6]}"):
        read(data)
    assert read(data, encoding=encoding).cells["x"] == [word]


def test_enough_text_tells_a_code_page(read):
    notes = [
        "образец был помутневшим после нагревания",
        "раствор приготовлен заново и оставлен на ночь",
        "измерение повторили на следующий день",
        "осадок не растворился в холодной воде",
    ]
    table = read(("note\n" + "\n".join(notes)).encode("cp1251"))
    assert table.cells["note"] == notes
    assert "cp1251" in table.notices


@pytest.mark.parametrize(
    ("text", "code", "phrase"),
    [
        ("", "invalid_table", "empty"),
        ("id,x\n", "invalid_table", "no rows"),
        ("id,x\na,1\nb,2,5\n", "invalid_table", "Line 3: it has 3 cells"),
        ("id,x,note\na,1,\nb,2,5,\n", "invalid_table", "Line 3: it has 4 cells"),
        ("id,x,note\na,1,5,\nb,2,5,\n", "invalid_table", "Line 2: it has 4 cells"),
        ('id,x\na,"u\nb,v\nc,"w\n', "invalid_table", "Line 2: a quotation mark"),
        ('id,x\na,u\nb,"v\n', "invalid_table", "Line 3: a quotation mark"),
        ("id,x\na,1\n,2\n", "invalid_table", "Line 3 has no id"),
        ('id,x\na,"u\nv"\n\na,w\n', "invalid_table", "lines 2 and 5"),
        ("id,kind,x\na,u,1\nb,v,2\nc,Total,3\n", "invalid_table", "totals row"),
        ("__row_id__,x\na,1\n", "invalid_table", "reserved"),
        ("id,x\na,éé\nb,".encode() + b"\xe9\n", "unreadable_file", "Line 3: 0xe9"),
        (b"%PDF-1.7", "unreadable_file", "PDF"),
        ("<html><table>", "unreadable_file", "HTML"),
        (gzip.compress(b"id,x\na,1\n", mtime=0)[:-9], "unreadable_file", "cut short"),
    ],
    ids=range(15),
)
def test_refusals(read, text, code, phrase):
    with refused(code, phrase):
        read(text)


def test_forgivable_rows(read):
    assert read('id,x\na,5" pipe\nb,6" pipe\n').cells["x"] == ['5" pipe', '6" pipe']
    assert read("id,x\na,1\nb,2\nTotal,7\n").ids[-1] == "Total"
    short = read("id,x,y\na,1,2\nb,3\n")
    assert short.cells["y"] == [2, None]
    assert "fewer cells" in short.notices
