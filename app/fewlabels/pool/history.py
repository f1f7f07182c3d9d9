"""What a study has done so far. A position is a row's place in its dataset, counted from 0."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from fewlabels.chunks.source import Source
from fewlabels.frame.frame import RowSet
from fewlabels.pool.pool import Pool


def no_positions() -> NDArray[np.int64]:
    return np.empty(0, dtype=np.int64)


@dataclass(frozen=True)
class PastBatch:
    """A drawn batch. The arrays hold one entry per item; `probabilities` is NaN under `design`."""

    id: str
    kind: str
    method: str
    rule: dict[str, Any]
    positions: NDArray[np.int64]
    draws: NDArray[np.int64]
    probabilities: NDArray[np.float64]
    # Rising: the rows that were measured, pending or barred when it was drawn.
    withheld: NDArray[np.int64] = field(default_factory=no_positions)
    # Those of them that were excluded for what they are, and not because a batch had drawn them.
    set_aside: NDArray[np.int64] = field(default_factory=no_positions)
    # The pool that it was drawn from, if known. A row that was not eligible then had no chance.
    pool: Pool | None = None
    # Where small batches were handed out from one draw, this is all of them: the id of each item's own.
    handed_out_as: NDArray[np.object_] | None = None

    @property
    def item_batches(self) -> list[str]:
        return [self.id] * len(self.positions) if self.handed_out_as is None else self.handed_out_as.tolist()

    def part(self, batch_id: str) -> Self | None:
        """One of those batches alone."""
        if self.handed_out_as is None:
            return self if batch_id == self.id else None
        if not (own := self.handed_out_as == batch_id).any():
            return None
        rule = self.rule | {"share": self.rule["share"] * own.mean()}
        return replace(
            self,
            rule=rule,
            positions=self.positions[own],
            draws=self.draws[own],
            probabilities=self.probabilities[own],
            handed_out_as=None,
        )

    def without(self, positions: Collection[int]) -> Self:
        """Each row that stays keeps its expected number of draws."""
        gone = np.fromiter(positions, dtype=np.int64)
        kept = ~np.isin(self.positions, gone)
        return replace(
            self,
            positions=self.positions[kept],
            draws=self.draws[kept],
            handed_out_as=None if self.handed_out_as is None else self.handed_out_as[kept],
            probabilities=self.probabilities[kept] * self.draws.sum() / self.draws[kept].sum(),
            withheld=np.setdiff1d(self.withheld, gone),
            set_aside=np.setdiff1d(self.set_aside, gone),
        )


@dataclass(frozen=True)
class History:
    """Measured and pending rows carry their covariates, so a fit seldom reads the dataset."""

    measured: pa.Table
    measured_positions: NDArray[np.int64]
    # One per measured row: the mean of its readings, so that replicates never count as further rows.
    responses: NDArray[np.float64]
    # The model's columns at least. None for a pilot, which goes by their positions alone.
    pending: pa.Table | None
    pending_positions: NDArray[np.int64]
    # Excluded or unmeasurable: never offered, and never among the measured or pending rows.
    barred_positions: NDArray[np.int64]
    batches: Sequence[PastBatch]
    # Attempted without a result, and free to be tried again.
    failed_positions: NDArray[np.int64] = field(default_factory=no_positions)
    # By position, for rows with several readings: their mean squared distance from the row's mean.
    scatter: Mapping[int, float] = field(default_factory=dict)
    # The dataset, for the few questions that the rows above cannot answer.
    source: Callable[[], Source] | None = None
    # Any rows that a batch has drawn, by position, without reading the dataset.
    drawn_rows: Callable[[NDArray[np.int64]], pa.Table] | None = None
    # Rising: those of the barred rows that are excluded. What they hold must change nothing.
    excluded_positions: NDArray[np.int64] = field(default_factory=no_positions)
    # For a model that names no helpers. Only `assisted` asks.
    default_helpers: Callable[[], tuple[str, ...]] = tuple
    # No draw takes these either: they are in hand for another response, or spent and of no use to the model.
    taken_positions: NDArray[np.int64] = field(default_factory=no_positions)
    # Whether it tells of the whole frame, and not only of the rows and readings that the model can use.
    is_whole: bool = False

    @classmethod
    def empty(cls, source: Source) -> Self:
        none = no_positions()
        no_rows = source.take(none)
        return cls(no_rows, none, np.empty(0), no_rows, none, none, (), source=lambda: source)

    def dataset(self) -> Source:
        assert self.source is not None
        return self.source()

    def rows_in(self, pool: Pool) -> RowSet:
        return pool.frame if self.is_whole else pool
