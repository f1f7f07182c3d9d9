"""Readings that give a limit in place of a value."""

import polars as pl
import pytest

from fewlabels.tables import Censored, Column, parse_censored
from fewlabels.tables.values.censored import read_censored
from tests.tables.files import LAB, refused, xlsx

SPELLINGS = {
    Censored(below=0.05): [
        "<0.05",
        "< 0,05",
        "≤.05",
        "<=5E-2",
        "less than 0.05",
        "ND (<0.05)",
        "<LOD (0.05)",
    ],
    Censored(above=1200.5): [">1200.5", "> 1,200.5", "≥\u00a01 200,5", "Above 1200.5"],
    Censored(above=-1, below=2.5): [
        ">-1 <2.5",
        ">-1, <2,5",
        "-1 < x < 2.5",
        "-1 to 2.5",
        "between -1 and 2.5",
    ],
    Censored(): ["ND", "n.d.", "<LOD", "< loq", "BDL", "not detected", "Non-detect", "below detection limit"],
}


@pytest.mark.parametrize("reading", SPELLINGS, ids=str)
def test_spellings(reading):
    texts = [*SPELLINGS[reading], str(reading)]
    assert {text: parse_censored(text) for text in texts} == dict.fromkeys(texts, reading)
    assert read_censored(pl.Series(texts), None) == dict.fromkeys(texts, reading)


@pytest.mark.parametrize("text", ["0.05", "", "<", "<1e999", "<1..5", "5 to 1", "1-5", "NA", "<5 mg", ">LOD"])
def test_other_text_is_not_censored(text):
    assert parse_censored(text) is None


def test_a_limit_can_be_ambiguous():
    with refused("ambiguous_file", "1234 or 1.234"):
        parse_censored("<1,234")
    assert [parse_censored("<1,234", mark).below for mark in ".,"] == [1234, 1.234]


def values(file):
    return [entry.value for entry in file.entries]


def test_limits_among_results_follow_the_files_decimal_mark(measure):
    text = "id;value\na;<1,234\nb;0,5\nc;> 200\nd;n.d.\n"
    assert values(measure(text)) == [Censored(below=1.234), 0.5, Censored(above=200), Censored()]
    with refused("ambiguous_file", "decimal="):
        measure("id\tvalue\na\t<1,234\n")


@pytest.mark.parametrize(
    "text",
    [
        LAB / "qualifier_results.csv",
        "id,value,note,Lab flag\na,0.05,,U\nb,0.8,,J\n",
        "id;;value\na;<;0,05\nb;=;0,8\n",
        "id,value,detected\na,0.05,N\nb,0.8,Y\n",
        "id,Pb,Pb_qual,value_qual,value\na,1,,<,0.05\nb,1,<,,0.8\n",
        xlsx([["id", "value", "below LOD"], ["a", 0.05, True], ["b", 0.8, False]]),
    ],
    ids=range(6),
)
def test_a_qualifier_column(measure, text):
    assert values(measure(text)) == [Censored(below=0.05), 0.8]
    assert values(measure(text, qualifier_column="none")) == [0.05, 0.8]


def test_other_qualifiers(measure):
    assert values(measure("id,value,x,y\na,2,1,>\nb,,1,<\n", qualifier_column="y")) == [
        Censored(above=2),
        Censored(),
    ]
    assert values(measure("id,qualifier,value\na,<,2\n", covariates=["qualifier"])) == [2]
    with refused("ambiguous_file", "Line 2", "which side"):
        measure("id,value,censored\na,2,yes\n")


LEVELS = "id;As\na;1,5\nb;< 0,5\nc;>200\nd;NA\n"


def test_a_dataset_keeps_limits_as_text(read):
    table = read(LEVELS)
    assert table.cells == {"As": ["1.5", "<0.5", ">200", None]}
    assert table.columns == [Column("As", "text", 1, censored=True)]
    assert "censored=As:limit" in table.notices
    assert read("id,As\na,<0.5\nb,<0.5\n").columns[0].censored


def test_a_limit_far_down_a_column(read):
    cells = read("id,x\n" + "".join(f"r{at},{at}.5\n" for at in range(4000)) + "z,ND\n").cells["x"]
    assert (cells[0], cells[-2:]) == ("0.5", ["3999.5", "ND"])


@pytest.mark.parametrize(
    "cells", [["<18", "18 to 65", ">65"], ["<5", "<10"], ["ND", "SD"], ["1", "2", *[">2"] * 3]]
)
def test_bands_stay_categories(read, cells):
    table = read("id,x\n" + "".join(f"r{at},{cell}\n" for at, cell in enumerate(cells)))
    assert (table.types["x"], table.cells["x"]) == ("category", cells)


@pytest.mark.parametrize(("rule", "number"), [("limit", 0.5), ("half", 0.25), ("zero", 0)])
def test_a_substitute_is_a_second_column_and_holds_for_appended_rows(read, rule, number):
    table = read(LEVELS, censored={"as": rule})
    assert list(table.cells.values()) == [["1.5", "<0.5", ">200", None], [1.5, number, 200, None]]
    assert (table.columns[1].source, table.columns[1].substitute) == ("As", rule)
    more = read("id,As\ne,<1\nf,3\n", like=table.columns)
    assert list(more.cells.values()) == [["<1", "3"], [2 * number, 3]]
    with refused("invalid_request", "would change"):
        read("id,As\ne,<1\n", like=table.columns, censored={"As": "keep"})


def test_a_substitute_needs_a_limit(read):
    with refused("invalid_table", "Line 3", "'ND'", "limit"):
        read("id,x\na,1\nb,ND\n", censored={"x": "half"})
    assert list(read("id,x\na,1\nb,ND\n", censored={"x": "zero"}).cells.values())[1] == [1, 0]


def test_a_datasets_qualifier_column(read):
    text = "id,depth,As,As_flag,Pb\na,1,0.5,<,7\nb,2,3,,8\n"
    table = read(text)
    assert (table.cells["As"], table.cells["Pb"], table.types["As_flag"]) == (["<0.5", "3"], [7, 8], "text")
    assert read(text.replace("\na", "\nc"), like=table.columns).cells["As"] == ["<0.5", "3"]
    assert read(text, types={"As": "number"}).cells["As"] == [0.5, 3]
