"""Add columns to a dataset, matched by id, and so to each study's copies of its rows.

Nothing stored is replaced: each chunk gets one more blob, and work under way reads what it began with.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

import numpy as np
import polars as pl
import pyarrow as pa
from sqlalchemy import Connection, insert, select, update

from fewlabels.chunks.source import Source
from fewlabels.pool.examining.suspects import ColumnEnds, suspects_in_tables
from fewlabels.schemas.datasets import ColumnsOptions, Dataset
from fewlabels.schemas.problems import MOST_FAULTS, Fault
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal, check_limit, refuse_whole
from fewlabels.service.base.retries import Clash, idempotent, keep_receipt, retrying
from fewlabels.service.datasets.datasets import get_dataset
from fewlabels.service.datasets.files import ReceivedFile, read_limits, read_options
from fewlabels.service.datasets.uploads import uploading
from fewlabels.service.records.datasets import StoredDataset, dataset_now, fetch_dataset, source_of
from fewlabels.service.records.ledger import Ledger
from fewlabels.service.rows.decoded_rows import BLOCK_CELLS, COPIES
from fewlabels.service.rows.touched_rows import OF_STUDY, set_states
from fewlabels.service.studies.appends import studies_of
from fewlabels.stats.arrays import Integers
from fewlabels.store.schema import chunk_parts, datasets, study_rows
from fewlabels.tables import ROW_ID, Column, DatasetFile, chunk_schema, encode_chunk, read_dataset
from fewlabels.tables.columns import name_key
from fewlabels.tables.errors import listing

TOUCHED = select(study_rows.c.position).where(OF_STUDY)
NO_LINE = -1


class NewCells:
    """A file's cells by the dataset's positions. They are blank in a row that the file lacks."""

    def __init__(self, table: DatasetFile, source: Source) -> None:
        self._schema = chunk_schema(table.columns).remove(0)
        self._lines = np.full(source.rows, NO_LINE)
        parts, first = [], 0
        for chunk in table.chunks():
            self._lines[_positions(source, chunk, table)] = np.arange(first, first := first + len(chunk))
            parts.append(pl.DataFrame(chunk.drop_columns(ROW_ID)))
        self._cells = pl.concat(parts, rechunk=True)

    def at(self, positions: slice | Sequence[int]) -> pa.Table:
        lines = self._lines[positions]
        places = pl.Series(pa.array(lines, mask=lines == NO_LINE))
        return self._cells.select(pl.all().gather(places)).to_arrow().cast(self._schema)


@idempotent(Dataset)
def add_columns(
    context: Context, caller: Caller, dataset_id: str, file: ReceivedFile, options: ColumnsOptions
) -> Dataset:
    return retrying(context, dataset_id, lambda: _add(context, caller, dataset_id, file, options))


def _add(
    context: Context, caller: Caller, dataset_id: str, file: ReceivedFile, options: ColumnsOptions
) -> Dataset:
    dataset = dataset_now(context, dataset_id)
    if dataset.registered:
        raise Refusal("invalid_request", "A registered dataset cannot grow. Register the wider files anew.")
    source = source_of(context, dataset_id, dataset.rows)
    reading = replace(read_options(options), id_column=options.id_column or dataset.id_column)
    with read_dataset(file.path, reading, read_limits(context)) as table:
        _check_columns(context, dataset, table)
        cells, notices = NewCells(table, source), table.notices + _notices(dataset, table)
    blank, edition = dataset.rows - table.rows, dataset.edition + 1
    added = [replace(one, missing=one.missing + blank, edition=edition) for one in table.columns]
    columns = dataset.columns + added
    answer = Dataset.model_validate(
        dict(get_dataset(context, dataset_id))
        | {"columns": columns, "notices": notices, "dry_run": options.dry_run}
    )
    if options.dry_run:
        return answer
    with uploading(context, dataset_id, len(source.chunks)) as upload:
        parts = [
            {"dataset_id": dataset_id, "number": chunk.number, "edition": edition}
            | {"blob_id": upload.store(encode_chunk(cells.at(slice(chunk.start, chunk.start + chunk.rows))))}
            for chunk in source.chunks
        ]
        with context.database.write() as connection:
            if fetch_dataset(connection, dataset_id, lock=True).extent != dataset.extent:
                raise Clash
            for study in studies_of(connection, dataset_id):
                ledger = Ledger(connection, caller, study.id)
                _widen_copies(connection, study.id, cells, len(columns))
                ledger.change(edition=edition)
                ledger.add("changed", note=f"Columns added to the dataset: {_names(added)}")
                ledger.write()
            connection.execute(
                update(datasets).where(datasets.c.id == dataset_id).values(column_list=columns)
            )
            connection.execute(insert(chunk_parts), parts)
            upload.publish(connection)
            return keep_receipt(connection, caller, answer)


def _check_columns(context: Context, dataset: StoredDataset, table: DatasetFile) -> None:
    if table.id_column is None:
        raise Refusal(
            "invalid_table",
            "Nothing was stored. Rows are matched by id, never by their order, and this file has no column "
            "called id. Add one with the dataset's row numbers, or name it with id_column.",
            fields=["id_column"],
        )
    if not table.columns:
        raise Refusal("invalid_table", "Nothing was stored. The file has only ids, and no column to add.")
    taken = {name_key(column.name) for column in dataset.columns} | {name_key(dataset.id_column or "row_id")}
    message = "The dataset already has a column {!r}, and columns never change. Rename it, or leave it out."
    if twins := [column.name for column in table.columns if name_key(column.name) in taken]:
        raise refuse_whole("invalid_table", [Fault(column=one, message=message.format(one)) for one in twins])
    settings, width = context.settings, len(table.columns)
    check_limit("a dataset's columns", len(dataset.columns) + width, settings.max_columns, "max_columns")
    check_limit("the cells that are added at once", table.rows * width, settings.max_cells, "max_cells")


def _positions(source: Source, chunk: pa.Table, table: DatasetFile) -> Integers:
    row_ids = chunk[ROW_ID].to_pylist()
    found = source.locate(row_ids)
    message = "The dataset has no row {!r}. Check its spelling, or append the row first."
    if unknown := list(islice((one for one in row_ids if one not in found), MOST_FAULTS)):
        faults = [Fault(column=table.id_column, value=one, message=message.format(one)) for one in unknown]
        raise refuse_whole("invalid_table", faults)
    return np.array([found[one] for one in row_ids], np.int64)


def _notices(dataset: StoredDataset, table: DatasetFile) -> list[str]:
    ends = ColumnEnds([column.name for column in table.columns if column.type == "number"])
    for _ in ends.watch(table.chunks()):
        pass
    notices = [one.upload_notice for one in suspects_in_tables(ends, table.chunks())]
    if lacking := dataset.rows - table.rows:
        notices.append(
            f"The file lacks {lacking:,} of the dataset's {dataset.rows:,} rows, "
            f"which are blank for good in {_names(table.columns)}."
        )
    return notices


def _widen_copies(connection: Connection, study_id: str, cells: NewCells, width: int) -> None:
    """Under the study's lock."""
    touched, step = connection.scalars(TOUCHED, {"study": study_id}).all(), max(1, BLOCK_CELLS // width)
    for first in range(0, len(touched), step):
        copies = COPIES.fetch(connection, touched[first : first + step], study=study_id)
        new = cells.at([copy.position for copy in copies]).to_pylist()
        wider = {
            copy.position: {"covariates": copy.covariates | its}
            for copy, its in zip(copies, new, strict=True)
        }
        set_states(connection, study_id, wider)


def _names(columns: Sequence[Column]) -> str:
    return listing([column.name for column in columns])
