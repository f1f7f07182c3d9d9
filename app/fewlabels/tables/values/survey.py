"""What kinds of cells a column holds, gathered over all its rows."""

from collections import Counter
from dataclasses import dataclass, field

import polars as pl

from fewlabels.tables.blocks import Reading
from fewlabels.tables.columns import ColumnType
from fewlabels.tables.values.ambiguity import Evidence, pick
from fewlabels.tables.values.cells import as_text, is_missing
from fewlabels.tables.values.dates import date_readings, may_be_dates
from fewlabels.tables.values.numbers import may_be_numbers, number_readings, plain_numbers

_FEWEST_LEVELS_KEPT = 100


@dataclass
class Survey:
    """Each cell that is not blank counts as one of: a missing mark, a number, a date, a word."""

    declared: ColumnType | None
    is_blank: bool = True
    marks: Counter[str] = field(default_factory=Counter)
    numbers: int = 0
    dates: int = 0
    words: int = 0
    decimal: Evidence = field(default_factory=Evidence)
    date_order: Evidence = field(default_factory=Evidence)
    levels: set[str] = field(default_factory=set)  # distinct cells, until there are too many
    too_many_levels: bool = False
    only_plain_numbers: bool = True
    spelling_lost: bool = False  # some cells were seen only as Float64

    @property
    def values(self) -> int:
        return self.numbers + self.dates + self.words

    def add_numbers(self, values: pl.Series) -> None:
        self.numbers += values.count()
        self.is_blank &= not self.numbers
        self.spelling_lost = True

    def add_text(self, cells: pl.Series, lines: pl.Series, reading: Reading) -> None:
        if cells.has_nulls():
            cells, lines = _where(cells.is_not_null(), cells, lines)
        self.is_blank &= cells.is_empty()
        if self.declared == "text" or cells.is_empty():
            return
        if not self.too_many_levels:
            most = max(reading.limits.max_levels, _FEWEST_LEVELS_KEPT)
            self.levels.update(as_text(cells.unique(maintain_order=True).head(2 * most)))
            self.too_many_levels = len(self.levels) > most
        if self.declared == "category":
            return
        for mark in ".,":
            if not cells.is_empty():
                cells, lines = self._take_plain(mark, cells, lines)
        if not cells.is_empty():
            self._add_rest(cells, lines, reading)

    def _take_plain(self, mark: str, cells: pl.Series, lines: pl.Series) -> tuple[pl.Series, pl.Series]:
        """Count plain numbers without the full grammar, which is slow, and return the other cells."""
        plain = plain_numbers(cells, mark).is_not_null()
        if not plain.any():
            return cells, lines
        self.numbers += int(plain.sum())
        self.only_plain_numbers &= mark == "."
        marked = plain & cells.str.contains(mark, literal=True)
        doubtful = marked & cells.str.contains(rf"^[+-]?[1-9][0-9]{{0,2}}[{mark}][0-9]{{3}}$")
        if votes := int((marked & ~doubtful).sum()):
            self.decimal.votes[mark] += votes
        if count := int(doubtful.sum()):
            first, line = (series.head(1) for series in _where(doubtful, cells, lines))
            if (mark == ",") not in self.decimal.doubts:
                self.decimal.add(first, line, number_readings(first))
                count -= 1
            self.decimal.doubtful += count
        return _where(~plain, cells, lines)

    def _add_rest(self, cells: pl.Series, lines: pl.Series, reading: Reading) -> None:
        missing = is_missing(cells, reading.options.missing)
        if missing.any():
            self.marks.update(dict(cells.filter(missing).alias("mark").value_counts().iter_rows()))
            cells, lines = _where(~missing, cells, lines)
        if cells.is_empty():
            return
        self.only_plain_numbers = False
        self.words += len(cells)
        if (shaped := may_be_numbers(cells)).any():
            numbers, places = _where(shaped, cells, lines)
            self.numbers += self._weigh(self.decimal, numbers, places, number_readings(numbers))
        if (shaped := may_be_dates(cells)).any():
            dates, places = _where(shaped, cells, lines)
            readings = date_readings(dates, reading.options.date_order)
            self.dates += self._weigh(self.date_order, dates, places, readings)

    def _weigh(self, evidence: Evidence, cells: pl.Series, lines: pl.Series, readings: pl.DataFrame) -> int:
        """How many of the cells prove not to be words."""
        evidence.add(cells, lines, readings)
        found = pick(readings, None).count()
        self.words -= found
        return found


def _where(mask: pl.Series, cells: pl.Series, lines: pl.Series) -> tuple[pl.Series, pl.Series]:
    return cells.filter(mask), lines.filter(mask)
