"""Which column holds the `<` of `<0.05`, beside the one that holds the 0.05."""

import re
from collections.abc import Iterable, Mapping, Sequence

import polars as pl

from fewlabels.tables.blocks import LINE, OpenFile
from fewlabels.tables.cells import BOOLEANS, STORED, as_typed, is_missing_mark
from fewlabels.tables.columns import name_key, require_column
from fewlabels.tables.errors import Fault, error_at, listing, quote
from fewlabels.tables.values.censored import Censored, looks_censored, parse_censored
from fewlabels.tables.values.column_types import FEW_LEVELS
from fewlabels.tables.values.survey import Survey

_RESULT = re.compile(r"(?i)result|value|conc")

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


def dataset_qualifiers(
    names: Sequence[str], surveys: Mapping[int, Survey], numbers: set[int]
) -> dict[int, int]:
    """For some of the columns `numbers`, the column of their signs."""
    order = list(surveys)
    pairs: dict[int, int] = {}
    for place, (at, survey) in enumerate(surveys.items()):
        if len(survey.levels) > FEW_LEVELS or not {"<", ">"} & set(
            signs_of(names[at], survey.levels).values()
        ):
            continue
        owners = [other for other in numbers if _qualifies(names[at], names[other])]
        is_named = "qualifier" in name_key(names[at])
        if not owners and (_holds_only_signs(survey.levels) or is_named):
            beside = [*order[place + 1 : place + 2], *order[max(place - 1, 0) : place]]
            owners = sorted(
                (one for one in beside if one in numbers), key=lambda one: not _RESULT.search(names[one])
            )
        if owners and owners[0] != at:
            pairs.setdefault(owners[0], at)
    return pairs


def result_qualifiers(
    names: Sequence[str],
    value_at: int,
    positions: Mapping[str, int],
    covariates: Sequence[str],
    reading: OpenFile,
) -> list[int]:
    """The columns that may hold the signs of the values, best first."""
    is_only = sum(role.startswith("value") for role in positions) == 1
    if (given := reading.options.qualifier_column) == "none":
        return []
    if given is not None and (is_only or value_at == positions.get("value")):
        return [require_column(names, given, "qualifier_column")]
    free = [at for at in range(len(names)) if at not in positions.values()]
    own = [at for at in free if _qualifies(names[at], names[value_at])]
    taken = set(map(name_key, covariates))
    free = [
        at
        for at in free
        if name_key(names[at]) not in taken and not any(_qualifies(names[at], name) for name in names)
    ]
    named = [at for at in free if is_only and _is_qualifier_name(names[at])]
    return [*own, *named, *(at for at in (value_at - 1, value_at + 1 if is_only else -1) if at in free)]


def with_qualifiers(
    cells: pl.DataFrame, column: str, candidates: Mapping[str, pl.Series], reading: OpenFile
) -> pl.Series:
    """The column "value", with the signs of the first candidate that has any."""
    for name, qualifiers in candidates.items():
        levels = qualifiers.drop_nulls().unique(maintain_order=True).head(1000).to_list()
        is_named = _is_qualifier_name(name) or _qualifies(name, column) or reading.options.qualifier_column
        signs = signs_of(name, levels) if is_named or _holds_only_signs(levels) else {}
        others = [
            level for level in levels if level not in signs and level != "=" and not is_missing_mark(level)
        ]
        if others and "qual" in name_key(name):
            shown = listing(as_typed(pl.Series(others)).to_list())
            reading.notice(f"Values with {shown} in column {quote(name)} were read as they stand.")
        if unknown := [cell for cell, sign in signs.items() if sign == UNKNOWN_SIDE]:
            line = cells[LINE].filter(qualifiers.is_in(unknown))[0]
            message = "it says that the value is a limit, but not on which side"
            remedy = "Write < or > there, or set qualifier_column=none."
            raise error_at(
                Fault(line, name, None, message), remedy, "qualifier_column", code="ambiguous_file"
            )
        if signs:
            reading.notice(
                f"Column {quote(name)} says which numbers of {quote(column)} are limits. "
                "Set qualifier_column to another column, or to none, to change that."
            )
            return qualified(cells["value"], qualifiers, signs)
    return cells["value"]


def _is_qualifier_name(name: str) -> bool:
    return bool(re.fullmatch(_NAME, _key(name)))


def _qualifies(name: str, column: str) -> bool:
    """Whether the name is that of the column with an ending or a start such as `_flag`."""
    key, own = _key(name), _key(column)
    return bool(own) and bool(re.fullmatch(f"{re.escape(own)}(?:{_NAME})|(?:{_NAME}){re.escape(own)}", key))


def _key(name: str) -> str:
    return re.sub(r"[-.()]", "", name_key(name))


def _holds_only_signs(cells: Iterable[str]) -> bool:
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
