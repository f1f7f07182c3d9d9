"""The responses of a study."""

from typing import Self

from fewlabels.schemas.base import Answer, Estimator, Name, Request, Variance, examples
from fewlabels.schemas.bench import ReadingSettings
from fewlabels.schemas.models import ModelChange, NewMeasure, partial_schema
from fewlabels.schemas.studies import ResponseState, Study, TargetSe


class NewResponse(ReadingSettings, NewMeasure):
    """One more thing to measure on a study's rows.

    Its covariates, with their reference levels, `intercept`, `standardize` and `cluster`, default to those of
    the first response. `cost` belongs to the whole study.
    """

    model_config = examples({"name": "purity", "family": "linear"})

    name: Name
    """What is measured. It heads a column of the worksheet."""
    estimator: Estimator | None = None
    """Default: the first response's."""
    variance: Variance | None = None
    """Default: the first response's."""
    target_se: TargetSe | None = None


class ResponseChange(ReadingSettings, ModelChange):
    """Fields left out stay as they are. Null lifts the target, or puts an option back to its default."""

    model_config = partial_schema({"transform": "log", "target_se": 0.05})

    name: Name | None = None
    """Its results, questions and history follow it."""
    estimator: Estimator | None = None
    variance: Variance | None = None
    target_se: TargetSe | None = None


class StudyResponse(Answer, ResponseState):
    """One thing that is measured on a study's rows, with its own model."""

    name: str

    @classmethod
    def of(cls, study: Study) -> Self:
        return cls.model_validate({**dict(study), "name": study.response})


class Requeue(Request):
    """Put rows that were taken for other responses back in the queue for this one."""

    model_config = examples({})

    batch_id: Name | None = None
    """Only this batch's rows."""
    include_failed: bool = False
    """Also the rows where this response failed, and another did not."""
