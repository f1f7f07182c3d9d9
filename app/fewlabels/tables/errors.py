"""The one error that reading a file can end in."""

import errno
import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal

from polars.exceptions import PanicException

ErrorCode = Literal["unreadable_file", "ambiguous_file", "invalid_table", "invalid_request", "limit_exceeded"]
MAX_FAULTS = 100

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Fault:
    line: int | None
    column: str | None
    value: str | None
    message: str


class TableError(Exception):
    def __init__(
        self, code: ErrorCode, detail: str, faults: Sequence[Fault] = (), fields: Sequence[str] = ()
    ) -> None:
        super().__init__(detail)
        self.code = code
        self.detail = detail
        self.faults = list(faults)
        # The options that could settle it.
        self.fields = fields


def error_at(fault: Fault, remedy: str, *fields: str, code: ErrorCode = "invalid_table") -> TableError:
    column = "" if fault.column is None else f", column {quote(fault.column)}"
    return TableError(code, f"Line {fault.line}{column}: {fault.message}. {remedy}", [fault], list(fields))


def shorten(text: str, length: int = 80) -> str:
    text = text if len(text) <= length else text[: length - 1] + "…"
    return text.encode(errors="replace").decode()  # JSON can hold half a surrogate pair; a response cannot


def quote(text: str) -> str:
    return f"'{shorten(text)}'"


def listing(texts: Sequence[str], most: int = 8) -> str:
    more = f" and {len(texts) - most} more" if len(texts) > most else ""
    return ", ".join(quote(text) for text in texts[:most]) + more


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def lines_named(lines: Sequence[int], most: int = 8) -> str:
    *earlier, last = [*map(str, lines[:most]), *[f"{len(lines) - most:,} more"] * (len(lines) > most)]
    return f"lines {', '.join(earlier)} and {last}" if earlier else f"line {last}"


def damaged_file() -> TableError:
    return TableError(
        "unreadable_file",
        "The file is damaged, cut short or not a table. Save it again as CSV, Excel, Parquet or JSON.",
    )


@contextmanager
def only_table_errors() -> Iterator[None]:
    """Blame the file for whatever a parser raises, but let the machine's troubles (a full disk) through."""
    try:
        yield
    except TableError:
        raise
    except MemoryError as error:
        raise TableError(
            "limit_exceeded", "The server ran out of memory in reading the file. Send it in smaller parts."
        ) from error
    except (Exception, PanicException) as error:
        if isinstance(error, OSError) and error.errno not in (None, errno.EINVAL):
            raise
        logger.info("A parser gave up on a file", exc_info=True)
        raise damaged_file() from error
