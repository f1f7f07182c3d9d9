"""What a draw is asked for, and what it gives."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from fewlabels.errors import PoolError
from fewlabels.pool.model import Model
from fewlabels.stats.arrays import Floats, Integers
from fewlabels.stats.sampling import Limits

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
    # Caps on the rows that need a new measurement, and on their cost.
    max_rows: int | None = None
    max_cost: float | None = None

    @property
    def caps(self) -> Limits:
        """What must never be exceeded. The size of a `poisson` batch is only an expectation."""
        return Limits(_least(self.max_rows), _least(self.spend, self.max_cost))

    @property
    def limits(self) -> Limits:
        return Limits(_least(self.size, self.max_rows), self.caps.cost)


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


def check_request(request: DrawRequest, model: Model) -> None:
    if fault := _size_fault(request, model) or _method_fault(request):
        raise PoolError("invalid_request", fault)
    if request.max_rows is not None and (request.size or 1) > request.max_rows:
        remedy = f"Ask for at most {request.max_rows:,}." if request.max_rows > 0 else "Raise the budget."
        raise PoolError(
            "limit_exceeded", f"There is room for {max(request.max_rows, 0):,} more rows. {remedy}"
        )
    if request.max_cost is not None and model.cost is None:
        raise PoolError("invalid_request", "A cap on cost needs a study with a cost column.")
    if request.max_cost is not None and (request.max_cost <= 0 or (request.spend or 0) > request.max_cost):
        raise PoolError(
            "limit_exceeded",
            f"Only {max(request.max_cost, 0):g} is left to spend. Spend less, or raise the budget.",
        )


def check_supply(request: DrawRequest, offered: int) -> None:
    """Refuse a batch of distinct rows when only `offered` rows are free and affordable."""
    if offered >= (request.size or 1):
        return
    free = "neither measured, pending nor excluded"
    if request.caps.cost < math.inf:
        free += f", at a cost of {request.caps.cost:g} or less"
    if offered:
        detail = (
            f"Only {offered:,} rows are left that are {free}. Ask for at most {offered:,}, or append rows."
        )
    else:
        detail = f"No row is left that is {free}. Append rows to the dataset, or cancel a pending batch."
    raise PoolError("pool_exhausted", detail)


def _size_fault(request: DrawRequest, model: Model) -> str | None:
    if (request.size is None) == (request.spend is None):
        return "Give either size (rows) or spend (money), and not both."
    if request.size is not None and request.size < 1:
        return f"size must be at least 1, not {request.size}."
    if request.spend is None:
        return None
    if model.cost is None:
        return "spend needs a study with a cost column. Give size instead."
    if request.method == "osumc":
        return "osumc makes a fixed number of draws. Give size, or use spend with another method."
    return None if 0 < request.spend < math.inf else f"spend must be a positive amount, not {request.spend}."


def _method_fault(request: DrawRequest) -> str | None:
    for name, value, allowed in (
        ("kind", request.kind, ("pilot", "optimal")),
        ("method", request.method, ("sample", "osumc", "poisson", "design")),
        ("criterion", request.criterion, ("A", "L", "D")),
    ):
        if value not in allowed:
            return f"{name} must be one of {', '.join(allowed)}, not {value!r}."
    if request.kind == "pilot" and (request.method == "design" or request.focus is not None):
        return "A pilot is a random sample. For method design or a focus, use kind optimal."
    if request.kind == "optimal" and request.stratify_by is not None:
        return "Only a pilot can be stratified. Leave out stratify_by, or use kind pilot."
    if request.criterion == "D" and request.method != "design":
        return f"Criterion D needs method design; with {request.method}, use A or L."
    if request.focus is not None and request.criterion != "A":
        return f"A focus replaces criterion {request.criterion}. Give one or the other."
    return None


def _least(*limits: float | None) -> float:
    return min((limit for limit in limits if limit is not None), default=math.inf)
