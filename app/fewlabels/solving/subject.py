"""Which rows an answer stands for, and what its intervals are about, in plain words."""

from typing import NamedTuple

import numpy as np

from fewlabels.pool.history import History, no_positions
from fewlabels.pool.pool import Pool
from fewlabels.sampling.chances.weights import Weights

WHOLE_POOL = "Whole pool"


class Subject(NamedTuple):
    # For the heading of a line of a table, and within a sentence.
    name: str
    phrase: str

    def about(self, scope: str) -> str:
        if scope == "pool":
            return f"This is about {self.phrase}: the intervals are for what measuring them all would give."
        return f"This is about the population or process behind {self.phrase}, so some error always remains."


def subject_of(pool: Pool, history: History, rows: Weights | None = None) -> Subject:
    """The narrowest that applies. Without `rows`, a model stands for every row that it can use."""
    drawn = np.concatenate([no_positions(), *(batch.positions for batch in (rows.batches if rows else ()))])
    excluded = history.excluded_positions
    # What comes to light only in drawn rows is in others too, and nothing measured stands for those.
    is_lost = len(history.barred_positions) > len(excluded) or (
        len(excluded) and np.isin(excluded, drawn).all()
    )
    if rows and rows.unreached.left_over:
        return Subject("Measured rows", f"the {len(rows.positions):,} measured rows")
    if rows and (rows.unreached.skipped or is_lost):
        return Subject(
            "Rows like those measured", "the rows like those that were measured, and not those left out"
        )
    if rows and rows.unreached.total:
        return Subject("Rows that could be drawn", "the rows that the batches could reach")
    if len(excluded):
        return Subject("Rows not excluded", "the rows that are not excluded")
    if pool.faults and not history.is_whole:
        return Subject("Rows that the model can use", f"the {pool.size:,} rows that the model can use")
    return Subject(WHOLE_POOL, f"the pool's {pool.frame.size:,} rows")
