"""Numbers that come with a scale: percentages, and durations."""

from dataclasses import dataclass

import polars as pl

from fewlabels.tables.blocks import OpenFile
from fewlabels.tables.cells import PERCENT, SPACES, STORED, as_typed
from fewlabels.tables.errors import Fault, TableError, error_at, quote
from fewlabels.tables.values.numbers import read_numbers

_DURATION = (
    rf"^{STORED}?(?:(?<days>-?[0-9]+) days?, )?(?<hours>[0-9]+):(?<minutes>[0-5][0-9]):"
    r"(?<seconds>[0-5][0-9](?:\.[0-9]+)?)$"
)


@dataclass
class Scales:
    """What the cells of one column show of their scale."""

    written: int = 0  # percentages as text
    shown: int = 0  # percentages that a sheet holds as fractions
    durations: int = 0
    timed: int = 0  # of those, the ones that a sheet holds as times
    largest_plain: float = 0.0
    first: tuple[int, str] | None = None  # a line, and its cell with a scale

    def add_plain(self, values: pl.Series) -> None:
        if self.largest_plain <= 1 and values.count():
            self.largest_plain = max(self.largest_plain, float(values.drop_nulls().abs().to_numpy().max()))

    def add_example(self, cells: pl.Series, lines: pl.Series) -> None:
        if self.first is None and len(cells):
            cell = as_typed(cells)[0]
            self.first = lines[0], f"{100 * float(cell):g}%" if cells[0].endswith(PERCENT) else cell


def without_percent(cells: pl.Series) -> pl.Series:
    return cells.str.strip_suffix(PERCENT).str.strip_suffix("%").str.strip_chars_end(SPACES)


def is_duration(cells: pl.Series) -> pl.Series:
    return cells.str.contains(_DURATION)


def read_amounts(cells: pl.Series, decimal: str | None, percent: str | None) -> pl.Series:
    """Plain numbers, percentages on the scale `percent`, and durations in hours."""
    values = read_numbers(cells, decimal)
    rest = (values.is_null() & cells.is_not_null()).arg_true()
    if not len(rest):
        return values
    cells = cells.gather(rest)
    bare = read_numbers(without_percent(cells), decimal)
    if percent == "points":
        bare = _shifted(bare, 2).zip_with(cells.str.ends_with(PERCENT), bare)
    else:
        bare = _shifted(bare, -2).zip_with(cells.str.ends_with("%"), bare)
    return values.scatter(rest, bare.fill_null(_hours(cells)))


def _shifted(values: pl.Series, places: int) -> pl.Series:
    """Through the digits, since 0.58 * 100 is not 58."""
    exact = (values.cast(pl.String) + f"e{places}").cast(pl.Float64, strict=False)
    return exact.fill_null((values * 10.0**places).clip(-1e308, 1e308))


def _hours(cells: pl.Series) -> pl.Series:
    parts = cells.str.extract_groups(_DURATION).struct.unnest().cast(pl.Float64)
    minutes = (24 * parts["days"].fill_null(0) + parts["hours"]) * 60 + parts["minutes"]
    return (60 * minutes + parts["seconds"]) / 3600


def choose_scale(reading: OpenFile, column: str, own: Scales, known: str | None = None) -> str | None:
    """The scale of the column's percentages, if it has any. `known` is that of the rows it is appended to."""
    percents, scale = own.written + own.shown, reading.options.percent or known
    if own.first is None:
        return None
    line, cell = own.first
    if own.durations:
        if percents or own.largest_plain:
            remedy = "Write them all as numbers in one unit."
            raise _mixed(column, line, cell, "is a duration, but other cells are plain numbers", remedy)
        reading.notice(
            f"In column {quote(column)}, times such as {quote(cell)} were read as a number of hours."
        )
        return None
    # A sheet's 0.7 beside its 65% is most likely 70%. Beside 72, it could be anything.
    if scale is None and own.largest_plain > (0 if own.written else 1):
        remedy = "Set percent=points to read 65% as 65, or percent=fraction to read it as 0.65."
        raise _mixed(column, line, cell, "is a percentage, but other cells are plain numbers", remedy)
    value, other = ("65", "fraction") if scale == "points" else ("0.65", "points")
    reading.notice(
        f"Column {quote(column)} holds percentages, read so that 65% is {value}. "
        f"Set percent={other} to change that."
    )
    return scale or "fraction"


def _mixed(column: str, line: int, cell: str, finding: str, remedy: str) -> TableError:
    return error_at(
        Fault(line, column, cell, f"{quote(cell)} {finding}"), remedy, "percent", code="ambiguous_file"
    )
