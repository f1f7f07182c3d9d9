"""Which column holds the signs of which numbers."""

import re
from collections.abc import Mapping, Sequence

import polars as pl

from fewlabels.tables.blocks import LINE, OpenFile
from fewlabels.tables.cells import as_typed, is_missing_mark
from fewlabels.tables.columns import name_key, require_column
from fewlabels.tables.errors import Fault, TableError, listing, quote
from fewlabels.tables.values.column_types import FEW_LEVELS
from fewlabels.tables.values.qualifiers import (
    UNKNOWN_SIDE,
    holds_only_signs,
    is_qualifier_name,
    qualified,
    qualifies,
    signs_of,
)
from fewlabels.tables.values.survey import Survey

_RESULT = re.compile(r"(?i)result|value|conc")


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
        owners = [other for other in numbers if qualifies(names[at], names[other])]
        is_named = "qualifier" in name_key(names[at])
        if not owners and (holds_only_signs(survey.levels) or is_named):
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
    own = [at for at in free if qualifies(names[at], names[value_at])]
    taken = set(map(name_key, covariates))
    free = [
        at
        for at in free
        if name_key(names[at]) not in taken and not any(qualifies(names[at], name) for name in names)
    ]
    named = [at for at in free if is_only and is_qualifier_name(names[at])]
    return [*own, *named, *(at for at in (value_at - 1, value_at + 1 if is_only else -1) if at in free)]


def with_qualifiers(
    cells: pl.DataFrame, column: str, candidates: Mapping[str, pl.Series], reading: OpenFile
) -> pl.Series:
    """The column "value", with the signs of the first candidate that has any."""
    for name, qualifiers in candidates.items():
        levels = qualifiers.drop_nulls().unique(maintain_order=True).head(1000).to_list()
        is_named = is_qualifier_name(name) or qualifies(name, column) or reading.options.qualifier_column
        signs = signs_of(name, levels) if is_named or holds_only_signs(levels) else {}
        others = [
            level for level in levels if level not in signs and level != "=" and not is_missing_mark(level)
        ]
        if others and "qual" in name_key(name):
            shown = listing(as_typed(pl.Series(others)).to_list())
            reading.notice(f"Values with {shown} in column {quote(name)} were read as they stand.")
        if unknown := [cell for cell, sign in signs.items() if sign == UNKNOWN_SIDE]:
            line = cells[LINE].filter(qualifiers.is_in(unknown))[0]
            message = "it says that the value is a limit, but not on which side"
            raise TableError(
                "ambiguous_file",
                f"Line {line}, column {quote(name)}: {message}. Write < or > there, "
                "or set qualifier_column=none.",
                [Fault(line, name, None, message)],
                fields=["qualifier_column"],
            )
        if signs:
            reading.notice(
                f"Column {quote(name)} says which numbers of {quote(column)} are limits. "
                "Set qualifier_column to another column, or to none, to change that."
            )
            return qualified(cells["value"], qualifiers, signs)
    return cells["value"]
