"""Studies and their state."""

from datetime import datetime
from typing import Annotated, Literal

from pydantic import Field, FiniteFloat

from fewlabels.kinds import Measure
from fewlabels.schemas.base import (
    Answer,
    ColumnNames,
    Count,
    Estimator,
    Family,
    Identified,
    Name,
    Note,
    Positive,
    Request,
    Title,
    Variance,
    Window,
    Wording,
    examples,
)
from fewlabels.schemas.bench import BenchSettings, ReadingSettings
from fewlabels.schemas.limits import Limit
from fewlabels.schemas.models import Covariate, ModelChange, ModelFields, NewMeasure, partial_schema
from fewlabels.schemas.questions import MOST_QUESTIONS, NewQuestion, Question

TargetSe = Positive | Annotated[dict[Wording, Positive], Field(min_length=1), Limit("max_batch_size")]
StudyOrder = Literal["oldest", "waiting"]


class StudySettings(BenchSettings):
    result_columns: ColumnNames | None = None
    """The dataset's columns that are results. They are no covariates or helpers, and are not in batches and
    worksheets, unless named there. A new study's default: those with the response's name as a word in theirs.
    A column that results are imported from joins them."""


class StudyChange(StudySettings, ModelChange):
    """Fields left out stay as they are. Null lifts a limit, or puts an option back to its default."""

    model_config = partial_schema(
        {"budget": 400, "target_se": 0.05},
        {"covariates": ["solvent", "temperature", {"interaction": ["solvent", "temperature"]}]},
    )

    name: Title | None = None
    estimator: Estimator | None = None
    variance: Variance | None = None
    budget: Count | None = None
    cost_budget: Positive | None = None
    target_se: TargetSe | None = None
    archived: bool | None = None
    """An archived study is left off the home page. Nothing else about it changes."""


class StudyWindow(Window):
    dataset_id: Name | None = None
    """Only this dataset's studies."""
    search: Annotated[str, Field(max_length=200)] | None = None
    """Words that must each be in the name of the study, its dataset or a response; or a study's id."""
    archived: bool | None = None
    """Only those that are archived, or only those that are not. Default: both."""
    order: StudyOrder = "oldest"
    """`waiting` puts studies with pending rows first, and otherwise the latest to have changed."""


class NewStudy(StudySettings, NewMeasure):
    """What to measure on a dataset's rows, and what to know from it."""

    model_config = examples(
        {"dataset_id": "ds_5f0c2a9e41b7d386", "measures": "number", "questions": [{"kind": "mean"}]},
        {
            "dataset_id": "ds_5f0c2a9e41b7d386",
            "family": "linear",
            "response": "yield",
            "covariates": ["solvent", "temperature", {"power": "temperature", "degree": 2}],
            "budget": 300,
        },
    )

    dataset_id: Name
    name: Title | None = None
    """Default: the dataset's."""
    response: Name = "value"
    """What is measured. A dataset column of this name is never a covariate."""
    questions: Annotated[list[NewQuestion], Field(max_length=MOST_QUESTIONS)] = []
    """Batches aim at them. With a `family`, the regression is a question too."""
    estimator: Estimator = "assisted"
    """The default for this study's answers. `unweighted`, with the variance `model`, trusts the model."""
    variance: Variance = "robust"
    """The default for this study's fits."""
    budget: Count | None = None
    """The most rows that batches may bring the study to."""
    cost_budget: Positive | None = None
    """The same limit in the units of `cost`."""
    target_se: TargetSe | None = None
    """The standard error to reach: one for every term but the intercept, or one per named term."""


class SuspectSelection(Request):
    """The rows that hold a study's suspect values: by default, all of them."""

    model_config = examples({})

    column: Name | None = None
    """Only the suspect values of this column."""
    value: FiniteFloat | None = None
    """Only this one."""
    reason: Note | None = None
    """Default: the column and the value."""
    response: Name | None = None
    """Whose model's covariates are meant. Default: the first's. The rows are excluded for all."""


class SuspectValue(Answer):
    """A value of a covariate that looks like a slip, or like a code for a missing value."""

    column: str
    value: float
    rows: int
    """How many rows hold it and are not excluded."""
    row_ids: list[str]
    """Those of them that are among the first 100 to hold it."""
    blank: bool = False
    """Whether it is taken for a blank cell, as it is until `real_values` names it."""
    message: str


class RowCounts(Answer):
    measured: int
    pending: int
    failed: int
    unmeasurable: int
    excluded: int
    available: int
    spent: int
    """What counts against `budget`: rows that are pending or were attempted."""
    cost_spent: float | None
    """The cost of those rows, in a study with a cost column."""


class Progress(RowCounts):
    """A study's rows by status."""

    outside_pool: int = 0
    """Rows in the first five counts that the model cannot use. They keep their state."""
    measured_outside_pool: int = 0
    """Those of them that are measured: stored, but not in the fit."""
    pending_for_others: int = 0
    """Rows in the queue that wait for other responses only."""
    not_asked: int = 0
    """Available rows that were taken for other responses only. No draw takes them; a requeue does."""


class ResponseState(ReadingSettings, ModelFields):
    """A response's model and progress."""

    measures: Measure
    family: Family
    covariates: list[Covariate]
    estimator: Estimator
    variance: Variance
    target_se: float | dict[str, float] | None
    terms: list[str]
    reference_levels: dict[str, str]
    """For each category, the level that its terms are compared with."""
    pool_rows: int
    rows_left_out: int
    """Of the dataset: outside the filter, or without a usable cost or number of trials."""
    rows_outside_model: int
    """Of the pool, such as those with a blank covariate. They count in means, and not in the fit."""
    notices: list[str]
    progress: Progress


class Study(StudySettings, ResponseState, Identified):
    """Measurements on a dataset. The model and the progress are one response's: by default the first."""

    dataset_id: str
    name: str
    response: str
    responses: list[str] = []
    """The names of all its responses."""
    questions: list[Question] = []
    budget: int | None
    cost_budget: float | None
    suspect_values: list[SuspectValue] = []
    """Each is among the `notices` too, until it is called real or its rows are excluded."""
    revision: int
    """Rises with every change that can change a fit."""
    archived: bool = False
    created_at: datetime


class NextStep(Answer):
    action: Literal["draw_pilot", "measure", "draw_optimal", "stop"]
    size: int | None = None
    """How many rows to draw or to measure."""
    response: str | None = None
    """The response to draw for, if it is not the one that was asked about."""
    rows_to_target: int | None = None
    """About how many more rows every target takes, beyond any that are waiting."""
    reason: Literal["target", "budget", "pool"] | None = None
    """Why to stop: every target is reached, or else the budget or the pool has run out."""
    message: str


class Status(Answer):
    """Where a study stands, and what to do next."""

    revision: int
    progress: Progress
    next_step: NextStep
