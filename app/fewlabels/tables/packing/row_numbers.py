"""Ids that count up, such as "7", "8", "9", of which only the first is kept."""

import re

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from fewlabels.tables.columns import ROW_ID

# In the metadata of the ids' field, whose type is then null.
FIRST = b"first_number"
_NUMBER = re.compile("[0-9]{1,18}")


def pack_row_numbers(table: pa.Table) -> pa.Table:
    if (at := table.schema.get_field_index(ROW_ID)) < 0 or not (rows := len(table)):
        return table
    ids = table[at]
    first, last = ids[0].as_py(), ids[-1].as_py()
    if not _NUMBER.fullmatch(first or "") or last != str(int(first) + rows - 1):
        return table
    if not ids.equals(pa.chunked_array([as_ids(int(first) + np.arange(rows))])):
        return table
    return table.set_column(at, pa.field(ROW_ID, pa.null(), metadata={FIRST: first}), pa.nulls(rows))


def first_number_of(schema: pa.Schema) -> int | None:
    """None unless the ids are packed."""
    metadata = schema.field(at).metadata if (at := schema.get_field_index(ROW_ID)) >= 0 else None
    return int(metadata[FIRST]) if metadata and FIRST in metadata else None


def as_ids(numbers: NDArray[np.int64]) -> pa.Array:
    return pa.array(numbers).cast(pa.string())
