"""Readings that give a limit in place of a value: `<0.05`, `> 200`, `ND`."""

import re

import polars as pl

from fewlabels.measures.readings import Censored as Censored
from fewlabels.tables.cells import SPACES, STORED
from fewlabels.tables.values.numbers import parse_number, read_numbers

# These patterns are read by both Python and Polars.
_NUMBER = r"[-+−]?[.,]?[0-9](?:[0-9.,'\s]*[0-9])?(?:e[-+]?[0-9]+)?"
_LESS = r"(?:<=?|=<|[≤⩽＜]|less than|below)"
_MORE = r"(?:>=?|[≥⩾＞]|more than|greater than|above)"
_LIMIT = r"(?:l?lo[dq]|[mi]?dl|m?rl|(?:the )?detection(?: limit)?|limit of detection)"
_NOT_FOUND = r"n\.?\s?d\.?|(?:no[nt][- ]?|un)detect(?:ed|able)?|b(?:dl|l[dq]|ql|lo[dq])"
_NON_DETECT = rf"(?:{_NOT_FOUND}|{_LESS}\s*{_LIMIT})"
_FORMS = [  # each with the meaning of its numbers
    (rf"{_LESS}\s*({_NUMBER})", ["below"]),
    (rf"{_MORE}\s*({_NUMBER})", ["above"]),
    (_NON_DETECT, []),
    (rf"{_NON_DETECT}\s*(?:<\s*|\(\s*<?\s*)({_NUMBER})\s*\)?", ["below"]),
    (rf"{_MORE}\s*({_NUMBER})\s*(?:[,;&]|and)?\s*{_LESS}\s*({_NUMBER})", ["above", "below"]),
    (rf"({_NUMBER})\s*{_LESS}\s*[a-z]\s*{_LESS}\s*({_NUMBER})", ["above", "below"]),
    (rf"between\s+({_NUMBER})\s+and\s+({_NUMBER})", ["above", "below"]),
    (rf"({_NUMBER})\s+to\s+({_NUMBER})", ["above", "below"]),
]
_ANY_FORM = rf"(?i)^{STORED}?(?:{'|'.join(form for form, _ in _FORMS)})$"
_LONGEST = 100


def parse_censored(text: str, decimal: str | None = None) -> Censored | None:
    """None for other text, also for a plain number. Without `decimal`, `<1,234` is refused as ambiguous."""
    text = text.strip(SPACES)
    if text.startswith(STORED):
        text, decimal = text.removeprefix(STORED), "."
    for form, sides in _FORMS if len(text) <= _LONGEST else ():
        if found := re.fullmatch(form, text, re.IGNORECASE):
            read = [
                read_numbers(pl.Series([number]), decimal)[0] if decimal else parse_number(number)
                for number in found.groups()
            ]
            limits = [limit for limit in read if limit is not None]
            if len(limits) < len(sides) or (len(limits) == 2 and limits[0] >= limits[1]):
                return None
            return Censored(**dict(zip(sides, limits, strict=True)))
    return None


def looks_censored(cell: str) -> bool:
    return len(cell) <= _LONGEST and bool(re.match(_ANY_FORM, cell))


def may_be_censored(cells: pl.Series) -> pl.Series:
    return cells.str.contains(_ANY_FORM)


def written_limits(cells: pl.Series) -> pl.Series:
    """Each cell's first limit as text, for what it shows of the decimal mark."""
    return cells.str.extract(rf"(?i)^[^{STORED}]*?({_NUMBER})")


def read_censored(cells: pl.Series, decimal: str | None) -> dict[str, Censored]:
    """What each distinct censored cell says."""
    distinct = cells.filter(may_be_censored(cells)).unique()
    return {cell: reading for cell in distinct if (reading := parse_censored(cell, decimal))}
