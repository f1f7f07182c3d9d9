"""Telling what separates the cells of a text file, and how they are quoted."""

import csv
import re
from collections import Counter
from operator import itemgetter
from typing import NamedTuple

from fewlabels.tables.blocks import OpenFile
from fewlabels.tables.formats.csv_rows import Dialect, Quoting, quotings_for, read_row, swallows_rows
from fewlabels.tables.formats.r_text import quoted_header_mark
from fewlabels.tables.options import DELIMITER_NAMES

_ENOUGH_OF_A_LINE = 2**18
_COMMA_NUMBER = re.compile(r"\s*[-+−]?[\d.]+(,\d+)?\s*")
_NUMBER = re.compile(r"[-+]?[\d.]+(,\d+)?([eE][-+]?\d+)?|NA")


class _Shape(NamedTuple):
    """Of a row. Its width is 0 if it is not quoted in the way that was tried."""

    width: int
    lines: int


def guess_delimiter(lines: list[str], reading: OpenFile) -> str:
    lines = [line[:_ENOUGH_OF_A_LINE] for line in lines if line.strip()]
    # A tie goes to the earlier mark: commas also turn up in numbers and in prose.
    widths = {mark: _widths(lines, mark) for mark in "\t;|,"}
    best = max(widths, key=lambda mark: _score(widths[mark]))
    if best == ",":
        best = next((mark for mark in "\t;|" if _heads_a_table(widths[mark], widths[","])), best)
    if lines and (mark := quoted_header_mark(lines[0])) == " " and _is_even(lines):
        best = mark
    elif not _splits(widths[best]) or (
        widths[best][0] == 1 < len(lines[0].split()) and _is_spaced(lines, True)
    ):
        best = " " if _is_spaced(lines, _splits(widths[best])) else ","
    elif best == "," and widths[","][0] == 1 and all(map(_COMMA_NUMBER.fullmatch, lines[1:])):
        return ";"  # one column of numbers with decimal commas
    if best != ",":
        reading.notice(f"Cells were split at each {DELIMITER_NAMES[best]}. Set delimiter to change that.")
    return best


def _widths(lines: list[str], mark: str) -> list[int]:
    """Of each line's row, under the quoting that suits the mark. Stray quotation marks are passed over."""
    widths = _by_line(max(_readings(lines, mark).values(), key=_usual))
    return [
        width or len(next(csv.reader([line], delimiter=mark, skipinitialspace=True)))
        for width, line in zip(widths, lines, strict=True)
    ]


def guess_dialect(lines: list[str], delimiter: str) -> Dialect:
    readings = _readings([line[:_ENOUGH_OF_A_LINE] for line in lines], delimiter)
    usual = {quoting: _usual(rows) for quoting, rows in readings.items()}
    count, width = max(usual.values(), key=itemgetter(0), default=(0, 0))
    best = [quoting for quoting in usual if usual[quoting][0] == count]
    if {"doubled", "escaped"} <= set(best) and len(readings["escaped"]) > len(readings["doubled"]):
        best.remove("doubled")  # by which two escaped marks would enclose the rows between them
    return Dialect(delimiter, tuple(best), width)


def _readings(lines: list[str], mark: str) -> dict[Quoting, list[_Shape]]:
    quotings = quotings_for(mark)
    readings = {one: _shapes(lines, mark, one, may_be_unquoted="none" in quotings) for one in quotings}
    if "none" not in readings:
        return readings
    width = max(map(_usual, readings.values()))[1]
    # Quoted names, or a sound row of several lines, show that the writer does protect text.
    spans = (row.lines > 1 and row.width == width for rows in readings.values() for row in rows)
    if any(spans) or (lines and quoted_header_mark(lines[0]) == mark):
        return {one: _shapes(lines, mark, one, may_be_unquoted=False) for one in quotings if one != "none"}
    return readings


def _shapes(lines: list[str], mark: str, quoting: Quoting, *, may_be_unquoted: bool) -> list[_Shape]:
    rows = []
    while lines:
        cells, taken = read_row(lines, mark, quoting) or ([], 1)
        if swallows_rows(cells, mark, may_be_unquoted=may_be_unquoted):
            cells, taken = [], 1
        rows.append(_Shape(len(cells), taken))
        lines = lines[taken:]
    return rows


def _by_line(rows: list[_Shape]) -> list[int]:
    return [row.width for row in rows for _ in range(row.lines)]


def _usual(rows: list[_Shape]) -> tuple[int, int]:
    """How many lines have the most common width, and that width."""
    counts = Counter(filter(None, _by_line(rows)))
    return max(((count, width) for width, count in counts.items()), default=(0, 0))


def _score(widths: list[int]) -> tuple[int, int]:
    split = Counter(width for width in widths if width > 1)
    return split.total(), max(split.values(), default=0)


def _heads_a_table(widths: list[int], by_commas: list[int]) -> bool:
    """Whether a mark splits a header without commas as it does the rows, which may have decimal commas."""
    width, count = next(iter(Counter(width for width in widths if width > 2).most_common(1)), (0, 0))
    if count < 3 or 2 * count <= _score(by_commas)[1]:
        return False
    header = widths.index(width)
    return by_commas[header] == 1 and sum(one > 1 for one in by_commas[:header]) < count - 1


def _splits(widths: list[int]) -> bool:
    if not widths:
        return False
    ends_as_table = len(widths) > 1 and widths[-1] == widths[-2] > 1
    return widths[0] > 1 or ends_as_table or 2 * _score(widths)[0] > len(widths)


def _is_even(lines: list[str]) -> bool:
    """Whether spaces split the rows alike, and the header likewise or into one name less."""
    lines = [line.replace('\\"', '""') for line in lines]
    for widths in (
        [*map(len, csv.reader((line.strip() for line in lines), delimiter=" ", skipinitialspace=True))],
        [*map(len, csv.reader(lines, delimiter=" "))],
    ):
        if len(set(widths[1:])) == 1 and widths[1] - widths[0] in (0, 1) and widths[1] > 1:
            return True
    return False


def _is_spaced(lines: list[str], has_commas: bool) -> bool:
    """Columns lined up with spaces, as instruments and R print them."""
    if not _is_even(lines):
        return False
    header, *rows = [line.split() for line in lines]
    if len(header) == 1:
        return lines[0].startswith('"') and all(line.startswith('"') and '" ' in line for line in lines[1:])
    numbers = [all(map(_NUMBER.fullmatch, column)) for column in zip(*rows, strict=False)]
    if has_commas:  # they may only be decimal marks
        commas = (cell for row in rows for cell in row if re.search("[,;|]", cell))
        return all(map(_NUMBER.fullmatch, commas)) and not any("\t" in line for line in lines)
    return all(_NUMBER.fullmatch(row[-1]) for row in rows) or (len(header) > 2 and any(numbers))
