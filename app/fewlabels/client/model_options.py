"""The fields of a model and of the bench as keyword options. openapi.yaml describes each."""

from collections.abc import Iterable, Mapping
from typing import Any, TypedDict

from fewlabels.client.options import Defaults, EstimatorOptions, StudyOptions, TargetSe
from fewlabels.schemas.base import Cell, Family
from fewlabels.schemas.models import BiasReduction, Covariate, Labels, Transform


class FurtherModelOptions(TypedDict, total=False):
    """Those that `create_study` does not name itself."""

    transform: Transform | None
    reference_levels: Mapping[str, str] | None
    cluster: str | None
    trials: str | None
    detection_limit: float | None
    classes: Iterable[str] | None
    helpers: Iterable[str] | None
    where: Mapping[str, Iterable[Cell] | Mapping[str, float]] | None
    real_values: Mapping[str, Iterable[float]] | None


class ModelOptions(FurtherModelOptions, total=False):
    family: Family
    covariates: Iterable[Covariate | Mapping[str, Any]] | None
    intercept: bool
    standardize: bool
    exposure: str | None
    bias_reduction: BiasReduction
    labels: Labels | Mapping[str, str] | None
    cost: str | None


class ReadingOptions(TypedDict, total=False):
    unit: str | None
    plausible_range: Mapping[str, float] | None
    tolerance: float | None


class BenchOptions(ReadingOptions, total=False):
    instructions: str | None
    shown_columns: Iterable[str] | None
    second_share: float | None


class NewStudyOptions(StudyOptions, FurtherModelOptions, BenchOptions):
    pass


class ChangeOptions(StudyOptions, ModelOptions, BenchOptions):
    pass


class ResponseOptions(Defaults, ModelOptions, ReadingOptions, total=False):
    target_se: TargetSe | None


class TrialOptions(EstimatorOptions, ModelOptions, total=False):
    level: float
