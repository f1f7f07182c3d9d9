"""Parquet, a batch of rows at a time, with what pandas records only in the file's metadata."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

import polars as pl
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from fewlabels.tables.blocks import BLOCK_BYTES, LINE, Numeric, OpenFile, RawTable, no_rows
from fewlabels.tables.cells import STORED
from fewlabels.tables.columns import ColumnType, tidy_name
from fewlabels.tables.errors import TableError, quote
from fewlabels.tables.limits import Limits
from fewlabels.tables.values.numbers import may_be_long

_UNPACKED = "The unpacked size in bytes"

_PER_HOUR = {"s": 3600.0, "ms": 3600e3, "us": 3600e6, "ns": 3600e9}

UNNAMED_INDEX = "__index_level_0__"


def open_parquet(path: Path, reading: OpenFile) -> RawTable:
    limits = reading.limits
    with pq.ParquetFile(path) as file:
        metadata, schema = file.metadata, file.schema_arrow
    limits.check("max_rows", metadata.num_rows, "The number of rows")
    limits.check("max_columns", len(schema), "The number of columns")
    unpacked = sum(metadata.row_group(at).total_byte_size for at in range(metadata.num_row_groups))
    limits.check("max_bytes", unpacked, _UNPACKED)
    if repeated := [name for name, count in Counter(schema.names).items() if count > 1]:
        # Arrow reads columns by name, and would hand these back in another order.
        raise TableError("invalid_table", f"Several columns are called {quote(repeated[0])}. Rename them.")
    fields = [field for field in schema if _is_kept(field, reading)]
    texts = [name for name in _dictionary_texts(metadata) if name in schema.names]
    fields = [field for field in fields if not _holds_bytes(path, field, texts, reading)]
    if not fields:
        raise no_rows()
    index = range_index(schema, metadata.num_rows)

    def blocks(numeric: Numeric) -> Iterator[pl.DataFrame]:
        line, size = 1, 0
        rows = max(BLOCK_BYTES // (8 * len(fields)), 1)
        for batch in _batches(path, [field.name for field in fields], texts, rows):
            sizes = [_cell_bytes(column) for column in batch.columns]
            size += sum(total for total, _ in sizes)
            limits.check("max_bytes", size, _UNPACKED)
            longest = sum(largest for _, largest in sizes)
            limits.check("max_line_bytes", longest, "The size of one row in bytes")
            step = max(4 * BLOCK_BYTES // max(longest, 1), 1)
            for start in range(0, batch.num_rows, step):
                columns = batch.slice(start, step).columns
                if index:
                    columns.append(pa.array(index[1][line - 1 :][: len(columns[0])], pa.int64()))
                cells = [_cells(column, at in numeric).alias(str(at)) for at, column in enumerate(columns)]
                lines = pl.int_range(line, line + len(cells[0]), eager=True).alias(LINE)
                line += len(lines)
                yield pl.DataFrame([*cells, lines])

    shown = [*fields, pa.field(index[0], pa.int64())] if index else fields
    types = _stored_types(path, shown, categoricals(schema), limits)
    for field in shown:
        if pa.types.is_duration(field.type):
            reading.notice(f"In column {quote(field.name)}, durations were read as a number of hours.")
    strings = {at for at, field in enumerate(shown) if _is_text(field.type)}
    return RawTable(
        [tidy_name(field.name) for field in shown], blocks, stored_types=types, stored_text=strings
    )


def _stored_types(
    path: Path, fields: list[pa.Field], levels: dict[str, int], limits: Limits
) -> dict[int, ColumnType]:
    types: dict[int, ColumnType] = {}
    for at, field in enumerate(fields):
        if _is_number(field.type) and field.name in levels:
            types[at] = "category" if levels[field.name] <= limits.max_levels else "text"
        elif _is_number(field.type) and not _may_hold_codes(path, field):
            types[at] = "number"
        elif pa.types.is_dictionary(field.type) and all(
            len(levels) <= limits.max_levels for levels in _column(path, field.name)
        ):
            types[at] = "category"
    return types


def _may_hold_codes(path: Path, field: pa.Field) -> bool:
    """Whole numbers so long that their digits must decide whether they are amounts."""
    kind = field.type
    if kind not in (pa.int64(), pa.uint64()) and not (pa.types.is_decimal(kind) and not kind.scale):
        return False
    return any(may_be_long(pl.Series(as_floats(cells))) for cells in _column(path, field.name))


def _batches(
    path: Path, names: list[str], texts: Sequence[str] = (), rows: int = 2**16
) -> Iterator[pa.RecordBatch]:
    with pq.ParquetFile(path, read_dictionary=texts, buffer_size=2**16, pre_buffer=False) as file:
        yield from file.iter_batches(rows, columns=names)


def _column(path: Path, name: str, texts: Sequence[str] = ()) -> Iterator[pa.Array]:
    """In parts. Of a part that is a dictionary, only its distinct values."""
    for batch in _batches(path, [name], texts):
        for cells in batch.columns:
            yield cells.dictionary if pa.types.is_dictionary(cells.type) else cells


def _dictionary_texts(metadata: pq.FileMetaData) -> list[str]:
    """Read as dictionaries, these hold a long text once even if every row repeats it."""
    if not metadata.num_row_groups:
        return []
    columns = map(metadata.row_group(0).column, range(metadata.num_columns))
    return [
        column.path_in_schema
        for column in columns
        if column.physical_type == "BYTE_ARRAY"
        and column.has_dictionary_page
        and not any(encoding.startswith("DELTA") for encoding in column.encodings)
    ]


def _is_kept(field: pa.Field, reading: OpenFile) -> bool:
    if field.name == UNNAMED_INDEX and reading.options.id_column != field.name:
        reading.notice(f"Left out the unnamed pandas index. Set id_column={UNNAMED_INDEX} to use it as ids.")
        return False
    if pa.types.is_nested(field.type):
        reading.notice(f"Left out column {quote(field.name)}, which holds lists or records.")
        return False
    return True


def _holds_bytes(path: Path, field: pa.Field, texts: list[str], reading: OpenFile) -> bool:
    """Some programs store text as bytes, so only those that are not text are left out."""
    kind = field.type.value_type if pa.types.is_dictionary(field.type) else field.type
    binary = (pa.binary(), pa.large_binary(), pa.binary_view())
    if kind not in binary and not pa.types.is_fixed_size_binary(kind):
        return False
    for cells in _column(path, field.name, texts):
        try:
            cells.cast(pa.large_string())
        except pa.ArrowInvalid:
            reading.notice(f"Left out column {quote(field.name)}, which holds bytes that are not text.")
            return True
    return False


def _is_number(kind: pa.DataType) -> bool:
    tests = (pa.types.is_integer, pa.types.is_floating, pa.types.is_decimal, pa.types.is_duration)
    return any(test(kind) for test in tests)


def _is_text(kind: pa.DataType) -> bool:
    return kind in (pa.string(), pa.large_string(), pa.string_view(), pa.binary(), pa.large_binary())


def _cell_bytes(column: pa.Array) -> tuple[int, int]:
    """The size of all the cells once decoded, and of the largest."""
    is_coded = pa.types.is_dictionary(column.type)
    values = column.dictionary if is_coded else column
    if not _is_text(values.type):
        return 8 * len(column), 8
    lengths = pc.binary_length(values.cast(pa.large_binary()))
    lengths = lengths.take(column.indices) if is_coded else lengths
    return pc.sum(lengths).as_py() or 0, pc.max(lengths).as_py() or 0


def _cells(column: pa.Array, as_number: bool) -> pl.Series:
    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    if isinstance(column.type, pa.UuidType):
        return pl.Series([value and str(value) for value in column.to_pylist()], dtype=pl.String)
    if as_number and _is_number(column.type):
        return pl.Series(as_floats(column))
    if pa.types.is_duration(column.type):
        column = as_floats(column)
    text = pl.Series(column.cast(pa.large_string()))
    if pa.types.is_floating(column.type):
        return (STORED + text).replace(STORED + "nan", None)
    return STORED + text if _is_number(column.type) or pa.types.is_boolean(column.type) else text


def as_floats(column: pa.Array) -> pa.Array:
    """The floats that their digits would give. A duration is a number of hours."""
    if pa.types.is_duration(column.type):
        return pc.divide(column.cast(pa.int64()).cast(pa.float64(), safe=False), _PER_HOUR[column.type.unit])
    if pa.types.is_decimal(column.type):
        column = column.cast(pa.string())  # a direct cast makes 0.35 a hair larger
    return column.cast(pa.float64(), safe=False)


def categoricals(schema: pa.Schema) -> dict[str, int]:
    """Each categorical's number of levels. Those with levels such as 1, 2, 3 are stored as plain numbers."""
    return {
        column.get("field_name", column["name"]): column["metadata"]["num_categories"]
        for column in (schema.pandas_metadata or {}).get("columns", ())
        if column["pandas_type"] == "categorical"
    }


def range_index(schema: pa.Schema, rows: int) -> tuple[str, range] | None:
    """A named index of evenly spaced whole numbers, of which only the ends are stored."""
    for index in (schema.pandas_metadata or {}).get("index_columns", ()):
        if isinstance(index, dict) and index["name"] is not None and str(index["name"]) not in schema.names:
            values = range(index["start"], index["stop"], index["step"])
            # Arrow keeps the metadata of a table that was filtered; pandas then ignores it too.
            if len(values) == rows:
                return str(index["name"]), values
    return None
