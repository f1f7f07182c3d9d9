"""Telling what separates the cells of a text file."""

import csv
import re
from collections import Counter

from fewlabels.tables.blocks import Reading
from fewlabels.tables.options import DELIMITER_NAMES

_ENOUGH_OF_A_LINE = 2**18
_COMMA_NUMBER = re.compile(r"\s*[-+−]?[\d.]+(,\d+)?\s*")


def guess_delimiter(lines: list[str], reading: Reading) -> str:
    lines = [line[:_ENOUGH_OF_A_LINE] for line in lines if line.strip()]
    # A tie goes to the earlier mark: commas also turn up in numbers and in prose.
    widths = {mark: _widths(lines, mark) for mark in "\t;|,"}
    best = max(widths, key=lambda mark: _score(widths[mark]))
    if not _splits(widths[best]):
        best = " " if _is_spaced(lines) else ","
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


def _is_spaced(lines: list[str]) -> bool:
    """Columns of numbers lined up with spaces, as instruments print them."""
    widths = set(_widths([line.strip() for line in lines], " "))
    ends_in_numbers = all(re.search(r" [-+]?[\d.]+([eE][-+]?\d+)?\s*$", line) for line in lines[1:])
    return len(lines) > 1 and len(widths) == 1 and min(widths) > 1 and ends_in_numbers
