"""Ways to keep a chunk in less room, each of which gives it back exactly. Part of the stored format."""

import re
from collections.abc import Callable

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from fewlabels.tables.columns import ROW_ID

# Keys in a field's metadata. Of an int32: its values are the numbers times ten to this power.
PLACES = b"decimal_places"
# Of a struct, which has one uint8 for each byte of the value less this, lowest byte first.
LEAST = b"least"
# Of ids that count up from this, such as "7", "8", "9". Their type is then null.
FIRST = b"first_number"

_SCALES = 10.0 ** np.arange(10)
_TRIAL_ROWS = 256
_Changed = tuple[pa.Field, pa.Array | pa.ChunkedArray]


def pack_chunk(table: pa.Table) -> pa.Table:
    """As the cache holds it."""
    return _map_columns(
        lambda field, cells: (_counted if field.name == ROW_ID else _whole)(field, cells), table
    )


def split_bytes(table: pa.Table) -> pa.Table:
    """Packed decimals in as few bytes as their range needs. Only the database holds them so."""
    return _map_columns(_split, table)


def join_bytes(table: pa.Table) -> pa.Table:
    return _map_columns(_joined, table)


def scale_of(field: pa.Field) -> float | None:
    """What a packed column's values are divided by. None for any other column."""
    places = (field.metadata or {}).get(PLACES)
    return None if places is None else float(_SCALES[int(places)])


def as_ids(numbers: NDArray[np.int64]) -> pa.Array:
    return pa.array(numbers).cast(pa.string())


def _map_columns(change: Callable[[pa.Field, pa.ChunkedArray], _Changed], table: pa.Table) -> pa.Table:
    changed = list(map(change, table.schema, table.columns))
    return pa.table([column for _, column in changed], schema=pa.schema(field for field, _ in changed))


def _counted(field: pa.Field, ids: pa.ChunkedArray) -> _Changed:
    first = (len(ids) and ids[0].as_py()) or ""
    if not re.fullmatch("[0-9]{1,18}", first) or ids.combine_chunks() != as_ids(
        int(first) + np.arange(len(ids))
    ):
        return field, ids
    return pa.field(ROW_ID, pa.null(), metadata={FIRST: first}), pa.nulls(len(ids))


def _whole(field: pa.Field, column: pa.ChunkedArray) -> _Changed:
    """Numbers of a few decimal places as whole numbers, which take half the room."""
    if field.type != pa.float64():
        return field, column
    values = (column.fill_null(0.0) if column.null_count else column).to_numpy()
    with np.errstate(all="ignore"):
        trial = values[:_TRIAL_ROWS, None]
        fits = (np.rint(trial * _SCALES) / _SCALES == trial).all(axis=0)
        if not fits[places := int(fits.argmax())]:
            return field, column
        scaled = values * _SCALES[places]
        whole = np.rint(scaled, out=scaled).astype(np.int32)
    # By their bits, so that -0.0 and whatever overflowed are left as they are.
    if not np.array_equal(
        np.divide(whole, _SCALES[places], out=scaled).view(np.int64), values.view(np.int64)
    ):
        return field, column
    mask = column.is_null().to_numpy() if column.null_count else None
    return pa.field(field.name, pa.int32(), metadata={PLACES: str(places)}), pa.array(whole, mask=mask)


def _split(field: pa.Field, column: pa.ChunkedArray) -> _Changed:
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


def _joined(field: pa.Field, column: pa.ChunkedArray) -> _Changed:
    metadata = dict(field.metadata or {})
    if LEAST not in metadata:
        return field, column
    split = column.combine_chunks()
    values = np.full(len(split), int(metadata.pop(LEAST)), np.int32)
    for byte in range(split.type.num_fields):
        values += split.field(byte).to_numpy().astype(np.int32) << 8 * byte
    mask = split.is_null().to_numpy(zero_copy_only=False) if split.null_count else None
    return pa.field(field.name, pa.int32(), metadata=metadata), pa.array(values, mask=mask)
