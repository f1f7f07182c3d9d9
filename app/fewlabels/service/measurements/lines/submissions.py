"""Measurements as they arrive: from JSON, from a file, or from a dataset's column."""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Literal, NamedTuple

import pyarrow.compute as pc

from fewlabels.chunks.chunk import OpenChunk
from fewlabels.pool.pool import Pool
from fewlabels.schemas.measurements import MeasurementOptions, NewMeasurement, NewMeasurements
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal, check_limit
from fewlabels.service.datasets.files import ReceivedFile, read_limits, read_options
from fewlabels.service.measurements.lines.file_ids import goes_by_row_id, ids_by_key, ids_with_line_breaks
from fewlabels.service.records.datasets import Layout, layout_of, match_column, source_of
from fewlabels.service.records.studies import StoredStudy
from fewlabels.service.rows.locating import listing
from fewlabels.service.sight.sight import sight_of
from fewlabels.tables import ROW_ID, Censored, Column, MeasurementFile, parse_censored, read_measurements
from fewlabels.tables.columns import name_key
from fewlabels.tables.provenance import Provenance
from fewlabels.tables.writers.label_studio import RESERVED

Origin = Literal["json", "file", "column"]
FOR_JSON_TOO = {"dry_run", "mode", "reason", "force", "recorded_by", "response"}


class Line(NamedTuple):
    """One measurement, not yet checked. `typed` is the value as it was written."""

    number: int
    row_id: str
    value: float | bool | str | Censored | None
    typed: str
    status: str | None = None
    note: str | None = None
    mode: str | None = None
    reason: str | None = None
    corrects: str | None = None
    response: str | None = None
    # Who gave it in a labeling tool, if it is to be recorded under their name.
    annotator: str | None = None


@dataclass(frozen=True)
class Submission:
    lines: list[Line]
    origin: Origin
    value_column: str = "value"
    notices: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    # What the history calls it.
    source: str | None = None
    provenance: Provenance = field(default_factory=Provenance)
    # Whether its ids were looked up from another column, and so are exact.
    by_other_key: bool = False


def from_json(request: NewMeasurements, options: MeasurementOptions) -> Submission:
    if unused := options.model_dump(exclude_defaults=True, exclude=FOR_JSON_TOO):
        raise Refusal("invalid_request", f"The parameter {next(iter(unused))} is for files. Leave it out.")
    return Submission([_line(*one) for one in enumerate(request.measurements, start=1)], "json")


def _line(number: int, measurement: NewMeasurement) -> Line:
    fields = dict(vars(measurement))
    limits = Censored(fields.pop("below"), fields.pop("above"))
    fields["value"] = measurement.value if limits.lacks_limit else limits
    return Line(number, typed=as_text(fields["value"]), **fields)


def from_file(
    context: Context,
    caller: Caller,
    study: StoredStudy,
    pool: Pool,
    file: ReceivedFile,
    options: MeasurementOptions,
) -> Submission:
    layout, response = layout_of(context, study), study.response.name
    limits, is_wide = read_limits(context), study.has_several and options.value_column is None
    read_sheet = partial(
        read_measurements,
        file.path,
        read_options(options),
        limits,
        value_names=["value", response],
        covariates=[column.name for column in layout.columns if column.name not in study.response_names],
        further=[name for name in study.response_names if is_wide and name_key(name) != "value"],
    )
    dataset = source_of(context, study.dataset_id, pool.dataset_rows)
    sheet = read_sheet(id_names=[name for name in (layout.id_column, "row_id", "id") if name])
    if is_of_tasks := sheet.is_from_labeling_tool and bool(sheet.provenance.stamps) and not options.id_column:
        # A column that bears one of the tool's own names went out under another.
        reserved = set(map(name_key, RESERVED))
        kept = [name for name in read_sheet.keywords["covariates"] if name_key(name) not in reserved]
        sheet = read_sheet(id_names=["row_id"], covariates=kept)
    elif goes_by_row_id(dataset, sheet):
        sheet = read_sheet(id_names=["row_id"])
        sheet.notices.append("Rows were found by 'row_id', as the file's 'id' is not the dataset's.")
    _require_one_column(sheet, response)
    entries, notices, doubts = sheet.entries, list(sheet.notices), []
    read = {entry.response or response for entry in entries}
    if (
        is_wide
        and sheet.provenance.stamps
        and (absent := [name for name in study.response_names if name not in read])
    ):
        # A heading that was reworded would otherwise lose its results without a word.
        notices.append(f"Nothing was read for {', '.join(absent)}: the worksheet has no column of that name.")
    likely = [column.name for column in layout.columns if column.likely_id]
    if key := None if is_of_tasks else _other_key(layout, sheet):
        sight_of(context, caller, study).require_columns([key.name])
        row_ids = ids_by_key(dataset, key, entries)
        entries = [replace(one, row_id=row_ids[one.row_id]) for one in entries if one.row_id in row_ids]
        notices.append(f"Rows were found by their {key.name}, which is not the dataset's id.")
    elif layout.id_column is None and name_key(sheet.id_column) not in map(name_key, ("row_id", "id")):
        doubts.append(
            f"The dataset has no column {sheet.id_column!r} and no ids of its own, so that column was read "
            "as row numbers: 1 is the dataset's first row."
        )
    elif likely and likely[0] not in sheet.provenance.shown and name_key(sheet.id_column) == "id":
        doubts.append(
            f"The ids were read as row numbers: 1 is the dataset's first row. If they are the dataset's "
            f"{likely[0]}, give the file's column that name."
        )
    elif spelled := ids_with_line_breaks(dataset, (entry.row_id for entry in entries)):
        entries = [replace(one, row_id=spelled.get(one.row_id, one.row_id)) for one in entries]
    lines = [Line(entry.line, *(getattr(entry, name) for name in Line._fields[1:])) for entry in entries]
    if sheet.provenance.is_export:
        lines = [
            line._replace(status=None) if line.status in ("excluded", "unused") else line for line in lines
        ]
    source = f"the file {file.name}" if file.name else "a file"
    answered = {entry.annotation for entry in entries if entry.value is not None or entry.status}
    if empty := [entry.row_id for entry in entries if entry.annotation and entry.annotation not in answered]:
        doubts.append(
            listing(
                f"These rows have an annotation with nothing under {sheet.value_column!r}",
                [*dict.fromkeys(empty)],
            )
        )
    if any(line.annotator for line in lines):
        lines = _with_annotators(caller, lines)
        source += f", sent by {caller.named(options.recorded_by).name}"
    return Submission(lines, "file", sheet.value_column, notices, doubts, source, sheet.provenance, bool(key))


def _with_annotators(caller: Caller, lines: list[Line]) -> list[Line]:
    """Anyone but a lead records under their own name, or they could make up a second reader."""
    if caller.has_role("admin"):
        return [line._replace(annotator=_annotator(line)) for line in lines]
    given = {(line.row_id, line.response, line.annotator) for line in lines if line.value is not None}
    if len(given) > len({one[:2] for one in given}):
        raise Refusal(
            "forbidden",
            "Nothing was stored. The file has annotations of one row by several people, and only an admin "
            "may record those. Give it to the study's lead.",
        )
    return [line._replace(annotator=None) for line in lines]


def _annotator(line: Line) -> str | None:
    if line.value is None or not line.annotator:
        return None
    # pandas makes 1.0 of the user 1.
    name = line.annotator.removesuffix(".0")
    return f"Label Studio user {name}" if name.isdecimal() else name[:200]


def _require_one_column(sheet: MeasurementFile, response: str) -> None:
    places = {(entry.line, entry.response) for entry in sheet.entries}
    if any((line, None) in places for line, named in places if named == response):
        raise Refusal(
            "invalid_table",
            f"The columns {sheet.value_column!r} and {response!r} would both be read as {response}. "
            "Delete one of them, or say which response the first holds.",
            fields=["response"],
        )


def _other_key(layout: Layout, sheet: MeasurementFile) -> Column | None:
    """The dataset's column by which the file names its rows, unless that is the id."""
    if sheet.id_column == layout.id_column:
        return None
    alike = [column for column in layout.columns if name_key(column.name) == name_key(sheet.id_column)]
    exact = [column for column in alike if column.name == sheet.id_column]
    if not exact and name_key(sheet.id_column) == name_key(layout.id_column or ""):
        return None
    # An export has both, where a covariate is called row_id.
    return next((column for column in exact or alike if column.name not in sheet.provenance.shown), None)


def from_column(context: Context, study: StoredStudy, pool: Pool, name: str | None) -> Submission:
    columns = layout_of(context, study).columns
    name = match_column(name or study.response.name, columns)
    if name not in [column.name for column in columns]:
        raise Refusal(
            "invalid_request", f"The dataset has no column {name!r}. Name another column.", fields=["column"]
        )
    if name in pool.used_columns:
        raise Refusal("invalid_request", f"The model uses {name!r}, so it cannot be the response too.")
    column = next(column for column in columns if column.name == name)
    if column.substitute:
        remedy = f"Import {column.source!r}." if column.source else "Send the readings as a file."
        raise Refusal("invalid_request", f"Some numbers of {name!r} only stand in for limits. {remedy}")
    if made := [one.name for one in columns if one.source == name and one.name in pool.used_columns]:
        raise Refusal("invalid_request", f"The model uses {made[0]!r}, so {name!r} cannot be the response.")
    lines: list[Line] = []
    outside = 0
    source = source_of(context, study.dataset_id, pool.dataset_rows)
    for found, skipped in source.scan(partial(_known_responses, pool, column)):
        lines += found
        outside += skipped
        check_limit("measurements", len(lines), context.settings.max_measurement_rows, "max_measurement_rows")
    notices = [f"Responses of rows outside the pool were not imported: {outside:,}."] if outside else []
    response, doubts = study.response.name, []
    if name != response and response in [column.name for column in columns]:
        doubts.append(f"The study measures {response!r}, but these values are from the column {name!r}.")
    return Submission(lines, "column", name, notices, doubts, f"the column {name}")


def _known_responses(pool: Pool, column: Column, chunk: OpenChunk) -> tuple[list[Line], int]:
    name = column.name
    offsets = pc.indices_nonzero(chunk.column(name).is_valid())
    table = chunk.table.take(offsets)
    cells = zip(offsets.to_pylist(), table[ROW_ID].to_pylist(), table[name].to_pylist(), strict=True)
    lines = [
        Line(chunk.start + offset + 1, row_id, _reading(value) if column.censored else value, as_text(value))
        for (offset, row_id, value), eligible in zip(cells, pool.encode(table).eligible, strict=True)
        if eligible
    ]
    return lines, table.num_rows - len(lines)


def _reading(text: str) -> float | Censored:
    return parse_censored(text, ".") or float(text)


def as_text(value: Any) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return "" if value is None else str(value)
