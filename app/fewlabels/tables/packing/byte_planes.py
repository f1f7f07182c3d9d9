"""Packed decimals in as few bytes as their range needs. Only the database holds them so.

Such a column is a struct of one uint8 for each byte of the value less the column's least, lowest byte first.
"""

import numpy as np
import pyarrow as pa

from fewlabels.tables.packing.columnwise import Changed, map_columns
from fewlabels.tables.packing.decimals import scale_of

# In the metadata of the struct's field.
LEAST = b"least"


def split_bytes(table: pa.Table) -> pa.Table:
    return map_columns(_split, table)


def join_bytes(table: pa.Table) -> pa.Table:
    return map_columns(_joined, table)


def _split(field: pa.Field, column: pa.ChunkedArray) -> Changed:
    if scale_of(field) is None or column.null_count == len(column):
        return field, column
    values = (column.fill_null(column.drop_null()[0]) if column.null_count else column).to_numpy()
    least = int(values.min())
    width = max(1, -(-(int(values.max()) - least).bit_length() // 8))
    if width == values.itemsize:
        return field, column
    above = values - np.int32(least)
    planes = [(above >> 8 * byte).astype(np.uint8) for byte in range(width)]
    mask = column.is_null().combine_chunks() if column.null_count else None
    split = pa.StructArray.from_arrays(planes, [str(byte) for byte in range(width)], mask=mask)
    return pa.field(field.name, split.type, metadata=field.metadata | {LEAST: str(least)}), split


def _joined(field: pa.Field, column: pa.ChunkedArray) -> Changed:
    metadata = dict(field.metadata or {})
    if LEAST not in metadata:
        return field, column
    split = column.combine_chunks()
    values = np.full(len(split), int(metadata.pop(LEAST)), np.int32)
    for byte in range(split.type.num_fields):
        values += split.field(byte).to_numpy().astype(np.int32) << 8 * byte
    mask = split.is_null().to_numpy(zero_copy_only=False) if split.null_count else None
    return pa.field(field.name, pa.int32(), metadata=metadata), pa.array(values, mask=mask)
