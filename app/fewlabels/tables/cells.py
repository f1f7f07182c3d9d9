"""Text cells: trimming, and the spellings of missing, true and false."""

import re
from collections.abc import Mapping

import polars as pl

from fewlabels.tables.errors import MAX_FAULTS, Fault, TableError, lines_named, quote

# Workbooks, JSON and Parquet store some cells as numbers or booleans. Such a cell travels as text behind this
# Unicode noncharacter, so that no decimal mark is ever guessed for it.
STORED = "\ufdd0"
PERCENT = "\ufdd1"  # after a stored number that its sheet shows as a percentage
UNCALCULATED = STORED + "="  # a formula without a result

SPACES = " \t\n\r\v\f\0\u00a0\u2007\u2009\u202f\u200b\u3000\ufeff"

SHEET_ERRORS = [
    *("#n/a", "#div/0!", "#value!", "#ref!", "#name?", "#num!", "#null!"),
    *("#nv", "#wert!", "#zahl!", "#valeur!", "#n/d"),
]
MISSING_MARKS = [
    *("na", "n/a", "n.a.", "n.a", "<na>", "nan", "-nan", "nat", "null", "none", "nil", "missing", "k.a."),
    *(".", "?", "\\n"),
    *SHEET_ERRORS,
]
_DASHES = r"^[-‐‑‒–—―−─][-‐‑‒–—―−─ ]*$"

_TRUE = ("true", "yes", "wahr", "ja", "vrai", "oui", "verdadero", "verdadeiro", "sí", "vero", "waar")
_FALSE = ("false", "no", "falsch", "nein", "faux", "non", "falso", "onwaar", "nee")
BOOLEAN_WORDS = dict.fromkeys(_TRUE, True) | dict.fromkeys(_FALSE, False)
BOOLEAN_DIGITS = {"1": True, "1.0": True, "1,0": True, "0": False, "0.0": False, "0,0": False}
BOOLEANS = BOOLEAN_WORDS | BOOLEAN_DIGITS | {"y": True, "t": True, "n": False, "f": False}


def trim(cells: pl.Expr) -> pl.Expr:
    """Without outer spaces, and null where nothing is left."""
    trimmed = cells.str.strip_chars(SPACES)
    return pl.when(trimmed != "").then(trimmed)


def as_typed(cells: pl.Series) -> pl.Series:
    return cells.str.strip_prefix(STORED).str.strip_suffix(PERCENT)


def as_text(cells: pl.Series) -> pl.Series:
    """One spelling for text that looks the same: composed accents and plain spaces."""
    return as_typed(cells).str.normalize("NFC").str.replace_all("[\u00a0\u202f]", " ")


def is_missing(cells: pl.Series, given: tuple[str, ...] | None, *, in_text: bool = False) -> pl.Series:
    """Which cells say "no value". Among text, `NA` and `None` may be real levels, so they do not."""
    if given is not None:
        return as_typed(cells).is_in([mark.strip(SPACES) for mark in given])
    if in_text:
        return cells.str.to_lowercase().is_in(SHEET_ERRORS)
    return cells.str.to_lowercase().is_in(MISSING_MARKS) | cells.str.contains(_DASHES)


def is_missing_mark(cell: str) -> bool:
    return cell.lower() in MISSING_MARKS or bool(re.match(_DASHES, cell))


def parse_boolean(text: str) -> bool | None:
    return BOOLEANS.get(text.strip(SPACES).lower())


def read_booleans(cells: pl.Series) -> pl.Series:
    return as_typed(cells).str.to_lowercase().replace_strict(BOOLEANS, default=None, return_dtype=pl.Boolean)


def refuse_uncalculated(columns: Mapping[str, pl.Series], lines: pl.Series) -> None:
    """The cell of such a formula holds nothing, or a 0 that means nothing."""
    for name, cells in columns.items():
        if cells.dtype == pl.String and (found := lines.filter(cells == UNCALCULATED).to_list()):
            message = "the formula was never calculated"
            raise TableError(
                "invalid_table",
                f"Column {quote(name)} has formulas that were never calculated, on {lines_named(found)}. "
                "Open the file in a spreadsheet program, let it recalculate, and save it first.",
                [Fault(line, name, None, message) for line in found[:MAX_FAULTS]],
            )
