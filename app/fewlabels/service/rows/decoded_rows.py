"""A study's copied rows as an Arrow table. A cell never changes, so a process decodes each one once."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import not_found
from fewlabels.service.records.datasets import layout_of
from fewlabels.service.records.studies import StoredStudy
from fewlabels.service.rows.touched_rows import POOL_ROWS
from fewlabels.stats.arrays import Integers, among_rising
from fewlabels.store.schema import study_rows
from fewlabels.store.statements import Among
from fewlabels.tables import ROW_ID

COPIES = Among(POOL_ROWS, study_rows.c.position)
BLOCK_CELLS, MOST_PIECES = 200_000, 32
# Of a dataset with more columns, those that are asked for alone are kept apart from the rest.
MOST_NARROW = 64
# No more than this is kept in case it will be asked for.
MOST_UNASKED_CELLS = 6_000_000


@dataclass(frozen=True)
class Decoded:
    # Rising, with each one's row in the table.
    positions: Integers
    places: Integers
    table: pa.Table


def is_wide(context: Context, study: StoredStudy) -> bool:
    return len(layout_of(context, study).columns) > MOST_NARROW


def table_of_copies(
    context: Context, study: StoredStudy, positions: Integers, columns: Sequence[str] | None = None
) -> pa.Table:
    """Ids and covariates, or at least those `columns`, in the order asked. Call it outside a transaction."""
    key, decoded = _decoded(context, study, columns)
    if len(missing := positions[~among_rising(positions, decoded.positions)]):
        step, schema = max(1, BLOCK_CELLS // len(layout_of(context, study).schema)), decoded.table.schema
        parts = [
            _decode(context, study, missing[at : at + step], schema) for at in range(0, len(missing), step)
        ]
        decoded = _merged(
            decoded, np.concatenate([at for at, _ in parts]), pa.concat_tables(one for _, one in parts)
        )
        context.copies.put(key, decoded)
    return decoded.table.take(decoded.places[decoded.positions.searchsorted(positions)])


def remember_copies(
    context: Context, study: StoredStudy, positions: Integers, table: pa.Table, columns: Sequence[str]
) -> None:
    """For rows that were just read from the dataset, with those `columns` at least."""
    for key, decoded in dict(_decoded(context, study, some) for some in (columns, None)).items():
        width = decoded.table.num_columns
        if width <= table.num_columns and (len(decoded.table) + len(table)) * width <= MOST_UNASKED_CELLS:
            context.copies.put(key, _merged(decoded, positions, table))


def _decode(
    context: Context, study: StoredStudy, positions: Integers, schema: pa.Schema
) -> tuple[Integers, pa.Table]:
    with context.database.connect() as connection:
        copies = COPIES.fetch(connection, positions.tolist(), study=study.id)
    if len(copies) < len(positions):
        raise not_found("study", study.id)
    rows = pa.array([{ROW_ID: copy.row_id, **copy.covariates} for copy in copies], pa.struct(schema))
    return np.array([copy.position for copy in copies]), pa.Table.from_struct_array(rows)


def _decoded(context: Context, study: StoredStudy, columns: Sequence[str] | None) -> tuple[Hashable, Decoded]:
    """With its key in the cache."""
    schema = layout_of(context, study).schema
    key: Hashable = study.id, study.edition
    if columns is not None and is_wide(context, study):
        key = key, (wanted := frozenset(columns))
        schema = pa.schema(field for field in schema if field.name == ROW_ID or field.name in wanted)
    return key, context.copies.peek(key) or _no_rows(schema)


def _no_rows(schema: pa.Schema) -> Decoded:
    return Decoded(np.zeros(0, np.int64), np.zeros(0, np.int64), schema.empty_table())


def _merged(decoded: Decoded, positions: Integers, table: pa.Table) -> Decoded:
    """The rows at hand are not copied: with many columns they may be hundreds of megabytes."""
    rising, first = np.unique(np.concatenate([decoded.positions, positions]), return_index=True)
    places = np.concatenate([decoded.places, len(decoded.table) + np.arange(len(positions))])[first]
    schema = decoded.table.schema
    table = table.select(schema.names)
    joined = pa.concat_tables([decoded.table, table if table.schema == schema else table.cast(schema)])
    if joined[ROW_ID].num_chunks > MOST_PIECES:
        return Decoded(rising, np.arange(len(rising)), joined.take(places))
    return Decoded(rising, places, joined)
