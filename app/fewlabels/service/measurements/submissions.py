"""Measurements as they arrive: from JSON, from a file, or from a dataset's column."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any, Literal, NamedTuple

import pyarrow.compute as pc

from fewlabels.chunks.chunk import OpenChunk
from fewlabels.pool.pool import Pool
from fewlabels.schemas.measurements import MeasurementOptions, NewMeasurements
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal, check_limit
from fewlabels.service.base.lookup import Record
from fewlabels.service.datasets.received_files import ReceivedFile, read_limits, read_options
from fewlabels.service.datasets.sources import source_of
from fewlabels.service.studies.models import match_column
from fewlabels.service.studies.touched_rows import layout_of
from fewlabels.tables import ROW_ID, read_measurements

Origin = Literal["json", "file", "column"]


class Line(NamedTuple):
    """One measurement, not yet checked. `typed` is the value as it was written."""

    number: int
    row_id: str
    value: float | bool | str | None
    typed: str
    status: str | None = None
    note: str | None = None
    mode: str | None = None
    reason: str | None = None
    corrects: str | None = None


@dataclass(frozen=True)
class Submission:
    lines: list[Line]
    origin: Origin
    value_column: str = "value"
    notices: list[str] = field(default_factory=list)


def from_json(request: NewMeasurements, options: MeasurementOptions) -> Submission:
    if unused := options.model_dump(exclude_defaults=True, exclude={"dry_run", "mode", "reason"}):
        raise Refusal("invalid_request", f"The parameter {next(iter(unused))} is for files. Leave it out.")
    lines = [
        Line(number, typed=_typed(measurement.value), **vars(measurement))
        for number, measurement in enumerate(request.measurements, start=1)
    ]
    return Submission(lines, "json")


def from_file(context: Context, study: Record, file: ReceivedFile, options: MeasurementOptions) -> Submission:
    layout, response = layout_of(context, study), study.definition["response"]
    limits = read_limits(context)
    sheet = read_measurements(
        file.path,
        read_options(options),
        limits,
        id_names=[name for name in (layout.id_column, "row_id", "id") if name],
        value_names=["value", response],
        covariates=[column.name for column in layout.columns if column.name != response],
    )
    lines = [
        Line(entry.line, *(getattr(entry, name) for name in Line._fields[1:])) for entry in sheet.entries
    ]
    return Submission(lines, "file", sheet.value_column, list(sheet.notices))


def from_column(context: Context, study: Record, pool: Pool, name: str | None) -> Submission:
    columns = layout_of(context, study).columns
    name = match_column(name or study.definition["response"], columns)
    if name not in [column.name for column in columns]:
        raise Refusal("invalid_request", f"The dataset has no column {name!r}. Name one with `column`.")
    if name in pool.used_columns:
        raise Refusal("invalid_request", f"The model uses {name!r}, so it cannot be the response too.")
    lines: list[Line] = []
    outside = 0
    source = source_of(context, study.dataset_id, pool.dataset_rows)
    for found, skipped in source.scan(partial(_known_responses, pool, name)):
        lines += found
        outside += skipped
        check_limit("measurements", len(lines), context.settings.max_measurement_rows, "max_measurement_rows")
    notices = [f"Responses of rows outside the pool were not imported: {outside:,}."] if outside else []
    return Submission(lines, "column", name, notices)


def _known_responses(pool: Pool, name: str, chunk: OpenChunk) -> tuple[list[Line], int]:
    offsets = pc.indices_nonzero(chunk.table[name].is_valid())
    table = chunk.table.take(offsets)
    cells = zip(offsets.to_pylist(), table[ROW_ID].to_pylist(), table[name].to_pylist(), strict=True)
    lines = [
        Line(chunk.start + offset + 1, row_id, value, _typed(value))
        for (offset, row_id, value), eligible in zip(cells, pool.encode(table).eligible, strict=True)
        if eligible
    ]
    return lines, table.num_rows - len(lines)


def _typed(value: Any) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return "" if value is None else str(value)
