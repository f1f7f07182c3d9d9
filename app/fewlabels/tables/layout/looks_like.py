"""What a cell or a row looks like, before any column has a type."""

import re
from collections.abc import Sequence

from fewlabels.tables.blocks import Row
from fewlabels.tables.cells import BOOLEAN_WORDS, STORED, is_missing_mark
from fewlabels.tables.values.censored import looks_censored

_VALUE = re.compile(r"[-+−]?[.,]?\d[\d.,'\s:/-]*(?:[eE][-+]?\d+|T[\d:.+Z-]+|%)?")
_RULE = re.compile(r":?[-=_*–—─+][-=_*–—─+| ]{2,}:?")
_COMMENT = re.compile(r"(#|//)(?!\d|N/A|NV$|[A-Z/0]+[!?])")
_ID_WORDS = {"id", "ids", "identifier", "mrn", "barcode", "accession", "uuid", "usubjid", "subjid", "seqn"}
_THING = "sample|specimen|subject|patient|participant|record|case|animal|compound|probe|well|name"


def is_value(cell: str) -> bool:
    return cell.startswith(STORED) or cell.lower() in BOOLEAN_WORDS or bool(_VALUE.fullmatch(cell))


def is_word(cell: str) -> bool:
    return bool(cell) and not is_value(cell) and not is_missing_mark(cell)


def is_reading(cell: str) -> bool:
    return is_value(cell) or looks_censored(cell)


def has_digit(cell: str) -> bool:
    return bool(re.search(r"\d", cell))


def filled(cells: Sequence[str]) -> list[str]:
    return [cell for cell in cells if cell]


def cell_at(cells: Sequence[str], at: int) -> str:
    return cells[at] if at < len(cells) else ""


def is_rule(cells: Sequence[str]) -> bool:
    """A line drawn with dashes or the like."""
    return any(cells) and all(map(_RULE.fullmatch, filled(cells)))


def starts_as_comment(text: str) -> bool:
    return bool(_COMMENT.match(text))


def value_columns(rows: Sequence[Row], width: int) -> list[int]:
    """The columns of numbers, dates or booleans."""
    columns = ([cell_at(cells, at) for _, cells in rows[:20]] for at in range(width))
    return [
        at
        for at, column in enumerate(columns)
        if sum(map(is_value, column)) > sum(is_word(cell) and not looks_censored(cell) for cell in column)
    ]


def above_values(cells: Sequence[str], below: Sequence[Row]) -> list[str]:
    return [cells[at] for at in value_columns(below, len(cells))]


def names_columns(cells: Sequence[str], below: Sequence[Row]) -> bool:
    if any(map(is_value, cells)):
        return False
    above = above_values(cells, below)
    return 2 * sum(is_word(cell) and not looks_censored(cell) for cell in above) > len(above)


def id_likeness(name: str) -> int:
    """2 for a name such as `Sample ID` or `MRN`, 1 for `Sample` or `Patient no.`, else 0."""
    words = re.findall(r"[a-z]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower())
    if words and ({words[0], words[-1]} & _ID_WORDS or re.fullmatch(f"({_THING})id", words[-1])):
        return 2
    return int(bool(re.fullmatch(f"({_THING})(name|no|nr|num|number|code)?", "".join(words))))
