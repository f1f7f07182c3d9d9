"""What a draw is asked for, and what it gives."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from fewlabels.errors import PoolError
from fewlabels.frame.filters import Where
from fewlabels.stats.arrays import Floats, Integers
from fewlabels.stats.sampling import BatchLimits

Focus = Sequence[str] | Sequence[Sequence[float]]


@dataclass(frozen=True)
class DrawRequest:
    kind: str
    method: str = "sample"
    # A batch is sized either in rows or in money.
    size: int | None = None
    spend: float | None = None
    criterion: str = "A"
    focus: Focus | None = None
    stratify_by: str | None = None
    seed: int = 0
    # The names of the responses that it serves, for messages; none in a study with one.
    responses: Sequence[str] = ()
    where: Where | None = None
    # Rows for each level of `stratify_by`, in place of equal shares. `where` must keep to those levels.
    strata: Mapping[Any, int] | None = None
    # Caps on the rows that need a new measurement, and on their cost.
    max_rows: int | None = None
    max_cost: float | None = None

    @property
    def caps(self) -> BatchLimits:
        """What must never be exceeded. The size of a `poisson` batch is only an expectation."""
        return BatchLimits(_least(self.max_rows), _least(self.spend, self.max_cost))

    @property
    def limits(self) -> BatchLimits:
        return BatchLimits(_least(self.size, self.max_rows), self.caps.cost)


@dataclass(frozen=True)
class Choice:
    """What a method decides. It returns the rows too, having read them for their exact probabilities."""

    positions: Integers
    rows: pa.Table
    # The chance of each row in a single draw; NaN under `design`.
    probabilities: Floats
    draws: Integers
    # JSON, from which `rules.inclusion` gives any row's chance of being in this batch.
    rule: dict[str, Any]
    efficiency: float | None = None


@dataclass(frozen=True)
class Drawn(Choice):
    # Of the rows that need a new measurement; None for a study without costs.
    cost: float | None = None
    notices: tuple[str, ...] = ()


def once_each(positions: Integers) -> Integers:
    return np.ones(len(positions), dtype=np.int64)


def check_supply(request: DrawRequest, offered: int) -> None:
    """Refuse a batch of distinct rows when only `offered` rows are free and affordable."""
    if offered >= (request.size or 1):
        return
    free = "neither measured, pending nor excluded"
    if request.where:
        free += ", and match the filter"
    if request.caps.cost < math.inf:
        free += f", at a cost of {request.caps.cost:g} or less"
    if offered:
        detail = (
            f"Only {offered:,} rows are left that are {free}. Ask for at most {offered:,}, or append rows."
        )
    else:
        detail = f"No row is left that is {free}. Append rows to the dataset, or cancel a pending batch."
    raise PoolError("pool_exhausted", detail)


def _least(*limits: float | None) -> float:
    return min((limit for limit in limits if limit is not None), default=math.inf)
