"""A model that is tried and not kept."""

from fewlabels.schemas.base import Answer, Level
from fewlabels.schemas.fits import EstimatorOptions, Fit
from fewlabels.schemas.models import ModelChange, partial_schema


class NewTrial(ModelChange, EstimatorOptions):
    """Fields left out are as in the present model."""

    model_config = partial_schema({"transform": "log"}, {"covariates": ["solvent"], "variance": "robust"})

    level: Level = 0.95
    """Of the intervals. Default: 0.95."""


class Comparison(Answer):
    """The trial against the present model."""

    added_terms: list[str]
    dropped_terms: list[str]
    df: int | None
    p_value: float | None
    """If one model is the other with further terms: Wald's test that those are all 0."""
    rows: int
    """The measured rows that both models can predict from the other rows."""
    present_error: float | None
    """Root mean squared error, as measured, when the unweighted fit to the others predicts each such row."""
    trial_error: float | None


class Trial(Fit):
    """The fit that the study would have with another model."""

    reference_levels: dict[str, str]
    pool_rows: int
    rows_outside_model: int
    notices: list[str]
    """What keeping this model would do, and what to bear in mind."""
    present: Fit | None
    """By the same estimator and variance. Null while the present model has no fit."""
    comparison: Comparison | None
