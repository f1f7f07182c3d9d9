"""The types that the surveys point to, and turning a file's blocks into them."""

from collections import Counter
from collections.abc import Mapping

import polars as pl

from fewlabels.tables.blocks import LINE, OpenFile, RawTable
from fewlabels.tables.censored_columns import CensoredColumns
from fewlabels.tables.columns import Column
from fewlabels.tables.errors import listing
from fewlabels.tables.layout.dataset_columns import Header, mismatch
from fewlabels.tables.spill import Spill
from fewlabels.tables.values.column_types import plan_columns
from fewlabels.tables.values.convert import Converter
from fewlabels.tables.values.ids import IdCheck
from fewlabels.tables.values.survey import Survey


class Conversion:
    def __init__(
        self,
        source: RawTable,
        header: Header,
        surveys: Mapping[int, Survey],
        reading: OpenFile,
        *,
        is_appended: bool,
    ) -> None:
        """Raises if the surveys leave a type in doubt. What it settles, it tells the `reading`."""
        surveys = _without_empty_unnamed(surveys, header, reading, is_appended)
        self.plans = plan_columns(header.names, surveys, source.delimiter, reading, header.known)
        self.censored = CensoredColumns(header, surveys, self.plans, reading)
        self.converter = Converter(reading.options, types_are_fixed=is_appended)
        self.id_key = None if header.id_at is None else str(header.id_at)
        # Of the cells that came as text.
        self.missing: Counter[int] = Counter()
        self.sums: dict[int, float] = {}
        self._ids = None if header.id_at is None else IdCheck(header.names[header.id_at])

    def _convert(self, block: pl.DataFrame) -> dict[str, pl.Series]:
        """The columns that this changes. Censored ones are left to `convert_spilled`."""
        columns, converted = block.to_dict(), {}
        if self._ids:
            self._ids.add(columns[str(self.id_key)], columns[LINE])
        for at, plan in self.plans.items():
            cells = columns.get(str(at))
            if cells is not None and cells.dtype == pl.String and at not in self.censored.rules:
                values = converted[str(at)] = self.converter.convert(cells, columns[LINE], plan)
                self.missing[at] += values.null_count()
                if plan.type == "number":
                    self.sums[at] = self.sums.get(at, 0.0) + float(values.sum())
        return converted

    def convert_spilled(self, spill: Spill, reading: OpenFile) -> None:
        for number in range(spill.blocks):
            text = spill.text(number)
            changed = (
                self.censored.convert(spill.columns(number), self.converter) if self.censored.rules else {}
            )
            self.missing.update({at: changed[str(at)].null_count() for at in self.censored.rules})
            if changed := changed | self._convert(text):
                spill.replace_text(number, pl.DataFrame(text.to_dict() | changed))
        self.converter.check()
        if self._ids:
            blocks = map(spill.text, range(spill.blocks))
            self._ids.finish((block[str(self.id_key)], block[LINE]) for block in blocks)
            if self._ids.rounding:
                reading.notice(self._ids.rounding)

    def columns(self, missing: Counter[int], likely_id: int | None = None) -> dict[str, Column]:
        """By their keys in a block."""
        columns: dict[str, Column] = {}
        for at, plan in self.plans.items():
            column = Column(plan.name, plan.type, missing[at], at == likely_id, plan.percent)
            columns |= self.censored.made_of(at, column)
        return columns


def _without_empty_unnamed(
    surveys: Mapping[int, Survey], header: Header, reading: OpenFile, is_appended: bool
) -> dict[int, Survey]:
    """Drop the columns that have neither a name nor cells, and report those with cells."""
    left = {at: survey for at, survey in surveys.items() if not (at in header.unnamed and survey.is_blank)}
    kept = [header.names[at] for at in sorted(header.unnamed & left.keys())]
    if kept and is_appended:
        raise mismatch([], kept)
    if kept and len(header.unnamed) < len(header.names):
        reading.notice(f"Columns without a name are called {listing(kept)}.")
    if header.has_row_labels and 0 in left:
        reading.notice(
            "The first column was taken for row labels, as R and pandas write them, and read as text. "
            "Set id_column=column_1 or types=column_1:number to use it."
        )
    return left
