"""Numbers, dates, booleans, missing values and the types that follow from them."""

import pytest

from fewlabels.tables import Limits, ReadOptions, parse_boolean, parse_number
from tests.tables.files import refused, xlsx


def column(cells, delimiter="\t"):
    return f"id{delimiter}x\n" + "".join(f"r{at}{delimiter}{cell}\n" for at, cell in enumerate(cells))


@pytest.mark.parametrize(
    ("cells", "kind", "expected"),
    [
        (["1,234.5", "12", "−3", "1e-3"], "number", [1234.5, 12, -3, 0.001]),
        (["1.234,5", "1 234,5", "1\u202f234", ",5"], "number", [1234.5, 1234.5, 1234, 0.5]),
        (["1'234.5", "１２", "+4", "1,23,456"], "number", [1234.5, 12, 4, 123456]),
        (["1,234", "0,5"], "number", [1.234, 0.5]),
        (["1,234", "1,234,567"], "number", [1234, 1234567]),
        (["1.5", "2,5"], "number", [1.5, 2.5]),
        (["1.234", "2.345"], "number", [1.234, 2.345]),
        (["1", "n/a", "NaN", "#DIV/0!", "—"], "number", [1, None, None, None, None]),
        (["Yes", "NO", "na"], "boolean", [True, False, None]),
        (["WAHR", "FALSCH", "1"], "boolean", [True, False, True]),
        (["Y", "N"], "boolean", [True, False]),
        (["T", "N"], "category", ["T", "N"]),
        (["+", "-"], "category", ["+", "-"]),
        (["0", "1"], "number", [0, 1]),
        (["1", "2", "3", "3", "4+", "4+", "4+"], "category", ["1", "2", "3", "3", "4+", "4+", "4+"]),
        (["e\u0301 a", "é\u00a0a", "#N/A"], "category", ["é a", "é a", None]),
        (["03/04/2026", "25/04/2026"], "date", ["2026-04-03", "2026-04-25"]),
        (["3/4/26", "4/25/26 1:05 PM"], "date", ["2026-03-04", "2026-04-25T13:05:00"]),
        (["03.04.2026", "2026/4/5"], "date", ["2026-04-03", "2026-04-05"]),
        (["3 Apr 2026", "April 5, 2026", "06-APR-26"], "date", ["2026-04-03", "2026-04-05", "2026-04-06"]),
        (["2026-04-03 10:00:00.50+0200"], "date", ["2026-04-03T10:00:00.5+02:00"]),
        (["1.2.10", "1.3.11"], "category", ["1.2.10", "1.3.11"]),
    ],
)
def test_spellings(read, cells, kind, expected):
    table = read(column(cells))
    assert (table.types["x"], table.cells["x"]) == (kind, expected)


@pytest.mark.parametrize(
    ("text", "parameter", "settings"),
    [
        (column(["1,234"]), "decimal", {".": 1234, ",": 1.234}),
        (column(["1.234"], ";"), "decimal", {".": 1.234, ",": 1234}),
        ("x;y\n1,234;0.5\n", "decimal", {".": 1234}),
        (column(["1.234", "2.345", "1,5"]), "decimal", {",": 1234}),
        (xlsx([["x", "y"], ["1,234", 0.5]]), "decimal", {".": 1234, ",": 1.234}),
        (column(["03/04/2026"]), "date_order", {"dmy": "2026-04-03", "mdy": "2026-03-04"}),
    ],
    ids=["comma", "semicolons", "mixed locales", "one slip", "workbook", "date"],
)
def test_an_ambiguity_names_the_parameter_that_settles_it(read, text, parameter, settings):
    with refused("ambiguous_file", f"{parameter}=", "line 2"):
        read(text)
    for setting, expected in settings.items():
        assert read(text, **{parameter: setting}).cells["x"][0] == expected


def test_other_columns_give_evidence(read):
    assert read("x;y\n1.234;0,5\n").cells["x"] == [1234]
    assert read('x,y\n"1,234",0.5\n').cells["x"] == [1234]
    assert read("x,y\n03/04/2026,12/25/2026\n").cells["x"] == ["2026-03-04"]


def test_stored_numbers_have_no_locale(read):
    assert read(xlsx([["x"], [1.234], ["2,5"]])).cells["x"] == [1.234, 2.5]
    assert read('[{"x": 1.234}, {"x": "2,5"}]', decimal=",").cells["x"] == [1.234, 2.5]


@pytest.mark.parametrize("typo", ["1..5", "12 mg", "<5 mg", "inf", "1e999", "10²", "(3)"])
def test_a_typo_among_numbers_is_refused(read, typo):
    text = column([*(at / 8 for at in range(300)), typo])
    with refused("invalid_table", "Line 302", typo, "types=x:text", "missing=") as caught:
        read(text)
    assert [(fault.line, fault.column, fault.value) for fault in caught.value.faults] == [(302, "x", typo)]
    assert read(text, missing=(typo,)).cells["x"][-1] is None


def test_numbers_that_cannot_be_used_are_reported(read):
    assert "units" in read(column(["5 mg", "10 mg"])).notices
    assert "leading zeros" in read(column(["01", "02"])).notices
    assert "day counts" in read("made,x\n46085,1\n").notices
    assert "different levels" in read(column(["Water", "water"])).notices


def test_missing_replaces_the_usual_spellings(read):
    table = read("id,x,site\nNA,-999.0,NA\nb,2,None\n", missing=("NA", "-999"))
    assert (table.ids, table.cells) == (["NA", "b"], {"x": [None, 2], "site": [None, "None"]})


def test_types_override_the_guess(read):
    table = read("Plate,ok\n01,1\n02,0\n", types={"plate": "category", "ok": "boolean"})
    assert table.cells == {"Plate": ["01", "02"], "ok": [True, False]}


def test_many_levels_are_text(read):
    text = column([f"L{at % 6}" for at in range(60)])
    assert read(text).types["x"] == "category"
    assert read(text, limits=Limits(max_levels=5)).types["x"] == "text"
    assert read(column([f"compound {at}" for at in range(60)])).types["x"] == "text"


@pytest.mark.parametrize(
    "options",
    [
        {"encoding": "klingon"},
        {"encoding": "zlib"},
        {"encoding": "a\0"},
        {"delimiter": "ab"},
        {"decimal": ";"},
        {"date_order": "ymd"},
        {"skip_rows": -1},
        {"types": {"x": "float"}},
    ],
)
def test_bad_options(options):
    with refused("invalid_request" if "types" in options else "invalid_table", *options):
        ReadOptions(**options)


@pytest.mark.parametrize("options", [{"id_column": "sample"}, {"types": {"sample": "text"}}])
def test_unknown_columns_in_options(read, options):
    with refused("invalid_table", *options, "'sample'", "'x'"):
        read(column([1]), **options)


def test_one_typed_value():
    texts = ["1.234", " 1,5 ", "−2", "1.234,5", "0,125", "1e3", "<1", "nan", "1e999", "", "1_0"]
    assert list(map(parse_number, texts)) == [1.234, 1.5, -2, 1234.5, 0.125, 1000, *[None] * 5]
    assert list(map(parse_boolean, ["Yes ", "0", "FALSCH", "maybe"])) == [True, False, False, None]
    with refused("ambiguous_file", "1234 or 1.234"):
        parse_number("1,234")


def test_timestamps_read_alike_with_and_without_the_full_grammar(read):
    times = [
        "",
        " 00:00:00",
        "T00:00:00.000",
        " 00:00:00Z",
        " 10:20:30.500",
        "T23:59:50.000000Z",
        " 10:20:00.001",
    ]
    plain, worded = (
        read("x,at\n" + "".join(f"1,{day}{time}\n" for time in times) + "1,NA\n1,25 Apr 2026\n").cells["at"]
        for day in ("2024-02-29", "2024/02/29")
    )
    assert plain == worded
    assert plain[2:5] == ["2024-02-29", "2024-02-29T00:00:00Z", "2024-02-29T10:20:30.5"]
    for impossible in ("2026-02-29 10:00:00", "2026-02-28 24:00:00"):
        with refused("invalid_table", "is not a date"):
            read(f"x,at\n1,{impossible}\n", types={"at": "date"})
