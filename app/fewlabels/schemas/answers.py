"""What a study was for: the pool's means, and its most promising rows."""

from typing import Annotated, Literal

from pydantic import Field

from fewlabels.schemas.base import Answer, Estimator, Level, Name, Scope, StoredCovariates, Wording
from fewlabels.schemas.fits import EstimatorOptions, FitWarning, FromFit, Prediction
from fewlabels.schemas.readings import class_field

Order = Literal["high", "low"]


class RankingOptions(EstimatorOptions):
    order: Order = "high"
    """Which predictions come first."""
    limit: Annotated[int, Field(ge=1, le=10_000)] = 100
    """How many rows."""
    level: Level = 0.95
    """Of the intervals."""
    label: Name | None = None
    """With several classes: the one whose chance is ranked. Default: the last."""
    where: Wording | None = None
    """Rank only the rows that match: a draw's filter, as JSON."""


class RankedRow(Prediction):
    row_id: str
    covariates: StoredCovariates
    pending: bool = False
    """Whether it is waiting to be measured."""


class Ranking(FromFit):
    """Rows that are neither measured nor excluded, by their predicted mean."""

    order: Order
    items: list[RankedRow]
    total: int
    """How many rows were ranked."""
    notices: list[str]


class MeanOptions(EstimatorOptions):
    estimator: Estimator | None = None
    """`weighted` and `assisted` hold whatever the model; `unweighted` averages the model's predictions.
    Default: the study's, or `weighted` in place of `unweighted`."""
    by: Name | None = None
    """A column with few values, for one mean of each."""
    level: Level = 0.95
    """Of the intervals."""


class ReportOptions(EstimatorOptions):
    response: Name | None = None
    """Only this response. Default: each of them."""
    by: Name | None = None
    """A column with few values: the pool's mean is also given for each."""
    by_model: bool = False
    """Means are the average of the model's predictions. Default: they go by the rows' chances."""


class Mean(Answer):
    group: bool | float | str | None
    """The value of `by`. Null without `by`, and for the rows where it is missing."""
    class_: str | None = class_field()
    """With several classes, the one whose share this is."""
    rows: int
    """The group's rows in the pool, but for excluded and unmeasurable ones."""
    rows_measured: int
    estimate: float | None = None
    std_error: float | None = None
    ci_low: float | None = None
    ci_high: float | None = None
    equivalent_random_rows: int | None = None
    """How many rows chosen at random from the pool would give this mean as precisely."""
    reason: str | None = None
    """Why there are no figures."""


class Means(Answer):
    """The mean response of the pool; for a yes or no, its prevalence."""

    estimator: Estimator
    basis: Literal["design", "model"]
    """Whether the means rest on the rows' chances alone, or on the model too."""
    scope: Scope
    stands_for: str
    """`Whole pool`, or a name for the part of it that the measured rows stand for."""
    about: str
    """The same, and what the intervals are about, in plain words."""
    equivalent_random_rows: int | None
    """How many rows chosen at random would give the items the same summed variance."""
    by: str | None
    level: float
    revision: int
    items: list[Mean]
    warnings: list[FitWarning]
    notices: list[str]
