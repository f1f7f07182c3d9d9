"""A dataset's columns of numbers and limits.

Such a column is stored as text, so that nothing can take a limit for a value. A substitute makes a second
column of numbers beside it.
"""

from dataclasses import replace

import polars as pl

from fewlabels.tables.blocks import LINE, OpenFile
from fewlabels.tables.cells import STORED, as_text, is_missing
from fewlabels.tables.columns import Column, Substitute
from fewlabels.tables.errors import Fault, TableError, error_at, listing, quote
from fewlabels.tables.layout.dataset_columns import Header
from fewlabels.tables.layout.qualifier_columns import UNKNOWN_SIDE, dataset_qualifiers, qualified, signs_of
from fewlabels.tables.values.censored import Censored, read_censored
from fewlabels.tables.values.column_types import ColumnPlan
from fewlabels.tables.values.convert import Converter
from fewlabels.tables.values.survey import Survey

_STAND_INS = {"limit": "the limit", "half": "half the limit", "zero": "0"}

_TITLES = {"limit": "at limit", "half": "half limit", "zero": "zero below limit"}


class CensoredColumns:
    def __init__(
        self, header: Header, surveys: dict[int, Survey], plans: dict[int, ColumnPlan], reading: OpenFile
    ) -> None:
        """Changes the `plans` of these columns, and of those that hold their signs."""
        self._header, self._plans = header, plans
        self._with_limits: set[int] = set()
        self.rules: dict[int, Substitute] = {at: "keep" for at, plan in plans.items() if plan.censored}
        self.rules |= header.censored
        open_to_signs = {
            at for at, plan in plans.items() if plan.type == "number" and not header.declared[at]
        }
        self._signs = dataset_qualifiers(header.names, surveys, open_to_signs | self.rules.keys())
        for at, signs_at in self._signs.items():
            self.rules.setdefault(at, "keep")
            if not header.declared[signs_at]:
                plans[signs_at] = replace(plans[signs_at], type="text")
            reading.notice(
                f"Column {quote(plans[signs_at].name)} says which numbers of "
                f"{quote(plans[at].name)} are limits."
                + f" Set types={plans[at].name}:number if it does not."
                * (not header.known)
            )
        for at in self.rules:
            plans[at] = replace(plans[at], censored=True)
        self._notice(surveys, reading)

    def convert(self, block: pl.DataFrame, converter: Converter) -> dict[str, pl.Series]:
        lines, converted = block[LINE], {}
        for at, rule in self.rules.items():
            cells, plan = block[str(at)], self._plans[at]
            cells = cells if cells.dtype == pl.String else (STORED + cells.cast(pl.String)).alias(str(at))
            if at in self._signs:
                marks = as_text(block[str(self._signs[at])].cast(pl.String).str.strip_suffix(".0"))
                signs = signs_of(self._plans[self._signs[at]].name, marks.drop_nulls().unique())
                cells = qualified(
                    cells, marks, {cell: sign for cell, sign in signs.items() if sign != UNKNOWN_SIDE}
                )
            texts, readings = _as_readings(cells, lines, plan, converter)
            converted[str(at)] = texts
            if readings:
                self._with_limits.add(at)
            if rule != "keep":
                key = str(at) if self._is_in_place(at) else _substitute_key(at)
                converted[key] = _substituted(texts, lines, readings, rule, plan.name).alias(key)
        return converted

    def made_of(self, at: int, column: Column) -> dict[str, Column]:
        """The columns that one of the file's gives, by their keys in the spill."""
        if (rule := self.rules.get(at)) is None:
            return {str(at): column}
        if self._is_in_place(at):
            return {str(at): replace(column, substitute=rule if at in self._with_limits else None)}
        made = {str(at): replace(column, type="text", censored=True)}
        if rule != "keep":
            name = _substitute_name(column.name, rule)
            if name in self._header.names:
                raise TableError("invalid_table", f"The file already has a column {quote(name)}. Rename it.")
            made[_substitute_key(at)] = replace(column, name=name, substitute=rule, source=column.name)
        return made

    def _is_in_place(self, at: int) -> bool:
        """Rows are appended to a column of plain numbers, which has no room for text."""
        return at in self._header.known and not self._header.known[at].censored

    def _notice(self, surveys: dict[int, Survey], reading: OpenFile) -> None:
        kept = [self._plans[at].name for at, rule in self.rules.items() if rule == "keep"]
        if kept and not self._header.known:
            reading.notice(
                f"Readings such as <0.05 or ND were kept as limits in {listing(kept, 30)}. Such a column "
                "can be imported as a response. To make a covariate of one, "
                f"set censored={kept[0]}:limit (or :half, :zero)."
            )
        for at, rule in self.rules.items():
            if rule != "keep" and (surveys[at].censored or not self._header.known):
                name = self._plans[at].name
                where = name if self._is_in_place(at) else _substitute_name(name, rule)
                reading.notice(
                    f"Column {quote(where)} holds {_STAND_INS[rule]} where {quote(name)} is below a limit, "
                    "and the limit where it is above one. That can bias a fit if such rows are many."
                )


def _substitute_key(at: int) -> str:
    return f"{at} substituted"


def _substitute_name(column: str, rule: Substitute) -> str:
    """The name says that some of its values were not measured, wherever it is shown."""
    return f"{column} ({_TITLES[rule]})"


def _as_readings(
    cells: pl.Series, lines: pl.Series, plan: ColumnPlan, converter: Converter
) -> tuple[pl.Series, set[Censored]]:
    """Numbers and limits in one spelling, whatever the file's decimal mark; and the limits among them."""
    if missing := converter.options.missing:
        cells = cells.set(is_missing(cells, missing).fill_null(False), None)
    readings = read_censored(cells, plan.convention)
    exact = cells.set(cells.is_in(list(readings)).fill_null(False), None)
    values = converter.convert(exact, lines, replace(plan, type="number"))
    limits = cells.replace_strict(
        {cell: str(one) for cell, one in readings.items()}, default=None, return_dtype=pl.String
    )
    return values.cast(pl.String).str.strip_suffix(".0").fill_null(limits), set(readings.values())


def _substituted(
    texts: pl.Series, lines: pl.Series, readings: set[Censored], rule: Substitute, column: str
) -> pl.Series:
    """Numbers for the text that `_as_readings` gives."""
    numbers = {}
    for reading in readings:
        if (number := _stand_in(reading, rule)) is None:
            line = lines.filter(texts == str(reading))[0]
            message = f"{quote(str(reading))} states no positive limit, which censored={column}:{rule} needs"
            remedy = "Write the limit, as in <0.05, or choose another rule."
            raise error_at(Fault(line, column, str(reading), message), remedy)
        numbers[str(reading)] = float(number)
    stand_ins = texts.replace_strict(numbers, default=None, return_dtype=pl.Float64)
    return texts.cast(pl.Float64, strict=False).fill_null(stand_ins)


def _stand_in(reading: Censored, rule: Substitute) -> float | None:
    if reading.above is not None:
        return reading.above if reading.below is None else reading.above / 2 + reading.below / 2
    if rule == "limit":
        return reading.below
    if reading.below is None:
        return 0.0 if rule == "zero" else None
    return None if reading.below <= 0 else reading.below / 2 if rule == "half" else 0.0
