"""The keyword options of the client's calls. openapi.yaml describes each."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, TypedDict

from fewlabels.schemas.answers import Order
from fewlabels.schemas.base import Cell, Estimator, Family, Method, Scope, Variance
from fewlabels.schemas.batches import BatchSummary, Criterion, Kind
from fewlabels.schemas.datasets import ColumnType, PercentScale, Substitute
from fewlabels.schemas.measurements import Mode, Outcome
from fewlabels.schemas.models import BiasReduction, Covariate, Labels, Transform

Value = float | bool | str | None
Where = Mapping[str, Iterable[Cell] | Mapping[str, float]]


class FileOptions(TypedDict, total=False):
    id_column: str | None
    sheet: str | None
    encoding: str | None
    delimiter: str | None
    decimal: Literal[".", ","] | None
    header: bool | None
    skip_rows: int | None
    header_rows: int | None
    last_line: int | None
    skip_lines: Sequence[int] | None
    keep_lines: Sequence[int] | None
    row_labels: bool | None
    percent: PercentScale | None
    fill_merged: bool | None
    leading_zeros: bool | None
    date_order: Literal["dmy", "mdy"] | None
    missing: Sequence[str] | None
    types: Mapping[str, ColumnType] | None
    dry_run: bool


class RowsOptions(FileOptions, total=False):
    censored: Mapping[str, Substitute] | None


class RecordingOptions(TypedDict, total=False):
    mode: Mode | None
    reason: str | None
    response: str | None


class ResultsOptions(FileOptions, RecordingOptions, total=False):
    value_column: str | None
    qualifier_column: str | None
    force: bool
    recorded_by: str | None


class MeasurementOptions(RecordingOptions, total=False):
    below: float | None
    above: float | None
    status: Outcome | None
    note: str | None
    corrects: str | None


class SuspectOptions(TypedDict, total=False):
    column: str | None
    value: float | None
    reason: str | None
    response: str | None


class BatchOptions(TypedDict, total=False):
    kind: Kind | None
    size: int | None
    spend: float | None
    method: Method | None
    criterion: Criterion | None
    focus: Iterable[str] | Iterable[Iterable[float]] | None
    stratify_by: str | None
    strata: Mapping[str, int] | None
    where: Where | None
    responses: Iterable[str] | None
    seed: int | None


class Defaults(TypedDict, total=False):
    estimator: Estimator | None
    variance: Variance | None


class EstimatorOptions(Defaults, total=False):
    response: str | None
    scope: Scope | None


class FitOptions(EstimatorOptions, total=False):
    level: float | None
    batch: BatchSummary | str | None
    revision: int | None


class RankingOptions(EstimatorOptions, total=False):
    order: Order
    limit: int
    level: float
    label: str | None


class ModelOptions(TypedDict, total=False):
    family: Family
    covariates: Iterable[Covariate | Mapping[str, Any]] | None
    intercept: bool
    standardize: bool
    exposure: str | None
    bias_reduction: BiasReduction
    labels: Labels | Mapping[str, str] | None
    cost: str | None
    transform: Transform | None
    reference_levels: Mapping[str, str] | None
    cluster: str | None
    trials: str | None
    detection_limit: float | None
    classes: Iterable[str] | None
    helpers: Iterable[str] | None
    where: Where | None
    real_values: Mapping[str, Iterable[float]] | None


class ResponseOptions(Defaults, ModelOptions, total=False):
    target_se: float | Mapping[str, float] | None
    unit: str | None
    plausible_range: Mapping[str, float] | None
    tolerance: float | None


class StudyOptions(ResponseOptions, total=False):
    name: str | None
    budget: int | None
    cost_budget: float | None
    instructions: str | None
    shown_columns: Iterable[str] | None
    second_share: float | None


class TrialOptions(EstimatorOptions, ModelOptions, total=False):
    level: float


def file_query(options: Mapping[str, Any]) -> dict[str, Any]:
    by_column = {
        name: [f"{column}:{choice}" for column, choice in (options.get(name) or {}).items()]
        for name in ("types", "censored")
    }
    return {**options, **by_column}
