"""Reading a file as a dataset."""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

import pyarrow as pa

from fewlabels.tables.blocks import LINE, OpenFile, RawTable
from fewlabels.tables.chunks import cut_chunks
from fewlabels.tables.columns import LONGEST_NAME, Column, too_long
from fewlabels.tables.conversion import Conversion
from fewlabels.tables.errors import Fault, TableError, listing, only_table_errors, quote
from fewlabels.tables.formats.opening import open_source, scratch_beside
from fewlabels.tables.layout.dataset_columns import ID_NAMES, Header, read_header
from fewlabels.tables.layout.likely_ids import likely_id
from fewlabels.tables.limits import Limits
from fewlabels.tables.options import ReadOptions
from fewlabels.tables.scan import Scan, scan_file
from fewlabels.tables.spill import Spill
from fewlabels.tables.values.column_types import ColumnPlan

_TOTAL = re.compile(r"(?i)((grand )?totals?|sum|summe|gesamt|somme|totale|totaal|mean|average|mittelwert):?")


@dataclass(frozen=True)
class DatasetFile:
    """A file that has passed every check."""

    id_column: str | None
    columns: list[Column]
    rows: int
    notices: list[str]
    _spill: Spill = field(repr=False)
    _cut: Callable[..., Iterator[pa.Table]] = field(repr=False)

    def chunks(self, *, last_time: bool = False) -> Iterator[pa.Table]:
        return self._cut(self._spill.each(last_time=last_time))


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
        fresh = partial(OpenFile, options, limits, Path(scratch), [known])
        read = partial(_read, path, like=like, first_number=first_number)
        with only_table_errors():
            dataset = read(fresh())
            likely = [column.name for column in dataset.columns if column.likely_id]
            if likely and options.guess_id:
                reading = replace(fresh(), options=replace(options, id_column=likely[0]))
                reading.notice(
                    f"Column {quote(likely[0])} was taken for the ids. Set id_column to change that."
                )
                dataset = read(reading)
        yield dataset


def _read(path: Path, reading: OpenFile, like: Sequence[Column] | None, first_number: int) -> DatasetFile:
    source = open_source(path, reading)
    if source.encoding_doubt:
        raise source.encoding_doubt
    header = read_header(source, reading, like)
    scan = scan_file(source, header, reading)
    conversion = Conversion(source, header, scan.surveys, reading, is_appended=like is not None)
    conversion.convert_spilled(scan.spill, reading)
    missing = scan.missing + conversion.missing
    _refuse_totals(scan, conversion, missing, reading)
    _notice_merged(source, header, reading)
    is_numbered = header.id_at is None and like is None
    likely = _notice_numbering(scan.spill, conversion.plans, missing, reading) if is_numbered else None
    columns = conversion.columns(missing, likely)
    id_column = None if header.id_at is None else header.names[header.id_at]
    longest = max(id_column or "", "", *(column.name for column in columns.values()), key=len)
    if like is None and len(longest) > LONGEST_NAME:
        raise TableError("invalid_table", f"{too_long(longest)} Shorten it.")
    return DatasetFile(
        id_column=id_column,
        columns=list(columns.values()),
        rows=scan.rows,
        notices=reading.notices,
        _spill=scan.spill,
        _cut=partial(cut_chunks, columns=columns, id_key=conversion.id_key, first_number=first_number),
    )


def _notice_merged(source: RawTable, header: Header, reading: OpenFile) -> None:
    if source.merged:
        names = listing([header.names[at] for at in sorted(source.merged)])
        reading.notice(
            f"Merged cells were filled down in {names}. Set fill_merged=false to leave them blank."
        )


def _notice_numbering(
    spill: Spill, plans: dict[int, ColumnPlan], missing: Counter[int], reading: OpenFile
) -> int | None:
    likely = likely_id(plans, {at for at in plans if not missing[at]}, spill)
    remedy = "Set id_column to name them by a column."
    if likely is not None:
        name = plans[likely].name
        remedy = f"Column {quote(name)} looks like their ids: set id_column={name} to use it."
    reading.notice(f"The rows were numbered from 1, as no column is called id. {remedy}")
    return likely


def _refuse_totals(scan: Scan, conversion: Conversion, missing: Counter[int], reading: OpenFile) -> None:
    """A last row that is labelled as a total, and is one, would pass for the most informative candidate."""
    label = next(
        (cell for cell in scan.last_row.row(0) if isinstance(cell, str) and _TOTAL.fullmatch(cell)), None
    )
    if label is None or scan.rows < 3 or scan.last_row[LINE][0] in reading.options.keep_lines:
        return
    plans = conversion.plans
    for at in scan.sums | conversion.sums:
        if plans[at].censored:
            continue
        cell, total = scan.last_row[str(at)], scan.sums.get(at, 0.0) + conversion.sums.get(at, 0.0)
        if not cell.dtype.is_float():
            cell = conversion.converter.convert(cell, scan.last_row[LINE], plans[at])
        last, others = cell[0], max(scan.rows - missing[at] - 1, 1)
        if last and any(math.isclose(last, (total - last) / count, rel_tol=1e-3) for count in (1, others)):
            line, message = scan.last_row[LINE][0], "the row sums up the rows above it"
            raise TableError(
                "invalid_table",
                f"Line {line} ({quote(label)}): {message}. Delete this totals row, "
                f"or set skip_lines={line} to leave it out, or keep_lines={line} to keep it.",
                [Fault(line, plans[at].name, label, message)],
                fields=["skip_lines", "keep_lines"],
            )
