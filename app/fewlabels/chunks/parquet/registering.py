"""Registering a Parquet dataset in place: a file, a folder or an S3 prefix."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import Any
from urllib.parse import unquote

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from pydantic import TypeAdapter

from fewlabels.chunks.id_index import hash_ids
from fewlabels.chunks.parquet.files import RegisteredFile, list_parquet_files, open_file
from fewlabels.chunks.parquet.reading import ParquetChunk, Partition
from fewlabels.errors import PoolError
from fewlabels.tables import ROW_ID, Column, ColumnType, Limits
from fewlabels.tables.chunks import CHUNK_ROWS
from fewlabels.tables.columns import find_column, tidy_name
from fewlabels.tables.formats.parquet import UNNAMED_INDEX, categoricals, range_index
from fewlabels.tables.layout.dataset_columns import ID_NAMES
from fewlabels.tables.values.column_types import FEW_LEVELS

MOST_LEVELS = Limits.max_levels
_DESCRIPTION = TypeAdapter(ParquetChunk)

MISSING = ("__HIVE_DEFAULT_PARTITION__", "")
# A leading zero or a sixteenth digit marks a code, which a number would alter.
FORMS = {
    "number": r"-?(0|[1-9][0-9]{0,14})(\.[0-9]+)?([eE][+-]?[0-9]{1,2})?",
    "boolean": "(?i)true|false",
    "date": "[0-9]{4}-[0-9]{2}-[0-9]{2}",
}


def scan_parquet(url: str, id_column: str | None) -> tuple[list[Column], str | None, list[dict[str, Any]]]:
    """Read every file through. Gives the columns, the id column, and a JSON description of each chunk."""
    chunks: list[ParquetChunk] = []
    layout = None
    for file, schema, group_rows, partition in _files(url):
        _refuse_unstored_ids(file, schema, sum(group_rows), id_column)
        found = _layout(schema, id_column)
        if not (found[1] or partition):
            raise _invalid("The files have no column of numbers, text, booleans or dates besides the id.")
        layout = layout or found
        if (found[0], set(found[1])) != (layout[0], set(layout[1])):
            names = ", ".join(sorted({name for _, name, _ in set(found[1]) ^ set(layout[1])})) or "the id"
            raise _invalid(f"{file.url} differs from the first file in {names}. Give all files one schema.")
        for groups, rows in _gather_groups(group_rows):
            parts = -(-rows // CHUNK_ROWS)
            for part in range(parts):
                start = chunks[-1].start + chunks[-1].rows if chunks else 0
                size = min(CHUNK_ROWS, rows - part * CHUNK_ROWS)
                chunks.append(ParquetChunk(file, groups, part, parts, start, size, *layout, partition))
    if not chunks:
        raise _invalid(
            f"There are no Parquet rows at {url}. Name a .parquet file, or a folder that has some."
        )
    columns = _survey(chunks)
    id_name = chunks[0].id_column and tidy_name(chunks[0].id_column)
    return columns, id_name, [_DESCRIPTION.dump_python(chunk, mode="json") for chunk in chunks]


def parquet_loader(description: dict[str, Any]) -> ParquetChunk:
    """A `Chunk.load` for one of `scan_parquet`'s descriptions."""
    return _DESCRIPTION.validate_python(description)


def _files(url: str) -> Iterator[tuple[RegisteredFile, pa.Schema, list[int], Partition]]:
    at = url
    try:
        paths, partitions = list_parquet_files(url), None
        for number, at in enumerate(paths):
            file = RegisteredFile.at(at)
            with open_file(at) as handle:
                parquet = pq.ParquetFile(handle)
            groups = map(parquet.metadata.row_group, range(parquet.num_row_groups))
            taken = {ROW_ID, "", *map(tidy_name, parquet.schema_arrow.names)}
            partitions = partitions or _partitions_of(list(paths.values()), taken)
            yield file, parquet.schema_arrow, [group.num_rows for group in groups], partitions[number]
    except PoolError:
        raise
    except Exception as error:  # Each storage back end has exceptions of its own.
        raise _invalid(f"{at} cannot be read as Parquet: {error}") from error


def _refuse_unstored_ids(file: RegisteredFile, schema: pa.Schema, rows: int, id_column: str | None) -> None:
    """Rows would be numbered from 1 instead, and an id would then name another row."""
    index = range_index(schema, rows)
    if index and index[0].lower() in ([id_column.lower()] if id_column else ID_NAMES):
        raise _invalid(
            f"The ids of {file.url} are a pandas index ('{index[0]}') that was not stored as a column. "
            "Write the files with to_parquet(index=True)."
        )


def _gather_groups(group_rows: Sequence[int]) -> Iterator[tuple[tuple[int, ...], int]]:
    """Small row groups share a chunk; a large one stands alone, to be split."""
    groups: list[int] = []
    total = 0
    for group, rows in enumerate(group_rows):
        if total and total + rows > CHUNK_ROWS:
            yield tuple(groups), total
            groups, total = [], 0
        if rows:
            groups.append(group)
            total += rows
    if total:
        yield tuple(groups), total


def _layout(schema: pa.Schema, id_column: str | None) -> tuple[str | None, tuple[tuple[str, str, str], ...]]:
    names = [tidy_name(name) for name in schema.names]
    if repeated := [name for name, count in Counter([*names, ROW_ID, ""]).items() if count > 1]:
        raise _invalid(f"The column name '{repeated[0]}' is blank, repeated or reserved. Rename that column.")
    if id_column is None:
        index = next((i for i, name in enumerate(names) if name.lower() in ID_NAMES), None)
    elif (index := find_column(names, id_column)) is None:
        raise _invalid(f"id_column names '{id_column}', but the columns are {', '.join(names[:30])}.")
    if index is not None and (_kind(schema[index].type) is None or pa.types.is_floating(schema[index].type)):
        raise _invalid(f"Ids must be text or whole numbers, but '{names[index]}' is {schema[index].type}.")
    coded = categoricals(schema)
    columns = tuple(
        (field.name, names[i], "text" if kind == "number" and field.name in coded else kind)
        for i, field in enumerate(schema)
        if i != index and field.name != UNNAMED_INDEX and (kind := _kind(field.type))
    )
    return None if index is None else schema[index].name, columns


def _kind(stored: pa.DataType) -> ColumnType | None:
    """None for lists, records, bytes and durations, which are left out."""
    if pa.types.is_dictionary(stored):
        return _kind(stored.value_type)
    if pa.types.is_integer(stored) or pa.types.is_floating(stored) or pa.types.is_decimal(stored):
        return "number"
    if pa.types.is_date(stored) or pa.types.is_timestamp(stored):
        return "date"
    if stored in (pa.string(), pa.large_string(), pa.string_view(), pa.uuid()):
        return "text"
    return "boolean" if pa.types.is_boolean(stored) else None


def _survey(chunks: Sequence[ParquetChunk]) -> list[Column]:
    rows, has_ids = sum(chunk.rows for chunk in chunks), chunks[0].id_column is not None
    kinds: dict[str, Any] = {name: kind for _, name, kind in chunks[0].columns}
    kinds |= {name: kind for name, kind, _ in chunks[0].partition}
    missing: Counter[str] = Counter()
    levels: dict[str, set[str]] = {name: set() for name, kind in kinds.items() if kind == "text"}
    hashes = np.empty(rows if has_ids else 0, dtype=np.uint64)
    for chunk in chunks:
        table = chunk()
        missing.update({name: table[name].null_count for name in kinds})
        for name, seen in levels.items():
            if len(seen) <= MOST_LEVELS:
                seen.update(table[name].drop_null().unique()[: MOST_LEVELS + 1].to_pylist())
        if table[ROW_ID].null_count:
            raise _invalid(f"{chunk.url} has rows with no id in '{chunk.id_column}'. Give every row one.")
        if has_ids:
            hashes[chunk.start : chunk.start + chunk.rows] = hash_ids(table[ROW_ID])
    _refuse_repeats(chunks, hashes)
    # Text is a category if it has few values, or not too many that mostly repeat.
    for name, seen in levels.items():
        if len(seen) <= max(FEW_LEVELS, min(MOST_LEVELS, (rows - missing[name]) // 2)):
            kinds[name] = "category"
    return [Column(name, kind, missing[name]) for name, kind in kinds.items()]


def _refuse_repeats(chunks: Sequence[ParquetChunk], hashes: np.ndarray[Any, Any]) -> None:
    hashes.sort()
    suspects = np.unique(hashes[1:][hashes[1:] == hashes[:-1]][:10_000])
    first_seen: dict[str, int] = {}
    for chunk in chunks if len(suspects) else ():
        row_ids = replace(chunk, columns=(), partition=())()[ROW_ID]
        for row in np.flatnonzero(np.isin(hash_ids(row_ids), suspects)).tolist():
            row_id, number = row_ids[row].as_py(), chunk.start + row + 1
            if first_seen.setdefault(row_id, number) != number:
                raise _invalid(
                    f"The id '{row_id}' is on rows {first_seen[row_id]:,} and {number:,} (the second is in "
                    f"{chunk.url}). Give each row an id of its own, or name another id column."
                )


def _invalid(detail: str) -> PoolError:
    return PoolError("invalid_request", detail)


def _partitions_of(paths: Sequence[str], stored: Collection[str]) -> list[Partition]:
    """The columns that Hive-style folders hold, as in `site=Oslo/part-0.parquet`, unless the files do too."""
    found = [_pairs(path) for path in paths]
    names = dict.fromkeys(name for pairs in found for name in pairs if name not in stored)
    kinds = {
        name: _partition_kind({value for pairs in found if (value := pairs.get(name))}) for name in names
    }
    return [tuple((name, kind, pairs.get(name)) for name, kind in kinds.items()) for pairs in found]


def _pairs(path: str) -> dict[str, str | None]:
    pairs = (map(unquote, folder.split("=", 1)) for folder in path.split("/")[:-1] if "=" in folder[1:])
    return {tidy_name(name): None if value in MISSING else value for name, value in pairs}


def _partition_kind(values: Collection[str]) -> str:
    fitting = (kind for kind, form in FORMS.items() if all(re.fullmatch(form, value) for value in values))
    return next(fitting, "text")
