"""Number columns that hold readings such as `<0.05`, and what may stand in for those in a covariate."""

import polars as pl

from fewlabels.tables.columns import Substitute
from fewlabels.tables.errors import Fault, TableError, quote
from fewlabels.tables.values.censored import Censored

_TITLES = {"limit": "at limit", "half": "half limit", "zero": "zero below limit"}


def substitute_name(column: str, rule: Substitute) -> str:
    """The name says that some of its values were not measured, wherever it is shown."""
    return f"{column} ({_TITLES[rule]})"


def as_readings(values: pl.Series, cells: pl.Series, readings: dict[str, Censored]) -> pl.Series:
    """Numbers and limits in one spelling, which no longer depends on the file's decimal mark."""
    limits = cells.replace_strict(
        {cell: str(one) for cell, one in readings.items()}, default=None, return_dtype=pl.String
    )
    return values.cast(pl.String).str.strip_suffix(".0").fill_null(limits)


def substituted(
    texts: pl.Series, lines: pl.Series, readings: set[Censored], rule: Substitute, column: str
) -> pl.Series:
    """Numbers for the text that `as_readings` gives."""
    numbers = {}
    for reading in readings:
        if (number := _stand_in(reading, rule)) is None:
            line = lines.filter(texts == str(reading))[0]
            message = f"{quote(str(reading))} states no positive limit, which censored={column}:{rule} needs"
            raise TableError(
                "invalid_table",
                f"Line {line}, column {quote(column)}: {message}. Write the limit, as in <0.05, or choose "
                "another rule.",
                [Fault(line, column, str(reading), message)],
            )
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
