"""Reading a file of measurements, such as a filled worksheet."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from fewlabels.tables.blocks import LINE, Reading, Source, no_rows
from fewlabels.tables.errors import only_table_errors
from fewlabels.tables.formats.opening import filled_blocks, open_source, scratch_beside
from fewlabels.tables.layout.result_columns import REMARKS, find_roles, value_role
from fewlabels.tables.limits import Limits
from fewlabels.tables.options import ReadOptions
from fewlabels.tables.provenance import Provenance
from fewlabels.tables.values.cells import STORED, as_text, as_typed, is_missing
from fewlabels.tables.values.ids import blank_ids
from fewlabels.tables.values.numbers import choose_decimal, read_numbers
from fewlabels.tables.values.survey import Survey
from fewlabels.tables.writers.escaping import unescape

_STORED_BOOLEANS = {STORED + "true": True, STORED + "false": False}


@dataclass(frozen=True, slots=True)
class Entry:
    line: int
    row_id: str
    value: float | bool | str | None  # text that is no number is left for the study to judge
    typed: str  # the value's cell as written
    status: str | None = None
    note: str | None = None
    reason: str | None = None
    mode: str | None = None
    corrects: str | None = None
    response: str | None = None  # unless it is the response of `value_names`


@dataclass(frozen=True)
class MeasurementFile:
    entries: list[Entry]
    value_column: str
    notices: list[str]
    id_column: str
    provenance: Provenance


def read_measurements(
    path: Path,
    options: ReadOptions,
    limits: Limits,
    *,
    id_names: Sequence[str],
    value_names: Sequence[str],
    covariates: Sequence[str],
    further: Sequence[str] = (),
) -> MeasurementFile:
    """`id_names` and `value_names` are candidates in order of preference. Other columns are not judged.

    A line gives one entry more for each of the `further` responses that has a column.
    """
    if options.id_column is not None:
        id_names = [options.id_column]
    with scratch_beside(path) as scratch, only_table_errors():
        reading = Reading(options, limits, Path(scratch), [list(id_names), [*value_names, *further]])
        source = open_source(path, reading)
        names = source.shown_names
        positions = find_roles(names, reading, id_names, value_names, covariates, further)
        provenance = Provenance.among(names, list(positions.values()), covariates)
        cells = _gather(source, reading, positions, provenance)
        provenance.add_properties(path)
        id_column, entries = names[positions["id"]], []
        for response in (None, *further):
            if (role := value_role(response)) in positions:
                its = cells.with_columns(value=pl.col(role))
                if response is not None:
                    its = its.with_columns(response=pl.lit(response))
                values = _values(its, names[positions[role]], source, reading, positions)
                entries += _entries(its, values, source, id_column)
        entries.sort(key=lambda entry: entry.line)
        value_column = names[positions["value"]] if "value" in positions else "value"
        return MeasurementFile(entries, value_column, reading.notices, id_column, provenance)


def _gather(
    source: Source, reading: Reading, positions: dict[str, int], provenance: Provenance
) -> pl.DataFrame:
    used = [pl.col(str(at)).alias(role) for role, at in positions.items()]
    absent = [pl.lit(None, pl.String).alias(role) for role in REMARKS if role not in positions]
    blocks, rows = [], 0
    for block in filled_blocks(source, {}):
        rows += block.height
        reading.limits.check("max_rows", rows, "The number of rows")
        reading.limits.check("max_measurement_rows", rows, "The number of rows of measurements")
        provenance.add(block)
        # Through Arrow, so that the text of unused columns is let go.
        blocks.append(pl.DataFrame(block.select(LINE, *used, *absent).to_arrow()))
    if not blocks:
        raise no_rows()
    cells = pl.concat(blocks).filter(pl.any_horizontal(pl.exclude(LINE).is_not_null()))
    if source.encoding_doubt and any(
        as_typed(cells[role]).str.contains(r"[^\x00-\x7f]").any() for role in positions
    ):
        raise source.encoding_doubt
    return cells


def _values(
    cells: pl.DataFrame, column: str, source: Source, reading: Reading, positions: dict[str, int]
) -> list[float | bool | str | None]:
    text = cells["value"]
    if reading.options.missing:
        text = text.set(is_missing(text, reading.options.missing).fill_null(False), None)
    survey = Survey("number")
    survey.add_text(text, cells[LINE], reading)
    elsewhere = _marks_elsewhere(source, reading, positions) if survey.decimal.doubts else set()
    if True in survey.decimal.doubts and source.delimiter != ",":
        # A worksheet's covariates keep their points in a spreadsheet where people type decimal commas.
        elsewhere = set() if elsewhere == {"."} else elsewhere
    numbers = read_numbers(text, choose_decimal(reading, column, survey.decimal, elsewhere, source.delimiter))
    return [
        number if number is not None or cell is None else _STORED_BOOLEANS.get(cell, _text(cell, source))
        for number, cell in zip(numbers, text, strict=True)
    ]


def _marks_elsewhere(source: Source, reading: Reading, positions: dict[str, int]) -> set[str]:
    surveys = {at: Survey("number") for at in range(len(source.names)) if at not in positions.values()}
    for block in filled_blocks(source, {}):
        for at, survey in surveys.items():
            survey.add_text(block[str(at)], block[LINE], reading)
    return {
        mark
        for survey in surveys.values()
        if survey.numbers == survey.values
        for mark in survey.decimal.votes
    }


def _text(cell: str, source: Source) -> str:
    return unescape(cell.removeprefix(STORED)) if source.is_sheet else cell.removeprefix(STORED)


def _entries(
    cells: pl.DataFrame, values: list[float | bool | str | None], source: Source, id_column: str
) -> list[Entry]:
    if cells["id"].has_nulls():
        raise blank_ids(cells.filter(pl.col("id").is_null())[LINE], id_column)
    cells = cells.with_columns(
        *(as_text(cells[role]) for role in ("note", "reason")),
        *(_as_keyword(cells[role]) for role in ("status", "mode")),
    )
    entries = []
    rows = cells.select(LINE, "id", "value", *REMARKS).iter_rows()
    for (line, row_id, typed, *remarks), value in zip(rows, values, strict=True):
        texts = [remark and _text(remark, source) for remark in remarks]
        entries.append(Entry(line, _text(row_id, source), value, _text(typed or "", source), *texts))
    return entries


def _as_keyword(cells: pl.Series) -> pl.Series:
    """Spreadsheets and phones turn `failed` into `Failed.`"""
    return cells.str.normalize("NFKC").str.to_lowercase().str.replace(r"(\w)\.$", "${1}")
