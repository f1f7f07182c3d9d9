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

from fewlabels.tables.arrival import Arrival
from fewlabels.tables.blocks import LINE, Reading, Source
from fewlabels.tables.chunks import ChunkCutter
from fewlabels.tables.columns import LONGEST_NAME, Column, too_long
from fewlabels.tables.conversion import Conversion
from fewlabels.tables.errors import Fault, TableError, listing, only_table_errors, quote
from fewlabels.tables.formats.opening import open_source, scratch_beside, starts_as_delimited
from fewlabels.tables.head_start import ChunkSink, HeadStart
from fewlabels.tables.layout.dataset_columns import ID_NAMES, Header, read_header
from fewlabels.tables.layout.likely_ids import likely_id
from fewlabels.tables.limits import Limits
from fewlabels.tables.options import ReadOptions
from fewlabels.tables.scan import Scan, scan_file
from fewlabels.tables.spill import Spill
from fewlabels.tables.values.column_types import Plan

_TOTAL = re.compile(r"(?i)((grand )?totals?|sum|summe|gesamt|somme|totale|totaal|mean|average|mittelwert):?")


@dataclass(frozen=True)
class DatasetFile:
    """A file that has passed every check."""

    id_column: str | None
    columns: list[Column]
    rows: int
    notices: list[str]
    # None if a sink has had the chunks.
    _spill: Spill | None = field(repr=False)
    _cutter: Callable[[], ChunkCutter] = field(repr=False)

    def chunks(self, *, last_time: bool = False) -> Iterator[pa.Table]:
        """Those that no sink has had. The `last_time`, their room on disk is given back as they are read."""
        if self._spill is None:
            return
        cutter = self._cutter()
        for number in range(self._spill.blocks):
            block = self._spill.columns(number)
            if last_time:
                self._spill.remove(number)
            yield from cutter.add(block)
        yield cutter.rest()


@contextmanager
def read_dataset(
    path: Path,
    options: ReadOptions,
    limits: Limits,
    *,
    like: Sequence[Column] | None = None,
    first_number: int = 1,
    sink: ChunkSink | None = None,
    arrival: Arrival | None = None,
) -> Iterator[DatasetFile]:
    """Check the whole file on entering; its chunks can be read until leaving.

    With `like`, the file must have those columns and fit their types. Rows without an id column are
    numbered from `first_number`. A `sink` may be given all the chunks of a large file while it is checked.
    With an `arrival` the file is still being written.
    """
    known = [options.id_column] if options.id_column else [*ID_NAMES, *(column.name for column in like or ())]
    with scratch_beside(path) as scratch:
        fresh = partial(Reading, options, limits, Path(scratch), [known])
        read = partial(_read, path, like=like, first_number=first_number, sink=sink)
        early = _read_early(path, fresh(arrival=arrival), read, sink) if arrival else None
        with only_table_errors():
            dataset = early or read(fresh())
            likely = [column.name for column in dataset.columns if column.likely_id]
            if likely and options.guess_id:
                reading = replace(fresh(), options=replace(options, id_column=likely[0]))
                reading.notice(
                    f"Column {quote(likely[0])} was taken for the ids. Set id_column to change that."
                )
                dataset = read(reading)
        yield dataset


def _read_early(
    path: Path, reading: Reading, read: Callable[[Reading], DatasetFile], sink: ChunkSink | None
) -> DatasetFile | None:
    """Returns once the file is whole: None unless it proved to be plain, which a refusal depends on too."""
    assert reading.arrival
    dataset = None
    try:
        with only_table_errors():
            if starts_as_delimited(path, reading):
                dataset = read(reading)
    except (TableError, OSError):
        if reading.arrival.wait():
            raise
    if reading.arrival.wait():
        return dataset
    if sink:
        sink.clear()
    return None


def _read(
    path: Path, reading: Reading, like: Sequence[Column] | None, first_number: int, sink: ChunkSink | None
) -> DatasetFile:
    source = open_source(path, reading)
    if source.encoding_doubt:
        raise source.encoding_doubt
    header = read_header(source, reading, like)
    plan = partial(Conversion, source, header, is_appended=like is not None)
    head_start = HeadStart(sink, plan, reading, first_number)
    scan = scan_file(source, header, reading, head_start)
    conversion = plan(scan.surveys, reading)
    if head_start.conversion:
        conversion = head_start.conversion
    else:
        conversion.convert_spilled(scan.spill)
    conversion.check(scan.spill, reading)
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
        _spill=None if head_start.conversion else scan.spill,
        _cutter=partial(ChunkCutter, columns, conversion.id_key, first_number),
    )


def _notice_merged(source: Source, header: Header, reading: Reading) -> None:
    if source.merged:
        names = listing([header.names[at] for at in sorted(source.merged)])
        reading.notice(
            f"Merged cells were filled down in {names}. Set fill_merged=false to leave them blank."
        )


def _notice_numbering(
    spill: Spill, plans: dict[int, Plan], missing: Counter[int], reading: Reading
) -> int | None:
    likely = likely_id(plans, {at for at in plans if not missing[at]}, spill)
    remedy = "Set id_column to name them by a column."
    if likely is not None:
        name = plans[likely].name
        remedy = f"Column {quote(name)} looks like their ids: set id_column={name} to use it."
    reading.notice(f"The rows were numbered from 1, as no column is called id. {remedy}")
    return likely


def _refuse_totals(scan: Scan, conversion: Conversion, missing: Counter[int], reading: Reading) -> None:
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
