"""Reading a file as a dataset."""

import math
import re
from array import array
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl
import pyarrow as pa

from fewlabels.tables.blocks import LINE, OpenFile, RawTable
from fewlabels.tables.censored_columns import CensoredColumns
from fewlabels.tables.chunks import cut_chunks
from fewlabels.tables.columns import LONGEST_NAME, Column, too_long
from fewlabels.tables.errors import Fault, TableError, listing, only_table_errors, quote
from fewlabels.tables.formats.opening import open_source, scratch_beside
from fewlabels.tables.layout.dataset_columns import ID_NAMES, Header, mismatch, read_header
from fewlabels.tables.layout.looks_like import id_likeness
from fewlabels.tables.limits import Limits
from fewlabels.tables.options import ReadOptions
from fewlabels.tables.scan import scan_file
from fewlabels.tables.spill import Spill
from fewlabels.tables.values.column_types import ColumnPlan, plan_columns
from fewlabels.tables.values.convert import Converter
from fewlabels.tables.values.ids import IdCheck
from fewlabels.tables.values.survey import Survey

_TOTAL = re.compile(r"(?i)((grand )?totals?|sum|summe|gesamt|somme|totale|totaal|mean|average|mittelwert):?")

_MOST_IDS_TRIED = 4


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
        return self._cut(self._spill.tables(last_time=last_time))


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
    surveys, spill = scan_file(source, header, reading)
    surveys = _without_empty_unnamed(surveys, header, reading, like is not None)
    plans = plan_columns(header.names, surveys, source.delimiter, reading, header.known)
    censored = CensoredColumns(header, surveys, plans, reading)
    converter = Converter(reading.options, types_are_fixed=like is not None)
    ids = None if header.id_at is None else IdCheck(header.names[header.id_at], str(header.id_at))
    missing, last_row = _convert(spill, plans, censored, converter, ids)
    if ids and ids.rounding:
        reading.notice(ids.rounding)
    _refuse_totals(last_row, spill, plans, missing, reading)
    _notice_merged(source, header, reading)
    is_numbered = header.id_at is None and like is None
    likely = _notice_numbering(spill, plans, missing, reading) if is_numbered else None
    columns: dict[str, Column] = {}  # by their keys in a block
    for at, plan in plans.items():
        columns |= censored.made_of(
            at, Column(plan.name, plan.type, missing[str(at)], at == likely, plan.percent)
        )
    id_column = None if header.id_at is None else header.names[header.id_at]
    longest = max(id_column or "", "", *(column.name for column in columns.values()), key=len)
    if like is None and len(longest) > LONGEST_NAME:
        raise TableError("invalid_table", f"{too_long(longest)} Shorten it.")
    return DatasetFile(
        id_column=id_column,
        columns=list(columns.values()),
        rows=spill.rows,
        notices=reading.notices,
        _spill=spill,
        _cut=partial(cut_chunks, columns=columns, id_key=ids.key if ids else None, first_number=first_number),
    )


def _convert(
    spill: Spill,
    plans: dict[int, ColumnPlan],
    censored: CensoredColumns,
    converter: Converter,
    ids: IdCheck | None,
) -> tuple[Counter[str], dict[str, Any]]:
    """Give the spilled text its types, in place. Returns each column's missing cells, and the last row."""
    missing: Counter[str] = Counter()
    for number, block in enumerate(spill):
        changed = censored.convert(block, converter)
        if ids:
            ids.add(block)
        for at, plan in plans.items():
            if (cells := block[str(at)]).dtype == pl.String and not plan.censored:
                changed[str(at)] = converter.convert(cells, block[LINE], plan)
        if changed:
            spill.write(number, block := pl.DataFrame(block.to_dict() | changed))
        missing.update({cells.name: cells.null_count() for cells in block})
    converter.check()
    if ids:
        ids.finish(spill)
    return missing, block.row(-1, named=True)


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


def _notice_merged(source: RawTable, header: Header, reading: OpenFile) -> None:
    if source.merged:
        names = listing([header.names[at] for at in sorted(source.merged)])
        reading.notice(
            f"Merged cells were filled down in {names}. Set fill_merged=false to leave them blank."
        )


def _notice_numbering(
    spill: Spill, plans: dict[int, ColumnPlan], missing: Counter[str], reading: OpenFile
) -> int | None:
    likely = _likely_id(plans, missing, spill)
    remedy = "Set id_column to name them by a column."
    if likely is not None:
        name = plans[likely].name
        remedy = f"Column {quote(name)} looks like their ids: set id_column={name} to use it."
    reading.notice(f"The rows were numbered from 1, as no column is called id. {remedy}")
    return likely


def _refuse_totals(
    row: dict[str, Any], spill: Spill, plans: dict[int, ColumnPlan], missing: Counter[str], reading: OpenFile
) -> None:
    """A last row that is labelled as a total, and is one, would pass for the most informative candidate."""
    label = next((cell for cell in row.values() if isinstance(cell, str) and _TOTAL.fullmatch(cell)), None)
    if label is None or spill.rows < 3 or row[LINE] in reading.options.keep_lines:
        return
    numbers = {
        str(at): plan.name for at, plan in plans.items() if plan.type == "number" and not plan.censored
    }
    totals = pl.concat(block.select(LINE, *numbers).sum() for block in spill).sum()
    for key, name in numbers.items():
        last, total, others = row[key], totals[key][0], max(spill.rows - missing[key] - 1, 1)
        if last and any(math.isclose(last, (total - last) / count, rel_tol=1e-3) for count in (1, others)):
            line, message = row[LINE], "the row sums up the rows above it"
            raise TableError(
                "invalid_table",
                f"Line {line} ({quote(label)}): {message}. Delete this totals row, "
                f"or set skip_lines={line} to leave it out, or keep_lines={line} to keep it.",
                [Fault(line, name, label, message)],
                fields=["skip_lines", "keep_lines"],
            )


def _likely_id(plans: Mapping[int, ColumnPlan], missing: Counter[str], spill: Spill) -> int | None:
    """Those with a name for ids are tried, then a first column of words. None may be blank or repeated."""
    first = next(iter(plans), None)
    ranks = {
        at: id_likeness(plan.name) or 0.5 * (at == first and plan.type in ("category", "text"))
        for at, plan in plans.items()
        if plan.type in ("number", "category", "text") and not plan.censored
    }
    tried = sorted((at for at in ranks if ranks[at] and not missing[str(at)]), key=lambda at: -ranks[at])
    return next((at for at in tried[:_MOST_IDS_TRIED] if _could_be_ids(at, spill)), None)


def _could_be_ids(at: int, spill: Spill) -> bool:
    hashes = array("Q")
    for block in spill:
        cells = block[str(at)]
        if cells.is_duplicated().any() or (cells.dtype == pl.Float64 and (cells % 1 != 0).any()):
            return False
        hashes.frombytes(cells.hash().to_numpy().tobytes())
    ordered = np.frombuffer(hashes, np.uint64)
    ordered.sort()
    return len(ordered) > 1 and not (ordered[1:] == ordered[:-1]).any()
