"""Measurements, other outcomes, and the history that they make."""

from datetime import datetime
from typing import Annotated, Literal, Self

from pydantic import Field, FiniteFloat, model_validator

from fewlabels.schemas.base import (
    MAX_COUNT,
    Answer,
    Identified,
    Name,
    Note,
    Reason,
    Request,
    RowId,
    StoredCovariates,
    Window,
    Wording,
    examples,
)
from fewlabels.schemas.datasets import ResultsOptions
from fewlabels.schemas.fits import WhichResponse
from fewlabels.schemas.limits import Limit
from fewlabels.schemas.readings import Above, Below, Value

Mode = Literal["correction", "replicate", "second"]
SecondReading = Literal["wanted", "given", "settled"]
Outcome = Literal["failed", "unmeasurable"]
RowStatus = Literal["available", "pending", "measured", "failed", "unmeasurable"]
Action = Literal[
    "measured",
    "replicated",
    "seconded",
    "settled",
    "corrected",
    "retracted",
    "failed",
    "unmeasurable",
    "noted",
    "excluded",
    "restored",
    "drawn",
    "cancelled",
    "appended",
    "changed",
]


class NewMeasurement(Request):
    """A value for one row, or an outcome in its place."""

    row_id: RowId
    value: bool | float | Wording | None = None
    """A number, a count or a class's label. Logistic: 0/1, true/false, yes/no or the study's labels."""
    below: FiniteFloat | None = None
    """Linear, in the place of a value: it is under this limit. With `above`, it lies between the two."""
    above: FiniteFloat | None = None
    """Linear, in the place of a value: it is over this limit."""
    status: Outcome | None = None
    """`failed` may be tried again; `unmeasurable` is never offered again."""
    note: Note | None = None
    mode: Mode | None = None
    """For a row that has a value: `correction` replaces it, `replicate` adds a reading, and `second` adds
    another person's, made without seeing the first."""
    reason: Note | None = None
    """Needed for a correction."""
    corrects: Name | None = None
    """The id of the measurement to correct, when the row has several."""
    response: Name | None = None
    """What was measured. Default: the request's `response`, or else the study's first."""

    @model_validator(mode="after")
    def _has_one_reading(self) -> Self:
        if self.value is not None and (self.below, self.above) != (None, None):
            raise ValueError("Give a value or its limits, and not both")
        if self.below is not None and self.above is not None and self.above >= self.below:
            raise ValueError(
                "A value between two limits is over `above` and under `below`, so `above` is the less"
            )
        return self


class NewMeasurements(Request):
    """Stored all together or not at all."""

    model_config = examples(
        {
            "measurements": [
                {"row_id": "A-17", "value": 3.2},
                {"row_id": "A-18", "status": "failed", "note": "The vial cracked"},
            ]
        }
    )

    measurements: Annotated[
        list[NewMeasurement], Field(min_length=1), Limit("max_measurement_rows", fail_fast=False)
    ]


class MeasurementOptions(ResultsOptions):
    mode: Mode | None = None
    """The mode of every measurement that names none."""
    reason: Note | None = None
    """The reason of every correction that gives none."""
    response: Name | None = None
    """The response of every measurement that names none, and of a column `value`. Default: the first."""
    force: bool = False
    """Take a file that seems to be for other rows or another study, reading its ids as they stand."""
    recorded_by: Name | None = None
    """Who the history names, on a server without tokens. Otherwise it names the token."""


class Import(WhichResponse):
    """Take the responses that a dataset column already holds."""

    column: Name | None = None
    """Default: the column named as the response."""
    dry_run: bool = False


class RowReading(Answer):
    row_id: str
    response: str | None = None
    """May be null in a study with only one."""
    value: Value
    below: Below = None
    above: Above = None


class Flag(RowReading):
    """A stored value that is far from what the fit predicts, or outside the plausible range."""

    expected: float | None
    """Null if it is the plausible range that the value is outside."""
    message: str


class Example(RowReading):
    """One result, as it was read."""

    status: Outcome | None


class Recorded(Answer):
    """What a request's measurements did."""

    accepted: int
    """New values, corrections, replicates and outcomes."""
    unchanged: int
    """Those that were stored already."""
    blank: int
    """Lines with neither value nor outcome, or awaited cells where there are several responses."""
    revision: int
    flags: list[Flag]
    notices: list[str]
    doubts: list[str] = []
    """Those of the notices that suggest the wrong file or column. Have a person read them."""
    examples: list[Example] = []
    """The first results that were accepted from a file or a column."""
    dry_run: bool
    submission_id: str | None = None
    """What undoes all of it. Null when nothing was stored."""


class Submission(Answer):
    """What one request stored."""

    id: str
    source: str | None
    """The file or the column, if it was one."""
    rows: int
    revision: int
    recorded_by: str
    recorded_at: datetime
    undone: bool


class Measurement(RowReading, Identified):
    """One reading of one row."""

    note: str | None
    flag: str | None
    """Why the value looked wrong when it came."""
    revision: int
    recorded_by: str
    recorded_at: datetime


class Retraction(Request):
    """Withdraw one measurement, or all that a row has, or all that a submission brought."""

    model_config = examples({"row_id": "A-17", "reason": "Wrong vial"})

    row_id: RowId | None = None
    response: Name | None = None
    """With `row_id`: whose results. Default: the study's first response's."""
    measurement_id: Name | None = None
    submission_id: Name | None = None
    """What it corrected or displaced comes back. A result that has replaced one of its own stays."""
    reason: Reason
    recorded_by: Name | None = None
    """Who the history names, on a server without tokens."""

    @model_validator(mode="after")
    def _has_one_target(self) -> Self:
        if [self.row_id, self.measurement_id, self.submission_id].count(None) != 2:
            raise ValueError("Give one of row_id, measurement_id and submission_id")
        return self


class RowSelection(Request):
    """Rows to exclude or to restore."""

    model_config = examples({"row_ids": ["A-17"], "reason": "Spoiled"})

    row_ids: Annotated[list[RowId], Field(min_length=1), Limit("max_measurement_rows")]
    reason: Note | None = None


class Exclusion(Answer):
    """A row that is excluded now."""

    row_id: str
    reason: str | None
    recorded_by: str
    recorded_at: datetime


class Changed(Answer):
    changed: int
    revision: int
    notices: list[str] = []


class StudyRow(Answer):
    """One row of the pool, as the study sees it."""

    row_id: str
    covariates: StoredCovariates
    status: RowStatus
    excluded: bool
    batch_id: str | None
    """The batch that last issued it, unless that was cancelled."""
    claimed_by: str | None
    response: str | None = None
    """Whose `status` and `measurements` these are."""
    measurements: list[Measurement]
    """In a study with second readings, a technician is shown only their own."""
    second_reading: SecondReading | None = None
    """Whether it waits for the caller's second reading, has theirs beside another's, or is settled."""


class MeasurementWindow(WhichResponse, Window):
    pass


class HistoryWindow(Window):
    row_id: Wording | None = None
    """Only this row's events."""
    response: Name | None = None
    """Leave out the results of other responses. Default: show all."""
    submission_id: Name | None = None
    """Only this submission's events, and those that undid it."""
    after: Annotated[int, Field(ge=0, le=MAX_COUNT)] = 0
    """Only events with a higher number."""
    order: Literal["oldest", "newest"] = "oldest"
    """Which come first."""


class Event(Answer):
    """One entry of a study's history, which is only ever added to."""

    number: int
    """For a value, this is also the measurement's id."""
    revision: int
    action: Action
    row_id: str | None
    response: str | None = None
    """Null for what concerns the whole study."""
    batch_id: str | None
    value: Value
    below: Below = None
    above: Above = None
    supersedes: int | None
    """The number of the event whose value this one corrects or withdraws."""
    note: str | None
    reason: str | None
    flag: str | None
    submission_id: str | None = None
    """The request that brought it."""
    undoes: str | None = None
    """The submission that this event helps to undo."""
    recorded_by: str
    recorded_at: datetime
