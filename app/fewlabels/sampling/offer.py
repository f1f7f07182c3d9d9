"""The rows that a draw may choose."""

import math
from dataclasses import dataclass, fields

import numpy as np
import pyarrow as pa

from fewlabels.chunks.chunk import OpenChunk
from fewlabels.frame.filters import Where, matches
from fewlabels.pool.pool import Pool
from fewlabels.stats.arrays import Flags, Floats, Integers, among_rising


@dataclass(frozen=True)
class Offer:
    """In the frame, not `withheld` (rising positions), not too dear, and within the filter."""

    pool: Pool
    withheld: Integers
    highest_cost: float = math.inf
    where: Where | None = None
    # Rising: the rows of the subsample that the filter leaves out, since `among` reads no row.
    unmatched: Integers | None = None

    # Whether it keeps to the rows that the model can use.
    for_model: bool = False

    @property
    def is_by_position(self) -> bool:
        """Whether no row need be read to know what is on offer, and at what cost."""
        terms = [field for field in fields(self) if field.name not in ("pool", "withheld")]
        return self.pool.frame.cost is None and all(getattr(self, one.name) == one.default for one in terms)

    def in_chunk(self, chunk: OpenChunk) -> tuple[Flags, Floats | None]:
        """The mask of rows on offer, and their costs (0 for the others) if the study has costs."""
        offered = (self.pool if self.for_model else self.pool.frame).in_chunk(chunk).copy()
        first, last = self.withheld.searchsorted([chunk.start, chunk.start + chunk.rows])
        offered[self.withheld[first:last] - chunk.start] = False
        if self.where:
            offered &= matches(self.where, chunk.select(self.where))
        if self.pool.frame.cost is None:
            return offered, None
        costs = self.pool.frame.costs(chunk.select([self.pool.frame.cost]))
        offered &= costs <= self.highest_cost
        return offered, np.where(offered, costs, 0.0)

    @property
    def columns(self) -> tuple[str, ...]:
        return (*self.pool.frame.used_columns, *(self.where or ()))

    def of_rows(self, table: pa.Table, positions: Integers) -> Flags:
        """Which of any rows are on offer, for a draw from the whole frame."""
        frame = self.pool.frame
        offered = (
            frame.faults_in(table)[0]
            & ~among_rising(positions, self.withheld)
            & matches(self.where or {}, table)
        )
        return offered & (frame.costs(table) <= self.highest_cost)

    def among(self, positions: Integers, costs: Floats) -> Flags:
        """Which rows of the subsample are on offer. Its `positions` rise."""
        offered = costs <= self.highest_cost
        # The withheld rows are looked up, since they are usually the fewer.
        offered[positions.searchsorted(self.withheld[among_rising(self.withheld, positions)])] = False
        return offered if self.unmatched is None else offered & ~among_rising(positions, self.unmatched)
