"""Without ids, only its cells can tell that a file has been sent before."""

import polars as pl
import pyarrow as pa

from fewlabels.chunks.source import Source
from fewlabels.service.base.errors import Refusal
from fewlabels.tables import ROW_ID

# Fewer rows than this may open a longer file by chance.
FEWEST_LEADING_ROWS = 10


def refuse_repeat(dataset: Source, first_chunk: pa.Table) -> None:
    """Each file starts a chunk. One that has since been sorted, or has grown at its end, is known too."""
    names = [name for name in first_chunk.column_names if name != ROW_ID]
    if not names:
        return
    sent = _hashes(first_chunk.select(names))
    for chunk in dataset.chunks:
        if not min(FEWEST_LEADING_ROWS, len(sent)) <= chunk.rows <= len(sent):
            continue
        if _hashes(dataset.workspace.open(chunk).select(names)).sort().equals(sent.head(chunk.rows).sort()):
            raise Refusal(
                "invalid_table",
                "Nothing was stored. The dataset already has the rows that this file starts with, as its "
                f"rows {chunk.start + 1:,} to {chunk.start + chunk.rows:,}. Send only new rows; or, if these "
                "are further rows with the same cells, take it all the same (force=true).",
                fields=["force"],
            )


def _hashes(rows: pa.Table) -> pl.Series:
    """A category's codes differ from chunk to chunk, so its text is hashed."""
    return pl.DataFrame(rows).with_columns(pl.col(pl.Categorical).cast(pl.String)).hash_rows()
