"""Flat rows for dashboards, and the notice that a study has changed."""

from datetime import datetime

from fewlabels.schemas.base import Answer, Estimator, Family, Variance
from fewlabels.schemas.fits import Coefficient
from fewlabels.schemas.readings import class_field
from fewlabels.schemas.studies import RowCounts


class FitColumns(Answer):
    """Which fit a row is from, and how far to trust it."""

    revision: int
    rows_measured: int
    estimator: Estimator
    variance: Variance
    model_check_p_value: float | None
    """Null when the check cannot be run."""
    model_check_fired: bool
    warnings: str
    """The codes of the fit's warnings, with spaces between them. Empty when it has none."""


class CoefficientRow(FitColumns, Coefficient):
    """One term of a fit."""

    level: float
    """Of the intervals."""


class TermPair(Answer):
    term: str
    class_: str | None = class_field()
    other_term: str
    other_class: str | None = class_field("other_class")
    covariance: float | None
    correlation: float | None


class CovarianceRow(FitColumns, TermPair):
    """One cell of a fit's covariance matrix."""


class FitHistoryRow(CoefficientRow):
    """One term of the fit at one revision."""

    time: datetime
    """When the revision was made."""


class StudyColumns(Answer):
    study_id: str
    name: str
    family: Family
    revision: int
    pool_rows: int


class ProgressRow(RowCounts, StudyColumns):
    """Where a study stands."""

    budget: int | None
    cost_budget: float | None
    next_action: str
    """`draw_pilot`, `measure`, `draw_optimal` or `stop`."""
    next_message: str
    has_fit: bool
    """While false, the coefficient and covariance tables are empty."""
    model_check_fired: bool
    warnings: str
    """The codes of the latest fit's warnings, with spaces between them."""
    outside_pool: int
    """Rows in the counts that the model cannot use."""
    measured_outside_pool: int


class Change(Answer):
    """A study's history has grown."""

    study_id: str
    last_event: int
    """The number of its newest event."""
    revision: int
    changed_at: datetime
