"""Flat rows for dashboards, and the notice that a study has changed."""

from datetime import datetime
from typing import Self

from fewlabels.schemas.base import Answer, Estimator, Family, Name, Scope, Variance
from fewlabels.schemas.fits import Coefficient
from fewlabels.schemas.questions import AnswerOptions, Kind, Question, QuestionAnswer
from fewlabels.schemas.readings import class_field
from fewlabels.schemas.studies import RowCounts


class AnswerTableOptions(AnswerOptions):
    response: Name | None = None
    """Only the questions about this response."""


class AnswerRow(Answer):
    """One item of a question's answer. A question that cannot be answered has one row, with the `reason`."""

    question: str
    """Its name."""
    group: str | None = None
    """Such as `site: north`."""
    term: str | None = None
    estimate: float | None = None
    std_error: float | None = None
    ci_low: float | None = None
    ci_high: float | None = None
    margin: float | None = None
    """Half of the interval's width."""
    target_margin: float | None = None
    """For the main items."""
    p_value: float | None = None
    ratio: float | None = None
    ratio_low: float | None = None
    ratio_high: float | None = None
    is_main: bool = True
    rows: int | None = None
    rows_measured: int | None = None
    equivalent_random_rows: int | None = None
    reason: str | None = None
    warnings: str = ""
    """The codes of the answer's warnings, with spaces between them."""
    title: str
    kind: Kind
    response: str
    stands_for: str | None = None
    estimator: Estimator | None = None
    scope: Scope | None = None
    level: float | None = None
    """Of the intervals."""
    revision: int | None = None

    @classmethod
    def of_question(cls, question: Question, reason: str | None = None) -> Self:
        return cls(
            question=question.name,
            title=question.title,
            kind=question.kind,
            response=question.response,
            reason=reason,
        )

    @classmethod
    def of_answer(cls, answer: QuestionAnswer) -> list[Self]:
        shared = dict(cls.of_question(answer.question))
        shared |= answer.model_dump(include={"stands_for", "estimator", "scope", "level", "revision"})
        shared["warnings"] = " ".join(sorted({warning.code for warning in answer.warnings}))
        return [
            cls.model_validate(
                shared
                | dict(item)
                | {
                    "group": answer.group_label(item) or None,
                    "term": answer.term_label(item) or None,
                    "margin": item.margin,
                    "target_margin": answer.question.target_margin if item.is_main else None,
                }
            )
            for item in answer.items
        ]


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
    """False before the first fit, and in a study with no regression."""
    model_check_fired: bool
    warnings: str
    """The codes of the latest fit's warnings, with spaces between them. Answers have their own."""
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
