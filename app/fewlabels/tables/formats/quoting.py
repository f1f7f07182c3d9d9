"""The three ways in which programs protect a cell's text, and reading one row in each."""

import re
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Literal, NamedTuple

from fewlabels.tables.layout.looks_like import is_value, is_word

# Quotation marks around a cell and doubled within it; a backslash before a mark; or nothing at all.
Quoting = Literal["doubled", "escaped", "none"]
_ESCAPE = re.compile(r"(?s)\\.")


class Dialect(NamedTuple):
    """`quotings` are those that read the file's first lines equally well. A row takes the first that fits."""

    delimiter: str
    quotings: tuple[Quoting, ...]
    width: int


def quotings_for(delimiter: str) -> tuple[Quoting, ...]:
    """Prose seldom holds a tab or a pipe, so only these are trusted to need no quotes."""
    if delimiter == " ":
        return ()
    return ("doubled", "escaped", "none") if delimiter in "\t|" else ("doubled", "escaped")


def read_row(lines: Iterable[str], delimiter: str, quoting: Quoting) -> tuple[list[str], int] | None:
    """The first row's cells and how many lines it takes. None if it is not written in that way."""
    taken, quotes = [], 0
    for line in lines:
        if quoting == "none":
            return line.removesuffix("\n").split(delimiter), 1
        taken.append(line)
        bare = _ESCAPE.sub("", line) if quoting == "escaped" else line
        quotes += bare.count('"')
        if not quotes % 2 and bare.endswith("\n") == line.endswith("\n"):
            break
    text = "".join(taken).removesuffix("\n") + delimiter
    pattern, cells, end = _cell(delimiter, quoting), [], 0
    while end < len(text):
        if not (found := pattern.match(text, end)):
            return None
        cell, end = found[1] or found[2] or "", found.end()
        if quoting == "escaped":
            cell = re.sub(rf'"(")|\\([\\"\r\n{re.escape(delimiter)}])', r"\1\2", cell)
        cells.append(cell.replace('""', '"') if quoting == "doubled" else cell)
    return cells, len(taken)


@cache
def _cell(delimiter: str, quoting: Quoting) -> re.Pattern[str]:
    mark = re.escape(delimiter)
    slash, escape = (r"\\", r"|\\.") if quoting == "escaped" else ("", "")
    quoted, bare = f'(?:[^"{slash}]++|""{escape})*+', rf'(?:[^"{slash}{mark}\n]++{escape})*+'
    return re.compile(rf'(?: *+"({quoted})"[ \r]*+|({bare})){mark}', re.DOTALL)


def swallows_rows(cells: Sequence[str], delimiter: str, *, may_be_unquoted: bool) -> bool:
    """Whether a cell's lines are whole rows, between two quotation marks that were only text."""
    if any('"' in cell and "\n" in cell for cell in cells):
        return False  # whoever protected that mark was quoting the cell
    rows = [line.split(delimiter) for line in delimiter.join(cells).split("\n")]
    if len(rows) < 2 or any(len(row) != len(cells) or not row[0].strip() for row in rows):
        return False
    columns = [[row[at].strip() for row in rows] for at, cell in enumerate(cells) if is_value(cell)]
    if any(is_word(cell) for column in columns for cell in column):
        return False
    return may_be_unquoted or sum(all(map(is_value, column)) for column in columns) > 1
