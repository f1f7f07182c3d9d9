"""Telling what separates the cells of a text file."""

import csv
import re
from collections import Counter

from fewlabels.tables.blocks import Reading
from fewlabels.tables.formats.r_text import quoted_header_mark
from fewlabels.tables.options import DELIMITER_NAMES

_ENOUGH_OF_A_LINE = 2**18
_COMMA_NUMBER = re.compile(r"\s*[-+−]?[\d.]+(,\d+)?\s*")
_NUMBER = re.compile(r"[-+]?[\d.]+(,\d+)?([eE][-+]?\d+)?|NA")


def guess_delimiter(lines: list[str], reading: Reading) -> str:
    lines = [line[:_ENOUGH_OF_A_LINE] for line in lines if line.strip()]
    # A tie goes to the earlier mark: commas also turn up in numbers and in prose.
    widths = {mark: _widths(lines, mark) for mark in "\t;|,"}
    best = max(widths, key=lambda mark: _score(widths[mark]))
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
    return [len(cells) for cells in csv.reader(lines, delimiter=mark, skipinitialspace=True)]


def _score(widths: list[int]) -> tuple[int, int]:
    split = Counter(width for width in widths if width > 1)
    return split.total(), max(split.values(), default=0)


def _splits(widths: list[int]) -> bool:
    if not widths:
        return False
    ends_as_table = len(widths) > 1 and widths[-1] == widths[-2] > 1
    return widths[0] > 1 or ends_as_table or 2 * _score(widths)[0] > len(widths)


def _is_even(lines: list[str]) -> bool:
    """Whether spaces split the rows alike, and the header likewise or into one name less."""
    lines = [line.replace('\\"', '""') for line in lines]
    for widths in (
        _widths([line.strip() for line in lines], " "),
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
