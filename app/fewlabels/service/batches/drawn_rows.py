"""A draw's rows on their way to the database. Those of a large batch wait on disk, as JSON."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from fewlabels.chunks.source import Source
from fewlabels.drawing.draw import Drawn
from fewlabels.pool.pool import Pool
from fewlabels.service.base.context import Context
from fewlabels.service.base.lookup import Record
from fewlabels.service.base.spools import filling_spool
from fewlabels.service.datasets.sources import source_of
from fewlabels.service.studies.rows.decoded_rows import is_wide, remember_copies
from fewlabels.service.studies.rows.touched_rows import PoolRow, layout_of, packed_rows, pool_rows
from fewlabels.tables import ROW_ID

BLOCK_CELLS = 250_000


class DrawnRows(NamedTuple):
    # In the batch's order. Where there is a `text_of`, they hold only their cost.
    rows: list[PoolRow]
    text_of: Callable[[int], bytes] | None = None


def for_drawing(context: Context, study: Record, source: Source, needed: Sequence[str]) -> Source:
    """Of a wide dataset, a draw holds only the columns that it goes by."""
    return source.narrowed([ROW_ID, *needed]) if is_wide(context, study) else source


@contextmanager
def drawn_rows(context: Context, study: Record, pool: Pool, drawn: Drawn) -> Iterator[DrawnRows]:
    """All is read and written out before the block, which stores the rows under the study's lock."""
    positions, width = drawn.positions, 1 + len(layout_of(context, study).columns)
    step, table = max(1, BLOCK_CELLS // width), drawn.rows
    source = source_of(context, study.dataset_id, pool.dataset_rows) if table.num_columns < width else None
    if len(positions) <= step:
        table = source.take(positions) if source else table
        yield DrawnRows(packed_rows(positions, table))
    else:
        with filling_spool(context) as file, file:
            order, spans = np.argsort(positions), {}
            for first in range(0, len(order), step):
                part = order[first : first + step]
                block = source.take(positions[part]) if source else table.take(part)
                for row in packed_rows(positions[part], block):
                    spans[row.position] = file.tell(), file.write(row.text)

            def text_of(position: int) -> bytes:
                start, size = spans[position]
                file.seek(start)
                return file.read(size)

            cost = [pool.model.cost] if pool.model.cost else []
            yield DrawnRows(pool_rows(positions, table.select([ROW_ID, *cost])), text_of)
    remember_copies(context, study, positions, table, pool.used_columns)
