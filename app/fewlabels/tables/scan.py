"""The pass over a dataset's file: survey every column and spill the blocks."""

import math

import polars as pl

from fewlabels.tables.blocks import LINE, OpenFile, RawTable, no_rows
from fewlabels.tables.cells import STORED, as_typed, refuse_uncalculated
from fewlabels.tables.layout.dataset_columns import Header
from fewlabels.tables.spill import Spill
from fewlabels.tables.values.numbers import without_missing_codes
from fewlabels.tables.values.survey import Survey


def scan_file(source: RawTable, header: Header, reading: OpenFile) -> tuple[dict[int, Survey], Spill]:
    """Columns that start with plain numbers are parsed as such. If that was wrong, the file is read again."""
    hopeful = {
        at for at, kind in header.declared.items() if kind in (None, "number")
    } - header.censored.keys()
    while True:
        surveys = {at: Survey(kind, at in source.stored_text) for at, kind in header.declared.items()}
        spill = _scan(source, header, surveys, reading, hopeful)
        if not (surprises := _needing_text(surveys, reading) - source.stored_numbers):
            return surveys, spill
        hopeful -= surprises


def _needing_text(surveys: dict[int, Survey], reading: OpenFile) -> set[int]:
    """The columns whose type or decimal mark now turns on a spelling that was not kept."""
    commas = reading.options.decimal is None and any(
        "," in survey.decimal.votes and 2 * survey.numbers > survey.values for survey in surveys.values()
    )
    return {
        at
        for at, survey in surveys.items()
        if survey.spelling_lost
        and (
            (
                survey.declared is None
                and (survey.numbers < survey.values or survey.may_be_long or survey.long_integer)
            )
            or (commas and set(survey.decimal.votes) != {"."})
        )
    }


def _scan(
    source: RawTable, header: Header, surveys: dict[int, Survey], reading: OpenFile, hopeful: set[int]
) -> Spill:
    spill = Spill(reading.scratch)
    numeric: dict[int, str | None] = dict.fromkeys(hopeful & source.stored_numbers)
    for block in source.blocks(numeric):
        reading.limits.check("max_rows", spill.rows + block.height, "The number of rows")
        columns = block.to_dict()
        lines = columns[LINE]
        if source.is_sheet and source.delimiter is None:
            refuse_uncalculated({name: columns[str(at)] for at, name in enumerate(header.names)}, lines)
        for at, survey in surveys.items():
            cells = columns[str(at)]
            if cells.dtype == pl.Float64:
                columns[str(at)] = _add_numbers(survey, cells, reading)
                continue
            survey.add_text(cells, lines, reading)
            if at in hopeful and _can_parse_at_once(survey, source, reading):
                numeric[at] = next(iter(survey.marks), None)
            else:
                numeric.pop(at, None)
        if header.id_at is not None:
            columns[str(header.id_at)] = as_typed(columns[str(header.id_at)])
        spill.append(pl.DataFrame(columns))
    if not spill.rows:
        raise no_rows()
    return spill


def _can_parse_at_once(survey: Survey, source: RawTable, reading: OpenFile) -> bool:
    if (
        source.delimiter is None
        or not (survey.only_plain_numbers and survey.numbers)
        or len(survey.marks) > 1
    ):
        return False
    if reading.options.decimal:
        return reading.options.decimal == "."
    return source.delimiter != ";" or "." in survey.decimal.votes


def _add_numbers(survey: Survey, values: pl.Series, reading: OpenFile) -> pl.Series:
    values = without_missing_codes(values, reading.options)
    values = values if math.isfinite(values.sum()) else values.fill_nan(None)
    survey.add_numbers(values)
    # Converting will name any infinity.
    return values if math.isfinite(values.sum()) else (STORED + values.cast(pl.String)).alias(values.name)
