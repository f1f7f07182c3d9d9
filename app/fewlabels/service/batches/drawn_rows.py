"""A draw's rows on their way to the database. Those of a large batch wait on disk, as JSON."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple

import numpy as np

from fewlabels.chunks.source import Source
from fewlabels.pool.pool import Pool
from fewlabels.sampling.request import Drawn
from fewlabels.service.base.context import Context
from fewlabels.service.records.datasets import layout_of, source_of
from fewlabels.service.records.studies import StoredStudy
from fewlabels.service.rows.decoded_rows import is_wide, remember_copies
from fewlabels.service.rows.touched_rows import Copies, cells_in, json_lines
from fewlabels.tables import ROW_ID

BLOCK_CELLS = 250_000


class DrawnRows(NamedTuple):
    # In the batch's order.
    copies: Copies
    # Their covariates as JSON, unless those wait on disk.
    texts: list[bytes] | None


def for_drawing(context: Context, study: StoredStudy, source: Source, needed: Sequence[str]) -> Source:
    """Of a wide dataset, a draw holds only the columns that it goes by."""
    return source.narrowed([ROW_ID, *needed]) if is_wide(context, study) else source


@contextmanager
def drawn_rows(context: Context, study: StoredStudy, pool: Pool, drawn: Drawn) -> Iterator[DrawnRows]:
    """All is read and written out before the block, which stores the rows under the study's lock."""
    positions, width = drawn.positions, 1 + len(layout_of(context, study).columns)
    step, table = max(1, BLOCK_CELLS // width), drawn.rows
    source = source_of(context, study.dataset_id, pool.dataset_rows) if table.num_columns < width else None
    costs = cells_in(table[pool.frame.cost]) if pool.frame.cost else None
    copies = partial(Copies, positions, cells_in(table[ROW_ID]), costs)
    if len(positions) <= step:
        table = source.take(positions) if source else table
        texts = json_lines(table)
        yield DrawnRows(copies(texts.__getitem__), texts)
    else:
        with context.filling_spool() as file, file:
            order, spans = np.argsort(positions), {}
            for first in range(0, len(order), step):
                part = order[first : first + step]
                block = source.take(positions[part]) if source else table.take(part)
                for place, text in zip(part.tolist(), json_lines(block), strict=True):
                    spans[place] = file.tell(), file.write(text)

            def text_at(place: int) -> bytes:
                start, size = spans[place]
                file.seek(start)
                return file.read(size)

            yield DrawnRows(copies(text_at), None)
    remember_copies(context, study, positions, table, pool.used_columns)
