"""Hand a study over to another server as one file, and take one in."""

from collections.abc import Iterator
from contextlib import closing, contextmanager

from sqlalchemy import select

from fewlabels.schemas.studies import Study
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal, check_limit, is_storage_failure
from fewlabels.service.base.retries import idempotent, keep_receipt
from fewlabels.service.base.stamps import new_id
from fewlabels.service.base.work import Job
from fewlabels.service.datasets.files import Download, ReceivedFile, scratch_file
from fewlabels.service.datasets.uploads import uploading
from fewlabels.service.records.datasets import StoredDataset, dataset_now, source_of
from fewlabels.service.records.studies import fetch_studies, study_now
from fewlabels.service.sight.datasets import require_whole_dataset
from fewlabels.service.snapshots.snapshots import snapshot_at
from fewlabels.service.studies.studies import get_study, study_as_now
from fewlabels.service.upkeep.old_pools import complete_pools
from fewlabels.store.bundles import TooLarge, copy_unpacked, unpack, write_bundle
from fewlabels.store.database import Database
from fewlabels.store.errors import Locked, StoreError
from fewlabels.store.schema import batches, blobs, chunks, datasets
from fewlabels.tables import ROW_ID
from fewlabels.tables.chunks import from_stream, inflated_size

# What is held to each setting, once inflated.
LIMITS = {
    "whole": ("a bundle's bytes", "max_bytes"),
    "row": ("the bytes of a bundle's longest line", "max_json_bytes"),
    "cell": ("the bytes of a bundle's largest chunk", "max_workbook_memory"),
}


def take_bundle(context: Context, caller: Caller, study_id: str) -> Download:
    study = study_now(context, study_id)
    require_whole_dataset(context, caller, study.dataset_id)
    if dataset_now(context, study.dataset_id).registered:
        raise Refusal(
            "invalid_request",
            "A bundle holds its dataset, and this one's rows are in registered files. Move the whole "
            "database with `fewlabels copy`, or export the results.",
        )
    with (
        context.work.place(Job(study_id)),
        context.filling_spool() as file,
        context.database.read() as connection,
    ):
        write_bundle(connection, study_id, study.dataset_id, file)
        file.seek(0)
    return Download(file, f"{study.name}.fewlabels")


@idempotent(Study)
def open_bundle(context: Context, caller: Caller, file: ReceivedFile) -> Study:
    """It is unpacked, brought up to date and tried in a database of its own, before any of it is stored."""
    with scratch_file(context) as path, _refusing_damage(context):
        settings = context.settings
        with closing(Database(str(path))) as database:
            sizes = {"row_bytes": settings.max_json_bytes, "cell_bytes": settings.max_workbook_memory}
            unpack(file.path, database, most_bytes=settings.max_bytes, **sizes)
        own = {"database_url": str(path), "cache_dir": path.parent / "cache", "dask_scheduler": None}
        with Context(settings.model_copy(update=own)) as unpacked:
            _check_dataset(unpacked)
            complete_pools(unpacked)
            return _store(context, caller, unpacked, _tried_study(unpacked))


@contextmanager
def _refusing_damage(context: Context) -> Iterator[None]:
    try:
        yield
    except TooLarge as error:
        (what, setting), size = LIMITS[error.args[0]], error.args[1]
        check_limit(what, size, getattr(context.settings, setting), setting)
        raise
    except Exception as error:
        is_refused = isinstance(error, Refusal) and error.code in ("limit_exceeded", "interrupted")
        if is_refused or isinstance(error, Locked) or is_storage_failure(error):
            raise
        # Damage can show as nearly any error of zip, JSON, Arrow or the database.
        cause = (
            str(error)
            if isinstance(error, StoreError) and not error.__cause__
            else "This file is no bundle, or is damaged or cut short. Download it again."
        )
        raise Refusal("unreadable_file", f"Nothing was stored. {cause}") from error


def _check_dataset(unpacked: Context) -> None:
    settings = unpacked.settings
    with unpacked.database.connect() as connection:
        dataset = dataset_now(unpacked, connection.scalars(select(datasets.c.id)).one())
        # A location would have the server read a path or a URL that the sender chose.
        outside = select(chunks).where(chunks.c.location.is_not(None) | chunks.c.blob_id.is_(None))
        if dataset.registered or connection.execute(outside).first():
            raise ValueError("Its rows lie outside it.")
        check_limit("a dataset's rows", dataset.rows, settings.max_rows, "max_rows")
        check_limit("a dataset's columns", len(dataset.columns), settings.max_columns, "max_columns")
        for data in connection.scalars(select(blobs.c.data)):
            if (size := inflated_size(data)) > settings.max_workbook_memory:
                raise TooLarge("cell", size)
            from_stream(data).validate(full=True)
    _check_chunks(unpacked, dataset)


def _check_chunks(unpacked: Context, dataset: StoredDataset) -> None:
    names, rows = {ROW_ID, *(column.name for column in dataset.columns)}, 0
    for number, chunk in enumerate(source_of(unpacked, dataset.id, dataset.rows).chunks):
        table = chunk.load()
        if (chunk.number, chunk.start, chunk.rows, names) != (
            number,
            rows,
            len(table),
            {*table.column_names},
        ):
            raise ValueError("A chunk is not as it is described.")
        rows += chunk.rows
    if rows != dataset.rows:
        raise ValueError("Rows are missing.")


def _tried_study(unpacked: Context) -> Study:
    """Reads all that an answer would: each pool, event, copy and rule."""
    with unpacked.database.connect() as connection:
        [study] = fetch_studies(connection)
    for view in study.for_each_response():
        study_as_now(unpacked, view)
        len(snapshot_at(unpacked, view).history.batches)
    return get_study(unpacked, study.id)


def _store(context: Context, caller: Caller, unpacked: Context, study: Study) -> Study:
    """Under new ids: caches and tokens may still know the old ones, even those of a deleted study."""
    new_ids = {study.id: (study_id := new_id("st")), study.dataset_id: (dataset_id := new_id("ds"))}
    with unpacked.database.connect() as reader, uploading(context, dataset_id) as upload:
        new_ids |= {old: new_id("ba") for old in reader.scalars(select(batches.c.id))}
        new_ids |= {blob.id: upload.store(blob.data) for blob in reader.execute(select(blobs))}
        with context.database.write() as writer:
            copy_unpacked(reader, writer, new_ids)
            upload.publish(writer)
            return keep_receipt(
                writer, caller, study.model_copy(update={"id": study_id, "dataset_id": dataset_id})
            )
