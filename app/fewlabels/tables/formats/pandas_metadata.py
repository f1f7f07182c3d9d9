"""What pandas records in a Parquet file's metadata, and not in its columns."""

import pyarrow as pa

UNNAMED_INDEX = "__index_level_0__"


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
