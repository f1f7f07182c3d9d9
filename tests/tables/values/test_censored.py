"""Readings that give a limit in place of a value."""

import polars as pl
import pytest

from fewlabels.tables import Censored, parse_censored
from fewlabels.tables.values.censored import read_censored
from tests.tables.files import refused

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
