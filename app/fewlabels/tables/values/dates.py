"""Dates as people write them, and choosing between day first and month first."""

from collections.abc import Set

import polars as pl

from fewlabels.tables.blocks import OpenFile
from fewlabels.tables.errors import quote
from fewlabels.tables.values.ambiguity import Evidence

_MONTH_NAMES = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_MONTHS = {name[:end]: str(at) for at, name in enumerate(_MONTH_NAMES, 1) for end in (3, 4, None)}

_PATTERN = (
    r"(?i)^(?<a>[0-9]{1,4}|[a-z]{3,9})(?<mark>[-/. ]) ?(?<b>[0-9]{1,2}|[a-z]{3,9})[-/., ] ?(?<c>[0-9]{1,4})"
    r"(?:(?:T|,? )(?<hour>[0-9]{1,2}):(?<minute>[0-5][0-9])(?::(?<second>[0-5][0-9])(?<fraction>\.[0-9]+)?)?"
    r" ?(?<half>[ap]m)? ?(?<zone>Z|UTC|[+-][0-9]{2}(?::?[0-9]{2})?)?)?$"
)
_ISO = r"^[0-9]{4}-[0-9]{2}-[0-9]{2}([T ]([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9](\.[0-9]+)?Z?)?$"


def may_be_dates(cells: pl.Series) -> pl.Series:
    return _evenly_spaced(cells).str.contains(_PATTERN)


def _evenly_spaced(cells: pl.Series) -> pl.Series:
    """`25 / 04 / 2026` as `25/04/2026`, and any run of spaces as one."""
    uneven = cells.str.contains(r"[^\S ]| [-/:., ]|[-/:] ").arg_true()
    if not len(uneven):
        return cells
    even = cells.gather(uneven).str.replace_all(r"\s+", " ").str.replace_all(r" ?([-/:]) ?", "${1}")
    return cells.clone().scatter(uneven, even.str.replace_all(r" ([.,])", "${1}"))


def short_years(cells: pl.Series) -> pl.Series:
    """Which dates have a year of two digits."""
    return ~cells.str.contains(r"^[0-9]{4}|^\w+\W+\w+\W+[0-9]{4}")


def date_readings(cells: pl.Series, order: str | None) -> pl.DataFrame:
    """Each cell in ISO 8601, read day first (column "dmy") and month first (column "mdy")."""
    plain = _plain_dates(cells)
    rest = (plain.is_null() & cells.is_not_null()).arg_true()
    if not len(rest):
        return pl.DataFrame({"dmy": plain, "mdy": plain})
    readings = _readings(cells.gather(rest), order)
    return pl.DataFrame({one.name: plain.clone().scatter(rest, one) for one in readings})


def _plain_dates(cells: pl.Series) -> pl.Series:
    """Those that are written as a program would write them, without the full grammar, which is slow."""
    cell = pl.col("cell")
    exists = cell.str.slice(0, 10).str.to_date("%Y-%m-%d", strict=False).is_not_null()
    text = (
        cell.str.replace(" ", "T", literal=True)
        .str.replace(r"(?:(\.[0-9]*[1-9])|\.)0*(Z?)$", "${1}${2}")
        .str.strip_suffix("T00:00:00")
    )
    return cells.to_frame("cell").select(pl.when(cell.str.contains(_ISO) & exists).then(text)).to_series()


def _readings(cells: pl.Series, order: str | None) -> pl.DataFrame:
    a, b, c, mark = (pl.col(name) for name in ("a", "b", "c", "mark"))
    year_first = a.str.contains("^[0-9]{4}$")
    named_first, named_second = (part.str.contains("^[A-Za-z]") for part in (a, b))
    # 1.2.10 is a version and 1 2 10 a list.
    padded = (a.str.len_bytes() == 2) & (b.str.len_bytes() == 2)
    numeric = (mark == "/") | ((mark != " ") & (padded | (c.str.len_bytes() == 4)))
    month_may_lead = (mark != ".") | pl.lit(order == "mdy")  # dotted dates are day first everywhere
    certain = (
        pl.when(year_first & ((mark != " ") | named_second))
        .then(_day(a, b, c))
        .when(named_first)
        .then(_day(c, a, b))
        .when(named_second)
        .then(_day(c, b, a))
    )
    return (
        _evenly_spaced(cells)
        .str.extract_groups(_PATTERN)
        .struct.unnest()
        .lazy()
        .with_columns(certain=certain, time=_time())
        .select(
            dmy=pl.coalesce("certain", pl.when(numeric).then(_day(c, b, a))) + pl.col("time"),
            mdy=pl.coalesce("certain", pl.when(numeric & month_may_lead).then(_day(c, a, b)))
            + pl.col("time"),
        )
        .collect()
    )


def _day(year: pl.Expr, month: pl.Expr, day: pl.Expr) -> pl.Expr:
    century = pl.when(year < "69").then(pl.lit("20")).otherwise(pl.lit("19"))
    year = pl.when(year.str.len_bytes() == 2).then(century + year).when(year.str.len_bytes() == 4).then(year)
    text = year + "-" + month.str.to_lowercase().replace(_MONTHS).str.zfill(2) + "-" + day.str.zfill(2)
    return pl.when(text.str.to_date("%Y-%m-%d", strict=False).is_not_null()).then(text)


def _time() -> pl.Expr:
    """`Thh:mm:ss` with its zone; "" for a plain midnight or no time; null for an impossible hour."""
    hour, half = pl.col("hour").cast(pl.Int32), pl.col("half").str.to_lowercase()
    hour = pl.when(half.is_null()).then(hour).otherwise(hour % 12 + (half == "pm").cast(pl.Int32) * 12)
    zone = (
        pl.col("zone")
        .str.replace("^([+-][0-9]{2})$", "${1}00")
        .str.replace("^([+-][0-9]{2})([0-9]{2})$", "${1}:${2}")
        .str.replace("(?i)^(utc|z|[+-]00:00)$", "Z")
    )
    text = pl.format(
        "T{}:{}:{}{}{}",
        hour.cast(pl.String).str.zfill(2),
        pl.col("minute"),
        pl.col("second").fill_null("00"),
        pl.col("fraction").str.replace(r"\.?0*$", "").fill_null(""),
        zone.fill_null(""),
    )
    return pl.when(hour.is_null() | (text == "T00:00:00")).then(pl.lit("")).when(hour < 24).then(text)


def choose_date_order(reading: OpenFile, column: str, own: Evidence, elsewhere: Set[str]) -> str | None:
    """The column's order, or None when each cell speaks for itself."""
    if reading.options.date_order:
        return reading.options.date_order
    proven = set(own.votes) or elsewhere
    if own.doubts and len(proven) != 1:
        raise own.refusal(
            column,
            "Say whether the day or the month comes first (date_order=dmy or date_order=mdy).",
            "date_order",
        )
    if not own.doubts and not own.votes:
        return None
    order = max(sorted(proven), key=lambda order: own.votes[order])
    first = "day" if order == "dmy" else "month"
    reading.notice(f"Dates in column {quote(column)} were read {first} first. Set date_order to change that.")
    return order
