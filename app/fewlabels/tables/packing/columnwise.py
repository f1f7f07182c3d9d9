"""Changing a table one column at a time."""

from collections.abc import Callable

import pyarrow as pa

Changed = tuple[pa.Field, pa.Array | pa.ChunkedArray]


def map_columns(change: Callable[[pa.Field, pa.ChunkedArray], Changed], table: pa.Table) -> pa.Table:
    changed = [change(field, column) for field, column in zip(table.schema, table.columns, strict=True)]
    return pa.table([column for _, column in changed], schema=pa.schema(field for field, _ in changed))
