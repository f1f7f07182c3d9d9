"""A column that holds the `<` of `<0.05`, beside the one that holds the 0.05."""

import re
from collections.abc import Iterable

import polars as pl

from fewlabels.tables.cells import BOOLEANS, STORED, as_typed, is_missing_mark
from fewlabels.tables.columns import name_key
from fewlabels.tables.values.censored import Censored, looks_censored, parse_censored

_QUALIFIER = (
    r"(?:lab|result|value)?(?:qualifiers?|qual|q|flags?|sign|operator|op|modifier|relation|remark(?:code)?)"
)
_IF_BELOW = r"(?:is)?(?:nd|nondetect|bdl|blq|below(?:lod|loq|dl|limit|detection)|leftcensored)(?:flag)?"
_IF_EXACT = r"(?:is)?detect(?:ed)?(?:flag)?"
_IF_EITHER = r"(?:is)?cen(?:s|sor|sored|soring)?"
_NAME = f"{_QUALIFIER}|{_IF_BELOW}|{_IF_EXACT}|{_IF_EITHER}"
_SIGNS = dict.fromkeys(("<", "<=", "≤"), "<") | dict.fromkeys((">", ">=", "≥"), ">") | {"=": "", "~": ""}
_CODES = dict.fromkeys(("u", "uj", "lt", "left"), "<") | dict.fromkeys(("gt", "right"), ">")
UNKNOWN_SIDE = "?"


def is_qualifier_name(name: str) -> bool:
    return bool(re.fullmatch(_NAME, _key(name)))


def qualifies(name: str, column: str) -> bool:
    """Whether the name is that of the column with an ending or a start such as `_flag`."""
    key, own = _key(name), _key(column)
    return bool(own) and bool(re.fullmatch(f"{re.escape(own)}(?:{_NAME})|(?:{_NAME}){re.escape(own)}", key))


def _key(name: str) -> str:
    return re.sub(r"[-.()]", "", name_key(name))


def holds_only_signs(cells: Iterable[str]) -> bool:
    signs = [_SIGNS.get(cell.strip("'")) for cell in cells if not is_missing_mark(cell)]
    return None not in signs and any(signs)


def signs_of(name: str, cells: Iterable[str]) -> dict[str, str]:
    """For each cell that marks a limit: `<`, `>`, or UNKNOWN_SIDE."""
    key, signs = _key(name), {}
    for cell in cells:
        word = cell.removeprefix(STORED).strip("'").lower()
        if (is_true := BOOLEANS.get(word)) is None:
            is_non_detect = (
                looks_censored(word) and not re.search(r"\d", word) and parse_censored(word) == Censored()
            )
            sign = "<" if is_non_detect else (_SIGNS | _CODES).get(word, "")
        elif re.search(f"(?:{_IF_BELOW})$", key):
            sign = "<" * is_true
        elif re.search(f"{_IF_EXACT}$", key):
            sign = "<" * (not is_true)
        else:
            sign = UNKNOWN_SIDE * (is_true and bool(re.search(f"{_IF_EITHER}$", key)))
        if sign:
            signs[cell] = sign
    return signs


def qualified(cells: pl.Series, qualifiers: pl.Series, signs: dict[str, str]) -> pl.Series:
    """Each cell with its sign before it. A `<` without a number is a non-detect."""
    cell, sign = pl.col("cell"), pl.col("sign")
    stored = pl.when(cell.str.starts_with(STORED)).then(pl.lit(STORED)).otherwise(pl.lit(""))
    has_number = pl.col("typed").str.contains(r"^[-+−.,0-9]*[0-9]")
    joined = (
        pl.when(sign.is_null())
        .then(cell)
        .when(has_number)
        .then(stored + sign + cell.str.strip_prefix(STORED))
        .when(cell.is_null())
        .then(sign.replace("<", "ND"))
        .otherwise(cell)
    )
    found = qualifiers.replace_strict(signs, default=None, return_dtype=pl.String)
    frame = pl.DataFrame({"cell": cells, "typed": as_typed(cells), "sign": found})
    return frame.select(joined.alias(cells.name)).to_series()
