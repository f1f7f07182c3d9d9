"""What kinds of cells a column holds, gathered over all its rows."""

from collections import Counter
from dataclasses import dataclass, field

import polars as pl

from fewlabels.tables.blocks import OpenFile
from fewlabels.tables.cells import PERCENT, STORED, as_text, is_missing
from fewlabels.tables.columns import ColumnType
from fewlabels.tables.options import ReadOptions
from fewlabels.tables.values.ambiguity import Evidence, pick
from fewlabels.tables.values.censored import may_be_censored, written_limits
from fewlabels.tables.values.dates import date_readings, may_be_dates, short_years
from fewlabels.tables.values.numbers import (
    long_integers,
    may_be_long,
    may_be_numbers,
    number_readings,
    plain_numbers,
    without_missing_codes,
)
from fewlabels.tables.values.scales import Scales, is_duration, without_percent

_FEWEST_LEVELS_KEPT = 100
_MAY_BE_MARKED = r"[0-9<＜≤⩽]|^[NnBbUuLl]"  # a quick way past most words


@dataclass
class Survey:
    """Each cell that is not blank counts as one of: a missing mark, a number, a date, a word."""

    declared: ColumnType | None
    is_stored_text: bool = False  # the format itself calls it text
    is_blank: bool = True
    marks: Counter[str] = field(default_factory=Counter)
    numbers: int = 0
    dates: int = 0
    words: int = 0
    decimal: Evidence = field(default_factory=Evidence)
    date_order: Evidence = field(default_factory=Evidence)
    scales: Scales = field(default_factory=Scales)
    censored: int = 0  # these, like percentages as text and durations, are among the words
    latest_short_year: str = ""  # of the dates that give only two digits of it
    levels: set[str] = field(default_factory=set)  # distinct cells, until there are too many
    too_many_levels: bool = False
    only_plain_numbers: bool = True
    spelling_lost: bool = False  # some cells were seen only as Float64
    may_be_long: bool = False  # and one of those was very large
    long_integer: str | None = None  # the first

    @property
    def values(self) -> int:
        return self.numbers + self.dates + self.words

    @property
    def other_words(self) -> int:
        return self.words - self.censored - self.scales.written - self.scales.durations

    def add_numbers(self, values: pl.Series) -> None:
        self.scales.add_plain(values)
        self.numbers += values.count()
        self.is_blank &= not self.numbers
        self.spelling_lost = True
        self.may_be_long = self.may_be_long or may_be_long(values)

    def add_text(self, cells: pl.Series, lines: pl.Series, reading: OpenFile) -> None:
        if cells.has_nulls():
            cells, lines = _where(cells.is_not_null(), cells, lines)
        self.is_blank &= cells.is_empty()
        if self.declared == "text" and len(self.levels) <= _FEWEST_LEVELS_KEPT:
            self.levels.update(cells.unique().head(_FEWEST_LEVELS_KEPT + 1))  # they may be a qualifier's
        if self.declared == "text" or cells.is_empty():
            return
        if not self.too_many_levels:
            most = max(reading.limits.max_levels, _FEWEST_LEVELS_KEPT)
            self.levels.update(as_text(cells.unique(maintain_order=True).head(2 * most)))
            self.too_many_levels = len(self.levels) > most
        if self.declared == "category":
            return
        self.long_integer = self.long_integer or next(iter(long_integers(cells)), None)
        for mark in ".,":
            if not cells.is_empty():
                cells, lines = self._take_plain(mark, cells, lines, reading.options)
        if not cells.is_empty():
            self._add_rest(cells, lines, reading)

    def _take_plain(
        self, mark: str, cells: pl.Series, lines: pl.Series, options: ReadOptions
    ) -> tuple[pl.Series, pl.Series]:
        """Count plain numbers without the full grammar, which is slow, and return the other cells."""
        values = plain_numbers(cells, mark)
        plain = values.is_not_null()
        if not plain.any():
            return cells, lines
        self.numbers += int(plain.sum())
        self.scales.add_plain(without_missing_codes(values, options))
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

    def _add_rest(self, cells: pl.Series, lines: pl.Series, reading: OpenFile) -> None:
        missing = is_missing(cells, reading.options.missing)
        if missing.any():
            self.marks.update(dict(cells.filter(missing).alias("mark").value_counts().iter_rows()))
            cells, lines = _where(~missing, cells, lines)
        if cells.is_empty():
            return
        self.only_plain_numbers = False
        words, self.words = self.words, self.words + len(cells)
        if (shaped := may_be_numbers(cells)).any():
            numbers, places = _where(shaped, cells, lines)
            readings = number_readings(numbers)
            self.numbers += self._weigh(self.decimal, numbers, places, readings)
            self.scales.add_plain(without_missing_codes(pick(readings, None), reading.options))
        if self.words > words and (shaped := may_be_dates(cells)).any():
            dates, places = _where(shaped, cells, lines)
            readings = date_readings(dates, reading.options.date_order)
            self.dates += self._weigh(self.date_order, dates, places, readings)
            if (short := short_years(dates)).any():
                latest = pick(readings, None).filter(short).drop_nulls().str.slice(0, 4).sort().tail(1)
                self.latest_short_year = max([self.latest_short_year, *latest])
        if self.words > words and (shaped := cells.str.contains(_MAY_BE_MARKED)).any():
            self._add_marked_numbers(*_where(shaped, cells, lines))

    def _add_marked_numbers(self, cells: pl.Series, lines: pl.Series) -> None:
        """Percentages, durations and limits."""
        scales = self.scales
        if (marked := cells.str.ends_with("%") | cells.str.ends_with(PERCENT)).any():
            percents, places = _where(marked, cells, lines)
            readings = number_readings(without_percent(percents))
            self.decimal.add(percents, places, readings)
            percents, places = _where(pick(readings, None).is_not_null(), percents, places)
            shown = int(percents.str.ends_with(PERCENT).sum())
            scales.shown, scales.written = scales.shown + shown, scales.written + len(percents) - shown
            self.numbers, self.words = self.numbers + shown, self.words - shown
            scales.add_example(percents, places)
        if (marked := is_duration(cells)).any():
            scales.durations += int(marked.sum())
            scales.timed += int((marked & cells.str.starts_with(STORED)).sum())
            scales.add_example(*_where(marked, cells, lines))
        if (marked := may_be_censored(cells)).any():
            limits, places = _where(marked, cells, lines)
            self.censored += len(limits)
            self.decimal.add(limits, places, number_readings(written_limits(limits)))

    def _weigh(self, evidence: Evidence, cells: pl.Series, lines: pl.Series, readings: pl.DataFrame) -> int:
        """How many of the cells prove not to be words."""
        evidence.add(cells, lines, readings)
        found = pick(readings, None).count()
        self.words -= found
        return found


def _where(mask: pl.Series, cells: pl.Series, lines: pl.Series) -> tuple[pl.Series, pl.Series]:
    return cells.filter(mask), lines.filter(mask)
