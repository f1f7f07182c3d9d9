"""Add rows to a dataset, and so to the pool of each of its studies."""

from collections.abc import Sequence
from dataclasses import replace

import polars as pl
import pyarrow as pa
from sqlalchemy import Connection, update

from fewlabels.chunks.source import Source
from fewlabels.pool.building import extend_pool
from fewlabels.pool.examining.examining import without_suspects
from fewlabels.pool.examining.suspects import find_suspects
from fewlabels.pool.pool import Pool
from fewlabels.schemas.datasets import Appended, AppendOptions
from fewlabels.schemas.problems import Fault
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal, check_limit, refuse_whole
from fewlabels.service.base.retries import Clash, idempotent, keep_receipt, retrying
from fewlabels.service.datasets.files import ReceivedFile, read_limits, read_options
from fewlabels.service.datasets.uploads import uploading
from fewlabels.service.models.model_changes import store_pool
from fewlabels.service.records.datasets import fetch_dataset, layout_of, source_of
from fewlabels.service.records.ledger import Ledger
from fewlabels.service.records.studies import StoredStudy, fetch_studies, pool_of
from fewlabels.store.schema import datasets, studies
from fewlabels.tables import ROW_ID, Column, DatasetFile, chunk_schema, read_dataset
from fewlabels.tables.errors import listing

REPEATS_SHOWN = 100
# Fewer rows than this may open a longer file by chance.
FEWEST_LEADING_ROWS = 10


@idempotent(Appended)
def append_rows(
    context: Context, caller: Caller, dataset_id: str, file: ReceivedFile, options: AppendOptions
) -> Appended:
    return retrying(context, dataset_id, lambda: _append(context, caller, dataset_id, file, options))


def _append(
    context: Context, caller: Caller, dataset_id: str, file: ReceivedFile, options: AppendOptions
) -> Appended:
    with context.database.read() as connection:
        dataset = fetch_dataset(connection, dataset_id)
        its_studies = studies_of(connection, dataset_id)
    if dataset.registered:
        raise Refusal("invalid_request", "A registered dataset cannot grow. Register the larger folder anew.")
    source = source_of(context, dataset_id, dataset.rows)
    results = {name for study in its_studies for name in (*study.response_names, *study.result_columns)}
    reading = replace(
        read_options(options), id_column=options.id_column or dataset.id_column, optional_columns=results
    )
    with (
        read_dataset(
            file.path, reading, read_limits(context), like=dataset.columns, first_number=dataset.rows + 1
        ) as table,
        uploading(context, dataset_id, len(source.chunks), dataset.rows) as upload,
    ):
        rows = dataset.rows + table.rows
        check_limit("a dataset's rows", rows, context.settings.max_rows, "max_rows")
        if table.id_column and not dataset.id_column:
            raise Refusal(
                "invalid_table", f"This dataset numbers its rows. Remove the column {table.id_column!r}."
            )
        if source.numbered and not options.force:
            refuse_repeat(source, next(table.chunks()))
        schema = chunk_schema(dataset.columns)
        upload.add(
            _completed(_only_new(source, chunk, dataset.id_column), schema) for chunk in table.chunks()
        )
        longer = Source(context.workspace, [*source.chunks, *upload.new_chunks], source.numbered)
        grown, notices = _extend_pools(context, its_studies, longer)
        numbers = [column.name for column in table.columns if column.type == "number"]
        notices += [one.upload_notice for one in find_suspects(longer, numbers, start=dataset.rows)]
        sent = {column.name for column in table.columns}
        if lacking := [column.name for column in dataset.columns if column.name not in sent]:
            notices.append(
                f"The file lacks the result columns {listing(lacking)}, which are blank in its rows."
            )
        answer = Appended(
            appended=table.rows, rows=rows, notices=table.notices + notices, dry_run=options.dry_run
        )
        if options.dry_run:
            return answer
        seen = {study.id: study for study in its_studies}
        with context.database.write() as connection:
            if fetch_dataset(connection, dataset_id, lock=True).extent != dataset.extent:
                raise Clash
            for study in studies_of(connection, dataset_id):
                if study.id not in grown:
                    raise Clash
                _record_growth(connection, caller, seen[study.id], grown[study.id], table.rows)
            changes = {"rows": rows, "column_list": _joined(dataset.columns, table)}
            connection.execute(update(datasets).where(datasets.c.id == dataset_id).values(changes))
            upload.publish(connection)
            return keep_receipt(connection, caller, answer)


def studies_of(connection: Connection, dataset_id: str) -> Sequence[StoredStudy]:
    """In the order in which they are locked."""
    return fetch_studies(connection, studies.c.dataset_id == dataset_id, order=[studies.c.id])


def _only_new(source: Source, chunk: pa.Table, id_column: str | None) -> pa.Table:
    if id_column and (known := list(source.locate(chunk[ROW_ID].to_pylist()))[:REPEATS_SHOWN]):
        message = "The dataset already has a row {!r}, and rows are never changed. Send only new rows."
        faults = [Fault(column=id_column, value=row_id, message=message.format(row_id)) for row_id in known]
        raise refuse_whole("invalid_table", faults)
    return chunk


def _extend_pools(
    context: Context, its_studies: Sequence[StoredStudy], longer: Source
) -> tuple[dict[str, list[Pool]], list[str]]:
    """By study, a pool for each response."""
    grown: dict[str, list[Pool]] = {study.id: [] for study in its_studies}
    notices = []
    for study in (view for stored in its_studies for view in stored.for_each_response()):
        before = pool_of(context, study)
        limits = context.settings.model_limits
        after = without_suspects(
            extend_pool(before, longer, **limits), longer, layout_of(context, study).columns, limits
        )
        grown[study.id].append(after)
        whose = f"{study.response.name!r} in " if study.has_several else ""
        sizes = f"from {before.frame.size:,} to {after.frame.size:,} rows"
        notice = f"The pool of {whose}the study {study.name!r} grows {sizes}."
        if new_terms := [term for term in after.terms if term not in before.terms]:
            notice += f" New terms: {', '.join(new_terms)}."
        notices.append(notice)
    return grown, notices


def _record_growth(
    connection: Connection, caller: Caller, study: StoredStudy, grown: Sequence[Pool], rows: int
) -> None:
    ledger = Ledger(connection, caller, study.id)
    ledger.require_model_of(study)
    ledger.add("appended", note=f"Rows added to the dataset: {rows:,}")
    for number, pool in enumerate(grown):
        ledger.turn_to(number)
        store_pool(ledger, pool)
    ledger.write()


def _completed(chunk: pa.Table, schema: pa.Schema) -> pa.Table:
    """Blank in the columns that it lacks."""
    sent = dict(zip(chunk.column_names, chunk.columns, strict=True))
    return pa.table(
        [sent[one.name] if one.name in sent else pa.nulls(len(chunk), one.type) for one in schema],
        schema=schema,
    )


def _joined(columns: Sequence[Column], table: DatasetFile) -> list[Column]:
    sent = {column.name: column for column in table.columns}
    return [one.joined_with(sent.get(one.name) or replace(one, missing=table.rows)) for one in columns]


def refuse_repeat(dataset: Source, first_chunk: pa.Table) -> None:
    """Without ids, only its cells can tell that a file has been sent before.

    Each file starts a chunk. One that has since been sorted, or has grown at its end, is known too.
    """
    names = [name for name in first_chunk.column_names if name != ROW_ID]
    if not names:
        return
    sent = _hashes(first_chunk.select(names))
    for chunk in dataset.chunks:
        if not min(FEWEST_LEADING_ROWS, len(sent)) <= chunk.rows <= len(sent):
            continue
        if _hashes(dataset.workspace.open(chunk).select(names)).sort().equals(sent.head(chunk.rows).sort()):
            raise Refusal(
                "invalid_table",
                "Nothing was stored. The dataset already has the rows that this file starts with, as its "
                f"rows {chunk.start + 1:,} to {chunk.start + chunk.rows:,}. Send only new rows; or, if these "
                "are further rows with the same cells, take it all the same (force=true).",
                fields=["force"],
            )


def _hashes(rows: pa.Table) -> pl.Series:
    """A category's codes differ from chunk to chunk, so its text is hashed."""
    return pl.DataFrame(rows).with_columns(pl.col(pl.Categorical).cast(pl.String)).hash_rows()
