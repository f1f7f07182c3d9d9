"""Reading a file as a dataset."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

import polars as pl
import pyarrow as pa

from fewlabels.tables.blocks import LINE, Reading, Source
from fewlabels.tables.censored_columns import CensoredColumns
from fewlabels.tables.chunks import chunk_schema, cut_into_chunks
from fewlabels.tables.columns import Column
from fewlabels.tables.errors import Fault, TableError, listing, only_table_errors, quote
from fewlabels.tables.formats.opening import open_source, scratch_beside
from fewlabels.tables.layout.dataset_columns import ID_NAMES, Header, mismatch, read_header
from fewlabels.tables.layout.likely_ids import likely_id
from fewlabels.tables.limits import Limits
from fewlabels.tables.options import ReadOptions
from fewlabels.tables.scan import Scan, scan_file
from fewlabels.tables.spill import Spill
from fewlabels.tables.values.column_types import Plan, plan_columns
from fewlabels.tables.values.convert import Converter
from fewlabels.tables.values.ids import IdCheck

_TOTAL = re.compile(r"(?i)((grand )?totals?|sum|summe|gesamt|somme|totale|totaal|mean|average|mittelwert):?")


@dataclass(frozen=True)
class DatasetFile:
    """A file that has passed every check."""

    id_column: str | None
    columns: list[Column]
    rows: int
    notices: list[str]
    _spill: Spill = field(repr=False)
    _keys: list[str] = field(repr=False)  # in the spill: of the ids, if any, then of `columns`
    _first_number: int = field(repr=False)

    def chunks(self, *, last_time: bool = False) -> Iterator[pa.Table]:
        """The `last_time`, their room on disk is given back as they are read."""
        return cut_into_chunks(self._blocks(last_time))

    def _blocks(self, last_time: bool) -> Iterator[pa.Table]:
        schema, number = chunk_schema(self.columns), self._first_number
        for block in range(self._spill.blocks):
            spilled = self._spill.columns(block)
            if last_time:
                self._spill.remove(block)
            arrays = [spilled[key] for key in self._keys]
            if self.id_column is None:
                arrays.insert(0, pa.arange(number, number + len(spilled[LINE])))
                number += len(spilled[LINE])
            yield pa.table(
                [array.cast(kind) for array, kind in zip(arrays, schema.types, strict=True)], schema=schema
            )


@contextmanager
def read_dataset(
    path: Path,
    options: ReadOptions,
    limits: Limits,
    *,
    like: Sequence[Column] | None = None,
    first_number: int = 1,
) -> Iterator[DatasetFile]:
    """Check the whole file on entering; its chunks can be read until leaving.

    With `like`, the file must have those columns and fit their types. Rows without an id column are
    numbered from `first_number`.
    """
    known = [options.id_column] if options.id_column else [*ID_NAMES, *(column.name for column in like or ())]
    with scratch_beside(path) as scratch:
        with only_table_errors():
            dataset = _read(path, Reading(options, limits, Path(scratch), [known]), like, first_number)
            likely = [column.name for column in dataset.columns if column.likely_id]
            if likely and options.guess_id:
                reading = Reading(replace(options, id_column=likely[0]), limits, Path(scratch), [known])
                reading.notice(
                    f"Column {quote(likely[0])} was taken for the ids. Set id_column to change that."
                )
                dataset = _read(path, reading, like, first_number)
        yield dataset


def _read(path: Path, reading: Reading, like: Sequence[Column] | None, first_number: int) -> DatasetFile:
    source = open_source(path, reading)
    if source.encoding_doubt:
        raise source.encoding_doubt
    header = read_header(source, reading, like)
    scan = scan_file(source, header, reading)
    _settle_unnamed(scan, header, reading, is_appended=like is not None)
    plans = plan_columns(header.names, scan.surveys, source.delimiter, reading, header.known)
    censored = CensoredColumns(header, scan.surveys, plans, reading)
    _convert(scan, header, plans, censored, Converter(reading.options, types_are_fixed=like is not None))
    _refuse_totals(scan, plans, reading)
    _notice_merged(source, header, reading)
    likely = _notice_numbering(scan, plans, reading) if header.id_at is None and like is None else None
    columns: dict[str, Column] = {}
    for at, plan in plans.items():
        columns |= censored.made_of(
            at, Column(plan.name, plan.type, scan.missing[at], at == likely, plan.percent)
        )
    return DatasetFile(
        id_column=None if header.id_at is None else header.names[header.id_at],
        columns=list(columns.values()),
        rows=scan.rows,
        notices=reading.notices,
        _spill=scan.spill,
        _keys=[str(header.id_at)] * (header.id_at is not None) + list(columns),
        _first_number=first_number,
    )


def _notice_merged(source: Source, header: Header, reading: Reading) -> None:
    if source.merged:
        names = listing([header.names[at] for at in sorted(source.merged)])
        reading.notice(
            f"Merged cells were filled down in {names}. Set fill_merged=false to leave them blank."
        )


def _notice_numbering(scan: Scan, plans: dict[int, Plan], reading: Reading) -> int | None:
    likely = likely_id(plans, {at for at in plans if not scan.missing[at]}, scan.spill)
    remedy = "Set id_column to name them by a column."
    if likely is not None:
        name = plans[likely].name
        remedy = f"Column {quote(name)} looks like their ids: set id_column={name} to use it."
    reading.notice(f"The rows were numbered from 1, as no column is called id. {remedy}")
    return likely


def _settle_unnamed(scan: Scan, header: Header, reading: Reading, *, is_appended: bool) -> None:
    """Drop the columns that have neither a name nor cells, and report those with cells."""
    kept = []
    for at in sorted(header.unnamed & scan.surveys.keys()):
        if scan.surveys[at].is_blank:
            del scan.surveys[at]
        else:
            kept.append(header.names[at])
    if kept and is_appended:
        raise mismatch([], kept)
    if kept and len(header.unnamed) < len(header.names):
        reading.notice(f"Columns without a name are called {listing(kept)}.")
    if header.has_row_labels and 0 in scan.surveys:
        reading.notice(
            "The first column was taken for row labels, as R and pandas write them, and read as text. "
            "Set id_column=column_1 or types=column_1:number to use it."
        )


def _convert(
    scan: Scan, header: Header, plans: dict[int, Plan], censored: CensoredColumns, converter: Converter
) -> None:
    ids = None if header.id_at is None else IdCheck(header.names[header.id_at])
    for number in range(scan.spill.blocks):
        columns = scan.spill.text(number).to_dict()
        if ids:
            ids.add(columns[str(header.id_at)], columns[LINE])
        pending = [at for at in plans if str(at) in columns and at not in censored.rules]
        if censored.rules:
            columns |= censored.convert(scan.spill.columns(number), converter)
        for at in censored.rules:
            scan.missing[at] += columns[str(at)].null_count()
        for at in pending:
            values = columns[str(at)] = converter.convert(columns[str(at)], columns[LINE], plans[at])
            scan.missing[at] += values.null_count()
            if plans[at].type == "number":
                scan.sums[at] = scan.sums.get(at, 0.0) + float(values.sum())
        if pending or censored.rules:
            scan.spill.replace_text(number, pl.DataFrame(columns))
    converter.check()
    if ids:
        blocks = map(scan.spill.text, range(scan.spill.blocks))
        ids.finish((block[str(header.id_at)], block[LINE]) for block in blocks)


def _refuse_totals(scan: Scan, plans: dict[int, Plan], reading: Reading) -> None:
    """A last row that is labelled as a total, and is one, would pass for the most informative candidate."""
    label = next(
        (cell for cell in scan.last_row.row(0) if isinstance(cell, str) and _TOTAL.fullmatch(cell)), None
    )
    if label is None or scan.rows < 3 or scan.last_row[LINE][0] in reading.options.keep_lines:
        return
    columns = scan.spill.columns(scan.spill.blocks - 1)
    for at, total in scan.sums.items():
        if plans[at].censored:
            continue
        last, others = columns[str(at)][-1].as_py(), max(scan.rows - scan.missing[at] - 1, 1)
        if last and any(math.isclose(last, (total - last) / count, rel_tol=1e-3) for count in (1, others)):
            line, message = scan.last_row[LINE][0], "the row sums up the rows above it"
            raise TableError(
                "invalid_table",
                f"Line {line} ({quote(label)}): {message}. Delete this totals row, "
                f"or set skip_lines={line} to leave it out, or keep_lines={line} to keep it.",
                [Fault(line, plans[at].name, label, message)],
            )
