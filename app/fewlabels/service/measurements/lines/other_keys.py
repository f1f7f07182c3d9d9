"""Results that name their rows by a column of the dataset other than its id."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import polars as pl
from numpy.typing import NDArray

from fewlabels.chunks.chunk import OpenChunk
from fewlabels.chunks.source import Source
from fewlabels.schemas.problems import Fault
from fewlabels.service.base.errors import Refusal, refuse_whole
from fewlabels.tables import ROW_ID, Column, Entry, TableError, parse_number

# From here on, a number column cannot tell a whole number from its neighbours.
EXACT_BELOW = 2**53

Key = str | float


def ids_by_key(source: Source, column: Column, entries: Sequence[Entry]) -> dict[str, str]:
    """The row's id for each key as it is written. Refuses a column that repeats, and a result with no row."""
    if column.type == "boolean":
        raise _not_unique(column)
    keys = {entry.row_id: _key(entry.row_id, column) for entry in entries}
    wanted = [key for key in keys.values() if key is not None]
    hashes = []
    found: dict[Key, str] = {}
    for its_hashes, matches in source.scan(partial(_search, column.name, wanted)):
        hashes.append(its_hashes)
        found |= matches
    if len(np.unique(every := np.concatenate(hashes))) < len(every):
        raise _not_unique(column)
    row_ids = {written: found[key] for written, key in keys.items() if key is not None and key in found}
    faults = [
        Fault(
            line=entry.line,
            column=column.name,
            value=entry.row_id,
            message=f"No row has {entry.row_id!r} as its {column.name}. Check its spelling.",
        )
        for entry in entries
        if entry.row_id not in row_ids and (entry.value is not None or entry.status or entry.note)
    ]
    if faults:
        raise refuse_whole("invalid_measurements", faults)
    return row_ids


def _key(written: str, column: Column) -> Key | None:
    if column.type != "number":
        return written
    try:
        number = parse_number(written)
    except TableError:
        return None
    return number if number is not None and abs(number) < EXACT_BELOW else None


def _search(name: str, wanted: Sequence[Key], chunk: OpenChunk) -> tuple[NDArray[np.uint64], dict[Key, str]]:
    rows = pl.DataFrame(chunk.select([name, ROW_ID])).drop_nulls()
    keys = rows[name] if rows[name].dtype.is_numeric() else rows[name].cast(pl.String)
    matches = keys.is_in(pl.Series(wanted, dtype=keys.dtype).implode())
    return keys.hash().to_numpy(), dict(zip(keys.filter(matches), rows[ROW_ID].filter(matches), strict=True))


def _not_unique(column: Column) -> Refusal:
    return Refusal(
        "invalid_table",
        f"Nothing was stored. {column.name!r} is not the dataset's id, and several of its rows have the same "
        f"{column.name}, so it cannot say which row a result is for. Set id_column to a worksheet's ids.",
        fields=["id_column"],
    )
