"""A study's copied rows as an Arrow table. A copy never changes, so a process decodes each one once."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import not_found
from fewlabels.service.base.lookup import Record
from fewlabels.service.studies.rows.touched_rows import POOL_ROWS, layout_of
from fewlabels.stats.arrays import Integers, among_rising
from fewlabels.store.schema import study_rows
from fewlabels.store.statements import Among
from fewlabels.tables import ROW_ID

COPIES = Among(POOL_ROWS, study_rows.c.position)
BLOCK_CELLS, MOST_PIECES = 200_000, 32


@dataclass(frozen=True)
class Decoded:
    # Rising, with each one's row in the table.
    positions: Integers
    places: Integers
    table: pa.Table


def table_of_copies(context: Context, study: Record, positions: Integers) -> pa.Table:
    """Ids and covariates, in the order asked. Call this outside a transaction."""
    decoded = _decoded(context, study)
    if len(missing := positions[~among_rising(positions, decoded.positions)]):
        step = max(1, BLOCK_CELLS // decoded.table.num_columns)
        parts = [_decode(context, study, missing[at : at + step]) for at in range(0, len(missing), step)]
        decoded = _merged(
            decoded, np.concatenate([at for at, _ in parts]), pa.concat_tables(one for _, one in parts)
        )
        context.copies.put(study.id, decoded)
    return decoded.table.take(decoded.places[decoded.positions.searchsorted(positions)])


def remember_copies(context: Context, study: Record, positions: Integers, table: pa.Table) -> None:
    """For rows that were just read from the dataset."""
    context.copies.put(study.id, _merged(_decoded(context, study), positions, table))


def _decode(context: Context, study: Record, positions: Integers) -> tuple[Integers, pa.Table]:
    with context.database.connect() as connection:
        copies = COPIES.fetch(connection, positions.tolist(), study=study.id)
    if len(copies) < len(positions):
        raise not_found("study", study.id)
    table = layout_of(context, study).table([{ROW_ID: copy.row_id, **copy.covariates} for copy in copies])
    return np.array([copy.position for copy in copies]), table


def _decoded(context: Context, study: Record) -> Decoded:
    return context.copies.peek(study.id) or Decoded(
        np.zeros(0, np.int64), np.zeros(0, np.int64), layout_of(context, study).table([])
    )


def _merged(decoded: Decoded, positions: Integers, table: pa.Table) -> Decoded:
    """The rows at hand are not copied: with many columns they may be hundreds of megabytes."""
    rising, first = np.unique(np.concatenate([decoded.positions, positions]), return_index=True)
    places = np.concatenate([decoded.places, len(decoded.table) + np.arange(len(positions))])[first]
    schema = decoded.table.schema
    joined = pa.concat_tables([decoded.table, table.select(schema.names).cast(schema)])
    if joined[ROW_ID].num_chunks > MOST_PIECES:
        return Decoded(rising, np.arange(len(rising)), joined.take(places))
    return Decoded(rising, places, joined)
