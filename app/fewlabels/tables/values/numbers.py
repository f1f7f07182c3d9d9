"""Numbers as people write them, and choosing between a decimal point and a decimal comma."""

import re
from collections.abc import Set
from typing import cast

import polars as pl

from fewlabels.tables.blocks import OpenFile
from fewlabels.tables.cells import SPACES, STORED
from fewlabels.tables.errors import quote
from fewlabels.tables.options import ReadOptions
from fewlabels.tables.values.ambiguity import Evidence, pick

_PLAIN = re.compile(r"-?[0-9]{1,20}(\.[0-9]+)?")
_SURE_DIGITS = 15

# Not NFKC, which would turn 10² into 102.
_LOOKALIKES = dict(
    zip("−–‒－＋．，’\u00a0\u2009\u202f０１２３４５６７８９", "----+.,'   0123456789", strict=True)
)


def plain_numbers(cells: pl.Series, decimal: str = ".") -> pl.Series:
    """The finite numbers that are written as a program would write them: no thousands marks, ASCII only."""
    if decimal == ",":
        cells = cells.str.replace(".", "?", literal=True).str.replace(",", ".", literal=True)
    values = cells.cast(pl.Float64, strict=False)
    return values if values.is_finite().all() else values.set(~values.is_finite().fill_null(True), None)


def without_missing_codes(values: pl.Series, options: ReadOptions) -> pl.Series:
    """With missing=-999, also -999.0 is missing."""
    if not options.missing:
        return values
    codes = plain_numbers(pl.Series(options.missing)).drop_nulls().to_list()
    return values.set(values.is_in(codes).fill_null(False), None)


def may_be_long(values: pl.Series) -> bool:
    """Whether one may have been a whole number of more digits than a float or a spreadsheet keeps."""
    return max(abs(cast(float | None, end) or 0) for end in (values.min(), values.max())) >= 10**_SURE_DIGITS


def long_integers(cells: pl.Series) -> pl.Series:
    cells = cells.filter(cells.str.len_bytes() > _SURE_DIGITS).str.strip_prefix(STORED)
    return cells.filter(cells.str.contains(rf"^[+-]?0*[1-9][0-9]{{{_SURE_DIGITS - 1},}}[1-9]0*$"))


def may_be_numbers(cells: pl.Series) -> pl.Series:
    return cells.str.contains(r"^[^A-Za-z:/]+([eE][^A-Za-z]+)?$")


def number_readings(cells: pl.Series) -> pl.DataFrame:
    """Each cell's value with a decimal point (column ".") and with a decimal comma (column ",")."""
    return (
        cells.to_frame("cell")
        .lazy()
        .select(pl.col("cell").str.replace_many(_LOOKALIKES))
        .select(_reading(".", ","), _reading(",", "."))
        .collect()
    )


def _reading(decimal: str, thousands: str) -> pl.Expr:
    cell = pl.col("cell")
    ungrouped = rf"(?:[0-9]+[{decimal}]?[0-9]*|[{decimal}][0-9]+)(?:[eE][+-]?[0-9]+)?"
    groups = [rf"[1-9][0-9]{{0,2}}(?:[{mark}][0-9]{{3}})+" for mark in (thousands, " ", "'")]
    if decimal == ".":
        groups.append("[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}")  # lakhs and crores
    pattern = rf"^[+-]?(?:{ungrouped}|(?:{'|'.join(groups)})(?:[{decimal}][0-9]*)?)$"
    digits = cell.str.replace_many({thousands: "", " ": "", "'": "", decimal: "."})
    text = (
        pl.when(cell.str.starts_with(STORED))
        .then(cell.str.strip_prefix(STORED))
        .when(cell.str.contains(pattern))
        .then(digits)
    )
    value = text.cast(pl.Float64, strict=False)
    return pl.when(value.is_finite()).then(value).alias(decimal)


def read_numbers(cells: pl.Series, decimal: str | None) -> pl.Series:
    values = plain_numbers(cells, decimal or ".")
    rest = (values.is_null() & cells.is_not_null()).arg_true()
    return values.scatter(rest, pick(number_readings(cells.gather(rest)), decimal)) if len(rest) else values


def parse_number(text: str) -> float | None:
    """One typed value, with either decimal mark. `1.234` has a decimal point; `1,234` is refused."""
    if _PLAIN.fullmatch(text):
        return float(text)
    cells = pl.Series([text.encode(errors="replace").decode().strip(SPACES)])
    readings = number_readings(cells)
    evidence = Evidence()
    evidence.add(cells, pl.Series([None]), readings)
    if True in evidence.doubts:
        raise evidence.refusal(None, "Write it with a decimal point and no thousands mark.")
    return pick(readings, None)[0]


def choose_decimal(
    reading: OpenFile, column: str, own: Evidence, elsewhere: Set[str], delimiter: str | None
) -> str | None:
    """The column's decimal mark, or None when each cell speaks for itself.

    `elsewhere` holds the marks that the file's other number columns prove.
    """
    if reading.options.decimal:
        return reading.options.decimal
    decimal = _settle(own, elsewhere, delimiter) if own.doubts else None
    if not own.doubts and set(own.votes) == {","}:
        decimal = ","
    if own.doubts and decimal is None:
        raise own.refusal(column, "Say which decimal mark the file has (decimal=. or decimal=,).", "decimal")
    if len(own.votes) == 2:
        reading.notice(
            f"Column {quote(column)} mixes decimal points and decimal commas; both were read as decimal "
            "marks. Set decimal to allow only one."
        )
    elif decimal == ",":
        reading.notice("Numbers were read with a decimal comma. Set decimal to change that.")
    elif own.doubts and not own.votes and not elsewhere and delimiter != ",":
        reading.notice("Numbers such as 1.234 were read with a decimal point. Set decimal to change that.")
    if grouped := own.doubts.get(decimal == "."):
        value = str(grouped.readings[decimal == ","]).removesuffix(".0")
        reading.notice(
            f"In column {quote(column)}, {quote(grouped.cell)} was read as {value}, with a thousands mark. "
            "Set decimal to change that."
        )
    return decimal


def _settle(own: Evidence, elsewhere: Set[str], delimiter: str | None) -> str | None:
    with_comma, with_point = True in own.doubts, False in own.doubts
    if len(own.votes) == 2:
        return None
    if own.votes:
        [(decimal, votes)] = own.votes.items()
        # One slip such as 1,5 must not multiply a column of 1.234s by a thousand.
        makes_thousands = with_comma if decimal == "." else with_point
        confirmed = votes >= own.doubtful or elsewhere == {decimal}
        return decimal if confirmed or not makes_thousands else None
    if elsewhere == {","}:
        return None if with_point and delimiter == "," else ","
    # Semicolons are the sign of a spreadsheet that writes decimal commas.
    if elsewhere == {"."}:
        return None if with_comma and delimiter == ";" else "."
    return None if with_comma or elsewhere or delimiter == ";" else "."
