"""Batches, their items, and claims on items."""

import operator
from datetime import datetime
from typing import Annotated, Literal, Self

from pydantic import Field, FiniteFloat, model_validator

from fewlabels.schemas.base import (
    MAX_COUNT,
    Answer,
    Cell,
    Count,
    Method,
    Name,
    Note,
    Positive,
    Range,
    Request,
    StoredCovariates,
    Where,
    Wording,
    examples,
)
from fewlabels.schemas.limits import Limit
from fewlabels.schemas.measurements import RowStatus
from fewlabels.schemas.problems import Problem

Kind = Literal["pilot", "optimal"]
# The kind of a batch that chooses no rows, and asks for one more response of rows that were chosen before.
REQUEUE = "requeue"
Criterion = Literal["A", "L", "D"]
Weights = Annotated[list[FiniteFloat], Limit("max_focus", in_all=True)]
Focus = (
    Annotated[list[Wording], Field(min_length=1), Limit("max_focus")]
    | Annotated[list[Weights], Field(min_length=1), Limit("max_focus")]
)
ItemStatus = Literal["pending", "measured", "failed", "unmeasurable", "excluded", "cancelled"]
LeaseSeconds = Annotated[int, Field(ge=1, le=90 * 86_400)]

DEFAULT_LEASE_SECONDS = 8 * 3600


Strata = Annotated[
    dict[Wording, Annotated[int, Field(ge=0, le=MAX_COUNT)]], Field(min_length=1, max_length=1000)
]


class NewBatch(Request):
    """Which rows to choose, and how many."""

    model_config = examples({"size": 50}, {"kind": "optimal", "size": 100})

    kind: Kind | None = None
    """A `pilot` is a random sample; an `optimal` batch uses what is measured so far. Default: whichever the
    study needs next."""
    size: Count | None = None
    """How many rows. Needed unless `spend` or `strata` is given."""
    spend: Positive | None = None
    """In a study with a cost column: how much the batch may cost, in place of `size`."""
    method: Method | None = None
    """Default: `assisted` if that is the study's estimator, and otherwise `sample`. Both are safe when the
    model may be wrong; `design` is the most precise when it is right."""
    criterion: Criterion = "A"
    """`D` needs the method `design`."""
    focus: Focus | None = None
    """The terms whose precision matters, or the rows of a matrix L."""
    stratify_by: Name | None = None
    """For a pilot: a category, boolean or 0/1 column whose levels get equal shares."""
    strata: Strata | None = None
    """In place of equal shares: the rows for each level. Others get none; "" is the missing value."""
    where: Where | None = None
    """Draw only among rows that match: for each column (or the id), a list of values or a range."""
    responses: Annotated[list[Name], Field(min_length=1, max_length=50)] | None = None
    """Whose precision the rows are chosen for. Default: the first's. Every response is measured on them."""
    questions: Annotated[list[Name], Field(min_length=1, max_length=50)] | None = None
    """The names of those to aim at. Default: all of the study's, or all of those `responses`."""
    seed: Annotated[int, Field(ge=0, le=2**63 - 1)] | None = None
    """The same data, measurements and seed give the same batch. Default: random."""

    @model_validator(mode="after")
    def _has_one_size(self) -> Self:
        if self.strata:
            total = sum(self.strata.values())
            if not self.stratify_by:
                raise ValueError("strata needs stratify_by, the column whose levels they are")
            if self.spend or not total or self.size not in (None, total):
                raise ValueError(
                    f"The levels' sizes add up to {total:,} rows, which must be the batch's size"
                )
        elif (self.size is None) == (self.spend is None):
            raise ValueError("Give either a size or how much to spend")
        return self


class Item(Answer):
    """One row of a batch."""

    row_id: str
    covariates: StoredCovariates
    probability: float | None
    """The chance of this row in a single draw; null under `design`."""
    draws: int
    """How often `osumc` drew the row; it is measured once."""
    status: ItemStatus
    """`pending` while any response is; then `measured` if any is."""
    responses: dict[str, RowStatus] | None = None
    """Its status for each response, in a study with several."""
    second: bool = Field(False, exclude_if=operator.not_)
    """Only in a claim: the row has someone else's reading, and waits for the holder's."""


class BatchSummary(Answer):
    """A batch without its items."""

    id: str
    study_id: str
    number: int
    """1 for the study's first batch."""
    kind: Kind | Literal["requeue"]
    """A `requeue` chooses no rows: it asks for one more response of rows that were chosen before."""
    responses: list[str] | None = None
    """Those that it was drawn for. Null is the first."""
    questions: list[str] | None = None
    """Those that it was aimed at. Null for a pilot, and for a batch that serves regressions alone."""
    method: Method
    criterion: Criterion
    focus: list[str] | list[list[float]] | None
    stratify_by: str | None
    strata: dict[str, int] | None = None
    where: dict[str, list[Cell] | Range] | None = None
    seed: int
    size: int
    """How many items it has."""
    counts: dict[str, int]
    """How many items have each status."""
    efficiency: float | None
    """Under `design`: the certified share of the best precision that any choice could give."""
    cost: float | None
    notices: list[str]
    created_by: str
    created_at: datetime
    cancelled_at: datetime | None


class Batch(BatchSummary):
    """Rows chosen to be measured, with the rule and seed that chose them."""

    items: list[Item]


class Cancellation(Request):
    reason: Note | None = None


class Draw(Answer):
    """A batch being drawn in the background."""

    id: str
    study_id: str
    status: Literal["running", "done", "failed"]
    progress: float
    """From 0 to 1."""
    batch_id: str | None
    """The result, once `done`."""
    problem: Problem | None
    """The cause, once `failed`."""


class NewClaim(Request):
    """Ask for the next items in the queue."""

    model_config = examples({"size": 8, "holder": "bench-1"})

    size: Annotated[int, Field(ge=1, le=10_000)] = 1
    """The most items to take."""
    holder: Name | None = None
    """Who is at the bench. Default: the token's name."""
    lease_seconds: LeaseSeconds = DEFAULT_LEASE_SECONDS
    batch_id: Name | None = None
    """Take items of this batch only."""
    include_failed: bool = False
    """Also take failed items, to try them again. They come last."""


class Renewal(Request):
    lease_seconds: LeaseSeconds = DEFAULT_LEASE_SECONDS
    """Counted from now."""


class Claim(Answer):
    """Items that nobody else is offered until the lease ends."""

    id: str
    study_id: str
    holder: str
    created_by: str
    expires_at: datetime
    items: list[Item]
    """The items it still holds. Empty when the queue was."""
