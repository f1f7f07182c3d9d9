"""Rows such as Mean and SD, which would pass for the most informative candidates.

The label is not enough, since SD is also a state and Max a name: the numbers must agree with it.
"""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from statistics import median

import polars as pl

from fewlabels.tables.blocks import LINE
from fewlabels.tables.values.cells import PERCENT, UNCALCULATED, as_typed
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
PLAIN_STATISTICS = ("sum", "mean", "median")  # whose labels are seldom anything else
_MOST_KEPT = 10_000


def statistic_named(label: str) -> str | None:
    key = re.sub(r"\(.*\)|[\s.:%=_]", "", label.casefold()) if len(label) < 40 else ""
    return next((name for name, pattern in _LABELS.items() if re.fullmatch(pattern, key)), None)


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


def agreeing(
    rows: Sequence[tuple[int, str, Sequence[str]]], columns: Sequence[int], blocks: Iterable[pl.DataFrame]
) -> set[int]:
    """The lines of those `(line, statistic, cells)` that sum up the other rows: all, or those above them."""
    lines = [line for line, _, _ in rows]
    tallies = {(at, mark, part): _Tally() for at in columns for mark in ".," for part in ("all", "above")}
    for block in blocks:
        block = block.filter(~pl.col(LINE).is_in(lines))
        for (at, mark, part), tally in tallies.items():
            cells = block[str(at)] if part == "all" else block[str(at)].filter(block[LINE] < lines[0])
            tally.add(_numbers(cells, mark))
    found = set()
    for line, statistic, row in rows:
        verdicts = [
            any(
                _agrees(row[at], mark, figure)
                for (column, mark, _), tally in tallies.items()
                if column == at
                for figure in tally.figures(statistic)
            )
            for at in columns
            if row[at] == UNCALCULATED or re.search(r"\d", row[at])
        ]
        if any(verdicts) and (statistic in PLAIN_STATISTICS or all(verdicts)):
            found.add(line)
    return found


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
    return bool(abs(value - figure) <= max(min(rounding, 0.05 * abs(figure)), 1e-3 * abs(figure)))
