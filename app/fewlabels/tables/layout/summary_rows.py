"""Rows such as Mean and SD, which would pass for the most informative candidates.

The label is not enough, since SD is also a state and Max a name: the numbers must agree with it.
"""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from statistics import median
from typing import NamedTuple

import polars as pl

from fewlabels.tables.blocks import LINE
from fewlabels.tables.cells import PERCENT, UNCALCULATED, as_typed
from fewlabels.tables.layout.looks_like import has_digit
from fewlabels.tables.values.numbers import read_numbers

_LABELS = {
    "sum": "(grand|sub)?totals?|sum|summe|gesamt|somme|suma|totale|totaal",
    "mean": "(grand|overall)?(mean|average)|avg|mittelwert|moyenne|promedio|media",
    "median": "median",
    "sd": "sd|std|std?dev[sp]?|(standard|std)deviation|stabw|standardabweichung",
    "se": "sem?|stderr|(standard|std)error",
    "variance": "var|variance",
    "cv": "cv|rsd",
    "min": "min|minimum",
    "max": "max|maximum",
    "range": "range",
    "count": "n|count|anzahl",
}
_PLAIN_STATISTICS = ("sum", "mean", "median")  # whose labels are seldom anything else
_MOST_KEPT = 10_000


def statistic_named(label: str) -> str | None:
    key = re.sub(r"\(.*\)|[\s.:%=_]", "", label.casefold()) if len(label) < 40 else ""
    return next((name for name, pattern in _LABELS.items() if re.fullmatch(pattern, key)), None)


def statistic_within(label: str) -> str | None:
    """Also of `Mean dose` and `Column total`."""
    if not any(map(str.isalpha, label)):
        return None
    words = label.split() if len(label) < 40 else []
    loose = (statistic_named(word) for word in (*words[:1], *words[-1:]))
    return statistic_named(label) or next((one for one in loose if one in _PLAIN_STATISTICS), None)


class Labelled(NamedTuple):
    line: int
    label: str
    cells: Sequence[str]
    is_apart: bool  # from the table, by an empty line or by its look


@dataclass
class _Tally:
    count: int = 0
    mean: float = 0.0
    squares: float = 0.0  # about the mean
    low: float = math.inf
    high: float = -math.inf
    kept: list[float] = field(default_factory=list)

    def add(self, values: pl.Series) -> None:
        numbers = values.drop_nulls().to_numpy()
        if not len(numbers) or abs(numbers).max() > 1e100:
            return
        count, step = self.count + len(numbers), float(numbers.mean()) - self.mean
        self.squares += len(numbers) * (float(numbers.var()) + step * step * self.count / count)
        self.count, self.mean = count, self.mean + step * len(numbers) / count
        self.low, self.high = min(self.low, numbers.min()), max(self.high, numbers.max())
        self.kept += numbers[: _MOST_KEPT - len(self.kept)].tolist()

    def figures(self, statistic: str) -> list[float]:
        """What a row so labelled may hold."""
        if self.count < 2:
            return []
        spreads = [math.sqrt(self.squares / count) for count in (self.count - 1, self.count)]
        figures: dict[str, list[float]] = {
            "sum": [self.mean * self.count],
            "mean": [self.mean],
            "median": [median(self.kept)],
            "sd": spreads,
            "se": [spread / math.sqrt(self.count) for spread in spreads],
            "variance": [spread * spread for spread in spreads],
            "cv": [scale * spread / self.mean for spread in spreads for scale in (1, 100) if self.mean],
            "min": [self.low],
            "max": [self.high],
            "range": [self.high - self.low],
            "count": [self.count],
        }
        return figures[statistic]


def sort_summaries(
    rows: Sequence[Labelled], columns: Sequence[int], blocks: Iterable[pl.DataFrame]
) -> tuple[list[Labelled], list[Labelled]]:
    """The rows that sum up the others, and those that only claim to."""
    verdicts = _verdicts(rows, columns, blocks)
    is_plain = {row.line: statistic_named(row.label) in _PLAIN_STATISTICS for row in rows}
    proven = {line for line, one in verdicts.items() if any(one) and (is_plain[line] or all(one))}
    has_plain = any(is_plain[line] for line in proven)
    found, doubtful = [], []
    for row in rows:
        is_exact = statistic_named(row.label) is not None
        if row.line in proven and (has_plain or row.is_apart or len(proven) > 2):
            found.append(row)
        elif is_exact and row.is_apart and has_plain:
            found.append(row)  # such as a CV by some other formula
        elif is_plain[row.line] or (is_exact and row.is_apart and len(rows) > 1):
            doubtful.append(row)
    return found, doubtful


def _verdicts(
    rows: Sequence[Labelled], columns: Sequence[int], blocks: Iterable[pl.DataFrame]
) -> dict[int, list[bool]]:
    """By line, whether each of its numbers sums up the other rows: all of them, or those above."""
    lines = [row.line for row in rows]
    tallies = {(at, mark, part): _Tally() for at in columns for mark in ".," for part in ("all", "above")}
    for block in blocks:
        block = block.filter(~pl.col(LINE).is_in(lines))
        for (at, mark, part), tally in tallies.items():
            cells = block[str(at)] if part == "all" else block[str(at)].filter(block[LINE] < lines[0])
            tally.add(_numbers(cells, mark))

    def verdict(row: Labelled, at: int) -> bool:
        return any(
            _agrees(row.cells[at], mark, figure)
            for (column, mark, _), tally in tallies.items()
            if column == at
            for figure in tally.figures(statistic_within(row.label) or "")
        )

    return {
        row.line: [
            verdict(row, at) for at in columns if row.cells[at] == UNCALCULATED or has_digit(row.cells[at])
        ]
        for row in rows
    }


def _numbers(cells: pl.Series, mark: str) -> pl.Series:
    return read_numbers(cells.str.strip_chars_end(" %" + PERCENT), mark)


def _agrees(cell: str, mark: str, figure: float) -> bool:
    """As far as the cell's digits go."""
    if cell == UNCALCULATED:
        return True
    cells = pl.Series([cell.partition("±")[0]])
    if (value := _numbers(cells, mark)[0]) is None:
        return False
    decimals = re.search(r"[.,](\d*)", as_typed(cells)[0])
    rounding = 0.5001 * 10.0 ** -len(decimals[1] if decimals else "")
    # A whole number may not have been rounded at all, and an exponent moves the last digit.
    if not decimals or "e" in cell.lower():
        rounding = min(rounding, max(0.05 * abs(figure), 0.005001 * (value == 0)))
    return bool(abs(value - figure) <= max(rounding, 1e-3 * abs(figure)))
