"""A bundle: one study's and its dataset's part of the tables, as a zip file. Part of the stored format.

`bundle.json` names the migration whose tables it has. `TABLE.jsonl` has an object for each row, in which JSON
stays text, times are in UTC, and bytes are left out: those are the file `TABLE/LINE.COLUMN`. A bundle is
unpacked into a database of its own format, which the migrations then bring up to date.
"""

import json
from collections.abc import Iterator, Mapping
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import IO, Any
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile

from sqlalchemy import (
    Column,
    ColumnElement,
    Connection,
    DateTime,
    LargeBinary,
    MetaData,
    Table,
    Text,
    insert,
    null,
    select,
    type_coerce,
    union,
)

from fewlabels.store import schema
from fewlabels.store.database import Database
from fewlabels.store.errors import StoreError
from fewlabels.store.migrate import create_as_of, formats
from fewlabels.store.statements import BLOCK_ROWS, execute_many

MANIFEST, KIND = "bundle.json", "fewlabels-bundle"
MANIFEST_BYTES = 2**16
# Only these travel. Tokens, claims, receipts and whatever else belongs to one server stay behind.
CARRIED = (
    "datasets",
    "blobs",
    "chunks",
    "chunk_parts",
    "studies",
    "responses",
    "questions",
    "pools",
    "batches",
    "batch_items",
    "study_rows",
    "events",
)
REFERENCES = ("id", "dataset_id", "study_id", "batch_id", "blob_id")


class TooLarge(Exception):
    """Of a row, a cell of bytes, or the whole: its argument says which, and how many bytes."""


def write_bundle(connection: Connection, study_id: str, dataset_id: str, file: IO[bytes]) -> None:
    """Call this within one snapshot."""
    with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as bundle:
        bundle.writestr(MANIFEST, json.dumps({"kind": KIND, "format": formats()[-1]}))
        for table in (schema.metadata.tables[name] for name in CARRIED):
            its_rows = partial(_rows, connection, table, _whose(table, study_id, dataset_id))
            plain = [_as_written(column) for column in table.c if not _holds_bytes(column)]
            with bundle.open(f"{table.name}.jsonl", "w", force_zip64=True) as lines:
                for row in its_rows(plain, BLOCK_ROWS):
                    lines.write(json.dumps(dict(row), default=datetime.isoformat).encode() + b"\n")
            for column in filter(_holds_bytes, table.c):
                for line, row in enumerate(its_rows([column], 1)):
                    bundle.writestr(f"{table.name}/{line}.{column.name}", row[column.name])


def _whose(table: Table, study_id: str, dataset_id: str) -> ColumnElement[bool]:
    if table in (schema.datasets, schema.studies):
        return table.c.id == (study_id if table is schema.studies else dataset_id)
    if table is schema.blobs:
        owners = (schema.chunks, schema.chunk_parts)
        return table.c.id.in_(
            union(*(select(one.c.blob_id).where(one.c.dataset_id == dataset_id) for one in owners))
        )
    if table is schema.batch_items:
        return table.c.batch_id.in_(select(schema.batches.c.id).where(schema.batches.c.study_id == study_id))
    return table.c.study_id == study_id if "study_id" in table.c else table.c.dataset_id == dataset_id


def _rows(
    connection: Connection, table: Table, whose: ColumnElement[bool], columns: list[Any], at_once: int
) -> Iterator[Mapping[Any, Any]]:
    query = select(*columns).where(whose).order_by(*table.primary_key)
    yield from connection.execute(query.execution_options(yield_per=at_once)).mappings()


def _holds_bytes(column: Column[Any]) -> bool:
    return isinstance(column.type, LargeBinary)


def _as_written(column: Column[Any]) -> ColumnElement[Any]:
    if column.name == "claim_id":
        return null().label(column.name)
    return type_coerce(column, Text).label(column.name) if isinstance(column.type, schema.Json) else column


def unpack(path: Path, database: Database, *, most_bytes: int, row_bytes: int, cell_bytes: int) -> None:
    """Into a new SQLite file. The stated sizes are checked first, and no more is inflated than they say."""
    with ZipFile(path) as bundle:
        members = bundle.infolist()
        if any(one.compress_type not in (ZIP_STORED, ZIP_DEFLATED) for one in members):
            raise ValueError("it is compressed in another way")
        if (size := sum(one.file_size for one in members)) > most_bytes:
            raise TooLarge("whole", size)
        if (size := max((one.file_size for one in members if "/" in one.filename), default=0)) > cell_bytes:
            raise TooLarge("cell", size)
        create_as_of(database, _format_of(bundle))
        with database.write() as connection:
            (tables := MetaData()).reflect(connection)
            for table in (one for one in tables.sorted_tables if one.name in CARRIED):
                rows = _read_rows(bundle, table, row_bytes)
                for block in ([row] for row in rows) if any(map(_holds_bytes, table.c)) else [rows]:
                    execute_many(connection, insert(table), block)


def _format_of(bundle: ZipFile) -> str:
    with bundle.open(MANIFEST) as file:
        manifest = json.loads(file.read(MANIFEST_BYTES))
    if manifest["kind"] != KIND:
        raise ValueError("it is of another kind")
    if manifest["format"] not in formats():
        raise StoreError(
            f"The bundle has format {manifest['format']}, from a newer release of Fewlabels. "
            "Open it with that release or a later one."
        )
    return manifest["format"]


def _read_rows(bundle: ZipFile, table: Table, row_bytes: int) -> Iterator[dict[str, Any]]:
    with bundle.open(f"{table.name}.jsonl") as lines:
        for line, text in enumerate(iter(partial(lines.readline, row_bytes + 1), b"")):
            if len(text) > row_bytes:
                raise TooLarge("row", len(text))
            cells = json.loads(text)
            yield {
                column.name: _read_bytes(bundle, f"{table.name}/{line}.{column.name}")
                if _holds_bytes(column)
                else _read_cell(column, cells[column.name])
                for column in table.c
            }


def _read_bytes(bundle: ZipFile, name: str) -> bytes:
    with bundle.open(name) as file:
        # Asked for all of it, zipfile would inflate whatever is there before it looks at the stated size.
        return file.read(bundle.getinfo(name).file_size + 1)


def _read_cell(column: Column[Any], cell: Any) -> Any:
    """SQLite would store a value of any type."""
    if cell is not None and isinstance(column.type, DateTime):
        return datetime.fromisoformat(cell).replace(tzinfo=None)
    if cell is not None and type(cell) is not column.type.python_type:
        raise ValueError(f"{column} has a value of the wrong type")
    return cell


def copy_unpacked(reader: Connection, writer: Connection, new_ids: Mapping[str, str]) -> None:
    """All but the blobs, which the caller has stored under their new ids."""
    for table in (
        one for one in schema.metadata.sorted_tables if one.name in CARRIED and one.name != "blobs"
    ):
        references = [name for name in REFERENCES if name in table.c]
        rows = (
            {**row, **{name: new_ids[row[name]] for name in references if row[name] is not None}}
            for row in reader.execute(select(table)).mappings()
        )
        execute_many(writer, insert(table), rows)
