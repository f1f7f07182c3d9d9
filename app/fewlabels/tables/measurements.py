"""Reading a file of measurements, such as a filled worksheet."""

import json
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

import polars as pl

from fewlabels.tables.blocks import LINE, OpenFile, RawTable, no_rows
from fewlabels.tables.cells import PERCENT, STORED, as_text, as_typed, is_missing, refuse_uncalculated
from fewlabels.tables.columns import name_key
from fewlabels.tables.errors import TableError, lines_named, only_table_errors, quote
from fewlabels.tables.formats.opening import open_source, scratch_beside
from fewlabels.tables.layout.qualifier_columns import result_qualifiers, with_qualifiers
from fewlabels.tables.layout.result_columns import REMARKS, find_roles, names_before_r, value_role
from fewlabels.tables.limits import Limits
from fewlabels.tables.options import ReadOptions
from fewlabels.tables.provenance import Provenance
from fewlabels.tables.values.censored import Censored, read_censored
from fewlabels.tables.values.ids import blank_ids
from fewlabels.tables.values.numbers import choose_decimal
from fewlabels.tables.values.scales import choose_scale, read_amounts
from fewlabels.tables.values.survey import Survey
from fewlabels.tables.writers.escaping import unescape
from fewlabels.tables.writers.worksheet import covariate_header, response_header

Value = float | bool | str | Censored | None

_OF_TOOL = ("annotator", "annotation_id")
_STORED_BOOLEANS = {STORED + "true": True, STORED + "false": False}


@dataclass(frozen=True, slots=True)
class Entry:
    line: int
    row_id: str
    value: Value  # text that is no number is left for the study to judge
    typed: str  # the value's cell as written
    status: str | None = None
    note: str | None = None
    reason: str | None = None
    mode: str | None = None
    corrects: str | None = None
    response: str | None = None  # unless it is the response of `value_names`
    annotator: str | None = None  # as a labeling tool knows them
    annotation: int = 0  # that tool's number, which rises with time


@dataclass(frozen=True)
class MeasurementFile:
    entries: list[Entry]
    value_column: str
    notices: list[str]
    id_column: str
    provenance: Provenance
    # By line, what a column `row_id` holds beside the column `id` that was read.
    row_ids: dict[int, str]
    # Such a tool puts its own numbers under `id`.
    is_from_labeling_tool: bool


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
    if options.value_column is not None:
        value_names = [options.value_column]
        further = [name for name in further if name_key(name) != name_key(options.value_column)]
    with scratch_beside(path) as scratch, only_table_errors():
        reading = OpenFile(options, limits, Path(scratch), [list(id_names), [*value_names, *further]])
        source = open_source(path, reading)
        known = [*id_names, *value_names, *further, *covariates]
        known += [*map(covariate_header, covariates), *map(response_header, [*value_names, *further])]
        names = names_before_r(source.shown_names, known)
        positions = _roles(source, names, reading, id_names, value_names, covariates, further)
        qualifiers = {
            role: result_qualifiers(names, at, positions, covariates, reading)
            for role, at in positions.items()
            if role.startswith("value")
        }
        provenance = Provenance.among(names, list(positions.values()), covariates)
        rival = _rival_ids(names, positions["id"], id_names, covariates)
        keys = list(map(name_key, names))
        has_annotators = all(name_key(name) in keys for name in _OF_TOOL)
        of_tool = {name: keys.index(name_key(name)) for name in _OF_TOOL if has_annotators}
        spare = {at for one in qualifiers.values() for at in one} | {*rival, *of_tool.values()}
        cells = _gather(source, reading, positions, spare, provenance)
        cells = cells.with_columns(
            **{name: pl.col(str(of_tool[name])) if of_tool else pl.lit(None, pl.String) for name in _OF_TOOL}
        )
        refuse_uncalculated({names[at]: cells[role] for role, at in positions.items()}, cells[LINE])
        _check_merged(source, names, positions, reading)
        provenance.add_properties(path)
        id_column, entries = names[positions["id"]], []
        for response in (None, *further):
            if (role := value_role(response)) in positions:
                its, column = cells.with_columns(value=_out_of_list(cells[role])), names[positions[role]]
                candidates = {names[at]: cells[str(at)] for at in qualifiers[role]}
                its = its.with_columns(value=with_qualifiers(its, column, candidates, reading))
                if response is not None:
                    its = its.with_columns(response=pl.lit(response))
                values = _values(its, column, source, reading, positions)
                entries += _entries(its, values, source, id_column)
        entries.sort(key=lambda entry: (entry.annotation, entry.line))
        value_column = names[positions["value"]] if "value" in positions else "value"
        row_ids = {
            line: _text(cell, source)
            for at in rival
            for line, cell in cells.select(LINE, str(at)).drop_nulls().iter_rows()
        }
        is_from_tool = name_key("annotation_id") in keys
        return MeasurementFile(
            entries, value_column, reading.notices, id_column, provenance, row_ids, is_from_tool
        )


def _rival_ids(
    names: Sequence[str], id_at: int, id_names: Sequence[str], covariates: Sequence[str]
) -> list[int]:
    key = name_key("row_id")
    if (
        name_key(names[id_at]) != "id"
        or key not in map(name_key, id_names)
        or key in map(name_key, covariates)
    ):
        return []
    return [at for at, name in enumerate(names) if name_key(name) == key][:1]


def _roles(source: RawTable, names: list[str], reading: OpenFile, *wanted: Sequence[str]) -> dict[str, int]:
    try:
        return find_roles(names, reading, *wanted)
    except TableError:
        # The columns may be in a second table, of which reading on tells.
        deque(islice(source.blocks({}), 2), 0)
        raise


def _check_merged(source: RawTable, names: list[str], positions: dict[str, int], reading: OpenFile) -> None:
    """One value across several rows may be one measurement, and must not pass for several."""
    for role, at in positions.items():
        if at not in source.merged:
            continue
        lines = lines_named(sorted(source.merged[at]))
        if role.startswith("value") and reading.options.fill_merged is None:
            raise TableError(
                "ambiguous_file",
                f"In column {quote(names[at])}, a merged cell reaches down over {lines}. Set "
                "fill_merged=true if each row was measured with that value, "
                "or fill_merged=false if only the first was.",
                fields=["fill_merged"],
            )
        reading.notice(
            f"Merged cells were filled down in {quote(names[at])} ({lines}). "
            "Set fill_merged=false to leave them blank."
        )


def _gather(
    source: RawTable, reading: OpenFile, positions: dict[str, int], spare: set[int], provenance: Provenance
) -> pl.DataFrame:
    """A column for each role, and for each position in `spare`."""
    used = [pl.col(str(at)).alias(role) for role, at in positions.items()]
    absent = [pl.lit(None, pl.String).alias(role) for role in REMARKS if role not in positions]
    blocks, rows = [], 0
    for block in source.blocks({}):
        rows += block.height
        reading.limits.check("max_rows", rows, "The number of rows")
        reading.limits.check("max_measurement_rows", rows, "The number of rows of measurements")
        provenance.add(block)
        # Through Arrow, so that the text of unused columns is let go.
        blocks.append(pl.DataFrame(block.select(LINE, *used, *absent, *map(str, spare)).to_arrow()))
    if not blocks:
        raise no_rows()
    cells = pl.concat(blocks)
    # A blank worksheet comes back from R with NA in every cell that was left to fill.
    if source.is_from_r or (cells["status"] == "NA").any():
        cells = cells.with_columns(pl.col(*(role for role in positions if role != "id")).replace("NA", None))
    cells = cells.filter(pl.any_horizontal(pl.col(*positions).is_not_null()))
    if source.encoding_doubt and any(
        as_typed(cells[role]).str.contains(r"[^\x00-\x7f]").any() for role in positions
    ):
        raise source.encoding_doubt
    return cells


def _values(
    cells: pl.DataFrame, column: str, source: RawTable, reading: OpenFile, positions: dict[str, int]
) -> list[Value]:
    text = cells["value"]
    if reading.options.missing:
        text = text.set(is_missing(text, reading.options.missing).fill_null(False), None)
    survey = Survey("number")
    survey.add_text(text, cells[LINE], reading)
    elsewhere = _marks_elsewhere(source, reading, positions) if survey.decimal.doubts else set()
    if True in survey.decimal.doubts and source.delimiter != ",":
        # A worksheet's covariates keep their points in a spreadsheet where people type decimal commas.
        elsewhere = set() if elsewhere == {"."} else elsewhere
    decimal = choose_decimal(reading, column, survey.decimal, elsewhere, source.delimiter)
    numbers = read_amounts(text, decimal, choose_scale(reading, column, survey.scales))
    others: dict[str, Value] = {**_STORED_BOOLEANS, **read_censored(text, decimal)}
    return [
        number if number is not None or cell is None else others.get(cell, _text(cell, source))
        for number, cell in zip(numbers, text, strict=True)
    ]


def _marks_elsewhere(source: RawTable, reading: OpenFile, positions: dict[str, int]) -> set[str]:
    surveys = {at: Survey("number") for at in range(len(source.names)) if at not in positions.values()}
    for block in source.blocks({}):
        for at, survey in surveys.items():
            survey.add_text(block[str(at)], block[LINE], reading)
    return {
        mark
        for survey in surveys.values()
        if survey.numbers == survey.values
        for mark in survey.decimal.votes
    }


def _text(cell: str, source: RawTable) -> str:
    cell = cell.removeprefix(STORED).removesuffix(PERCENT)
    return unescape(cell) if source.is_sheet else cell


def _entries(cells: pl.DataFrame, values: list[Value], source: RawTable, id_column: str) -> list[Entry]:
    if cells["id"].has_nulls():
        raise blank_ids(cells.filter(pl.col("id").is_null())[LINE], id_column)
    cells = cells.with_columns(
        *(as_text(cells[role]) for role in ("note", "reason")),
        *(_as_keyword(cells[role]) for role in ("status", "mode")),
    )
    entries = []
    numbers = pl.col("annotation_id").str.strip_prefix(STORED).cast(pl.Float64, strict=False)
    numbers = numbers.cast(pl.Int64, strict=False).fill_null(0)
    rows = cells.select(LINE, "id", "value", numbers, *REMARKS, "annotator").iter_rows()
    for (line, row_id, typed, number, *remarks), value in zip(rows, values, strict=True):
        texts = [remark and _text(remark, source) for remark in remarks]
        named: dict[str, Any] = dict(zip((*REMARKS, "annotator"), texts, strict=True))
        entries.append(
            Entry(line, _text(row_id, source), value, _text(typed or "", source), annotation=number, **named)
        )
    return entries


def _as_keyword(cells: pl.Series) -> pl.Series:
    """Spreadsheets and phones turn `failed` into `Failed.`"""
    return cells.str.normalize("NFKC").str.to_lowercase().str.replace(r"(\w)\.$", "${1}")


def _out_of_list(cells: pl.Series) -> pl.Series:
    """Labeling tools write one label as ["a"], none as [] and a number as [{"number": 1}].

    pandas copies the first as ['a']. A list of several stays as it is written, for the study to refuse.
    """
    lists = cells.filter(cells.str.starts_with("[")).unique()
    return cells.replace({cell: _only_item(cell) for cell in lists}) if len(lists) else cells


def _only_item(cell: str) -> str | None:
    try:
        (item,) = json.loads(cell if '"' in cell else cell.replace("'", '"')) or [None]
    except (ValueError, RecursionError):
        return cell
    if isinstance(item, dict) and list(item) in (["number"], ["rating"]):
        (item,) = item.values()
    if isinstance(item, int | float):
        return STORED + json.dumps(item)
    return cell if isinstance(item, list | dict) else item or None
