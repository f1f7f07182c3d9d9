"""Cells that can be read two ways: 1,234 by either decimal mark, 03/04/2026 in either order.

`readings` is a frame with one column for each of the two conventions, null where the cell does not fit it.
"""

from collections import Counter
from dataclasses import dataclass, field

import polars as pl

from fewlabels.tables.errors import Fault, TableError, quote


@dataclass(frozen=True)
class Doubt:
    line: int | None
    cell: str
    readings: tuple[object, object]


@dataclass
class Evidence:
    """What the cells of one column say about its convention."""

    votes: Counter[str] = field(default_factory=Counter)  # cells that fit one convention only
    doubtful: int = 0  # cells that fit both, with different results
    doubts: dict[bool, Doubt] = field(default_factory=dict)  # the first with a comma, and the first without

    def add(self, cells: pl.Series, lines: pl.Series, readings: pl.DataFrame) -> None:
        first, second = readings.get_columns()
        for one, other in ((first, second), (second, first)):
            if votes := int((one.is_not_null() & other.is_null()).sum()):
                self.votes[one.name] += votes
        differ = (first != second).fill_null(False)
        if not differ.any():
            return
        self.doubtful += int(differ.sum())
        has_comma = cells.str.contains(",", literal=True)
        for comma in (True, False):
            for at in (differ & (has_comma == comma)).arg_true().head(1):
                self.doubts.setdefault(comma, Doubt(lines[at], cells[at], (first[at], second[at])))

    def refusal(self, column: str | None, remedy: str, *fields: str) -> TableError:
        doubt = self.doubts.get(True) or self.doubts[False]
        first, second = (str(reading).removesuffix(".0") for reading in doubt.readings)
        message = f"{quote(doubt.cell)} could be {first} or {second}"
        place = f" (line {doubt.line}, column {quote(column)})" if column is not None else ""
        return TableError(
            "ambiguous_file",
            f"{message}{place}. {remedy}",
            [Fault(doubt.line, column, doubt.cell, message)],
            fields,
        )


def pick(readings: pl.DataFrame, convention: str | None) -> pl.Series:
    """The values under one convention or, with None, under whichever fits each cell."""
    if convention is not None:
        return readings[convention]
    first, second = readings.get_columns()
    return first.fill_null(second)
