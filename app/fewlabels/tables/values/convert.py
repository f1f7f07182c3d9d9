"""Turning text cells into their column's type, and listing those that do not fit."""

from dataclasses import dataclass, field

import polars as pl

from fewlabels.tables.cells import as_text, as_typed, is_missing, read_booleans
from fewlabels.tables.errors import MAX_FAULTS, Fault, TableError, counted, quote, shorten
from fewlabels.tables.options import ReadOptions
from fewlabels.tables.values.ambiguity import pick
from fewlabels.tables.values.censored import looks_censored
from fewlabels.tables.values.column_types import ColumnPlan
from fewlabels.tables.values.dates import date_readings
from fewlabels.tables.values.numbers import without_missing_codes
from fewlabels.tables.values.scales import read_amounts

_EXPECTED = {"number": "a finite number", "boolean": "true or false", "date": "a date"}


@dataclass
class Converter:
    options: ReadOptions
    types_are_fixed: bool
    faults: list[Fault] = field(default_factory=list)
    misfits: int = 0

    def convert(self, cells: pl.Series, lines: pl.Series, plan: ColumnPlan) -> pl.Series:
        is_text = plan.type in ("category", "text")
        if is_text and not cells.count():
            return cells
        if is_text or self.options.missing:
            missing = is_missing(cells, self.options.missing, in_text=is_text).fill_null(False)
            cells = cells.set(missing, None) if missing.any() else cells
        if is_text:
            return as_text(cells).alias(cells.name)
        if plan.type == "number":
            values = read_amounts(cells, plan.convention, plan.percent)
        elif plan.type == "date":
            values = pick(date_readings(cells, self.options.date_order), plan.convention)
        else:
            values = read_booleans(cells)
        if values.null_count() > cells.null_count():
            lost = values.is_null() & cells.is_not_null()
            self._add_faults(cells.filter(lost), lines.filter(lost), plan)
        if plan.type == "number":
            values = without_missing_codes(values, self.options)
        return values.alias(cells.name)

    def _add_faults(self, cells: pl.Series, lines: pl.Series, plan: ColumnPlan) -> None:
        misfit = ~is_missing(cells, self.options.missing)
        self.misfits += int(misfit.sum())
        room = MAX_FAULTS - len(self.faults)
        for line, cell in zip(
            lines.filter(misfit).head(room), as_typed(cells.filter(misfit)).head(room), strict=True
        ):
            self.faults.append(
                Fault(line, plan.name, shorten(cell), f"{quote(cell)} is not {_EXPECTED[plan.type]}")
            )

    def check(self) -> None:
        if not self.faults:
            return
        faults = sorted(self.faults, key=lambda fault: fault.line or 0)
        first = faults[0]
        others = f" ({counted(self.misfits, 'cell')} do not fit in all)" if self.misfits > 1 else ""
        retype = (
            ""
            if self.types_are_fixed
            else f", or types={first.column}:text (or :category) to keep it as it is"
        )
        if self.types_are_fixed and looks_censored(first.value or ""):
            retype = (
                f". The dataset's column holds only plain numbers: censored={first.column}:limit "
                "(or :half, :zero) puts one in place of such a reading"
            )
        raise TableError(
            "invalid_table",
            f"Line {first.line}, column {quote(first.column or '')}: {first.message}{others}. "
            f"Correct it, or set missing={first.value} if it means no value{retype}. "
            "If the line is not data, leave it out with skip_lines or last_line.",
            faults,
            fields=["missing", "censored" if self.types_are_fixed else "types", "skip_lines", "last_line"],
        )
