"""Formulas that were never calculated, whose cells hold nothing or a 0 that means nothing."""

from collections.abc import Mapping

import polars as pl

from fewlabels.tables.cells import UNCALCULATED
from fewlabels.tables.errors import MAX_FAULTS, Fault, TableError, lines_named, quote


def refuse_uncalculated(columns: Mapping[str, pl.Series], lines: pl.Series) -> None:
    for name, cells in columns.items():
        if cells.dtype == pl.String and (found := lines.filter(cells == UNCALCULATED).to_list()):
            message = "the formula was never calculated"
            raise TableError(
                "invalid_table",
                f"Column {quote(name)} has formulas that were never calculated, on {lines_named(found)}. "
                "Open the file in a spreadsheet program, let it recalculate, and save it first.",
                [Fault(line, name, None, message) for line in found[:MAX_FAULTS]],
            )
