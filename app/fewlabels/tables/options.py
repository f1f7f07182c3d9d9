"""What the sender can say about a file in place of a guess."""

import codecs
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import get_args

from fewlabels.tables.columns import ColumnType, Substitute
from fewlabels.tables.errors import TableError, quote

DELIMITER_NAMES = {"\t": "tab", ";": "semicolon", "|": "pipe", ",": "comma", " ": "space"}
_NAMED_DELIMITERS = {name: mark for mark, name in DELIMITER_NAMES.items()} | {"\\t": "\t"}
_NOT_FOR_FILES = {"idna", "punycode", "unicode-escape", "raw-unicode-escape", "undefined", "utf-7"}


@dataclass(frozen=True)
class ReadOptions:
    """None means "guess"."""

    id_column: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header: bool | None = None
    skip_rows: int | None = None
    date_order: str | None = None
    missing: tuple[str, ...] | None = None
    types: Mapping[str, ColumnType] | None = None
    header_rows: int | None = None
    last_line: int | None = None
    skip_lines: Collection[int] = ()
    keep_lines: Collection[int] = ()
    row_labels: bool | None = None
    percent: str | None = None
    fill_merged: bool | None = None
    leading_zeros: bool | None = None
    censored: Mapping[str, Substitute] | None = None
    guess_id: bool = False
    value_column: str | None = None
    qualifier_column: str | None = None
    optional_columns: Collection[str] = ()  # that appended rows may lack

    def __post_init__(self) -> None:
        if self.encoding is not None and not _is_text_encoding(self.encoding):
            raise _refusal("encoding", self.encoding, "an encoding such as utf-8, utf-16 or cp1252")
        if self.delimiter is not None:
            mark = _NAMED_DELIMITERS.get(self.delimiter.lower(), self.delimiter)
            if not is_delimiter(mark):
                raise _refusal("delimiter", mark, "comma, semicolon, tab, pipe, space or one ASCII mark")
            object.__setattr__(self, "delimiter", mark)
        if self.decimal not in (None, ".", ","):
            raise _refusal("decimal", self.decimal, "'.' or ','")
        if self.date_order not in (None, "dmy", "mdy"):
            raise _refusal("date_order", self.date_order, "dmy or mdy")
        if self.skip_rows is not None and self.skip_rows < 0:
            raise _refusal("skip_rows", self.skip_rows, "0 or more")
        if self.header_rows is not None and (self.header_rows < 1 or self.header is False):
            raise _refusal("header_rows", self.header_rows, "1 or more, and only for a table with a header")
        if self.last_line is not None and self.last_line <= (self.skip_rows or 0):
            raise _refusal("last_line", self.last_line, "a line below those of skip_rows")
        if both := set(self.skip_lines) & set(self.keep_lines):
            raise _refusal("keep_lines", min(both), "a line that is not in skip_lines")
        if self.percent not in (None, "fraction", "points"):
            raise _refusal("percent", self.percent, "fraction or points")
        _check_by_column("censored", self.censored or {}, "rule", get_args(Substitute))
        _check_by_column("types", self.types or {}, "type", get_args(ColumnType))


def _check_by_column(parameter: str, given: Mapping[str, str], noun: str, allowed: tuple[str, ...]) -> None:
    for name, value in given.items():
        if not name or value not in allowed:
            pair = f"{name}:{value}".removeprefix(":")
            detail = f"{parameter}={pair} must be column:{noun}, with one of {', '.join(allowed)}."
            raise TableError("invalid_request", detail, fields=[parameter])


def is_delimiter(mark: str) -> bool:
    return len(mark) == 1 and mark.isascii() and not mark.isalnum() and mark not in '"\r\n\0'


def _is_text_encoding(name: str) -> bool:
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        return False
    return codecs.lookup(name).name not in _NOT_FOR_FILES


def _refusal(parameter: str, value: object, allowed: str) -> TableError:
    return TableError("invalid_table", f"{parameter} cannot be {quote(str(value))}. Give {allowed}.")
