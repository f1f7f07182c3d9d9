"""Keyword options that several calls share. openapi.yaml describes each."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypedDict

from fewlabels.schemas.base import Estimator, Scope, Variance
from fewlabels.schemas.batches import BatchSummary
from fewlabels.schemas.datasets import ColumnType, PercentScale, Substitute

SheetFormat = Literal["csv", "xlsx"]
TargetSe = float | Mapping[str, float]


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


class ResultsOptions(FileOptions, total=False):
    value_column: str | None
    qualifier_column: str | None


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


class StudyOptions(Defaults, total=False):
    """What can change after a study is made."""

    name: str | None
    budget: int | None
    cost_budget: float | None
    target_se: TargetSe | None


def file_query(options: Mapping[str, Any]) -> dict[str, Any]:
    by_column = {
        name: [f"{column}:{choice}" for column, choice in (options.get(name) or {}).items()]
        for name in ("types", "censored")
    }
    return {**options, **by_column}
