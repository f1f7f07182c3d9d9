"""The coefficients of the study's model."""

from dataclasses import dataclass
from typing import ClassVar

from fewlabels.pool.history import History
from fewlabels.pool.pool import Pool
from fewlabels.questions.question import Answer, Item, Question
from fewlabels.regression.estimation import estimate
from fewlabels.regression.result import Estimate

UNKNOWN = "The measured rows cannot tell this term from the others. Measure rows in which it varies."


@dataclass(frozen=True)
class Coefficients(Answer):
    # For predictions, contrasts and forecasts.
    fit: Estimate


@dataclass(frozen=True, kw_only=True)
class Regression(Question):
    variance: str = "model"
    # To fit one batch alone.
    batch: str | None = None

    is_whole: ClassVar[bool] = False

    def answer(self, pool: Pool, history: History) -> Coefficients:
        fit = estimate(pool, history, **vars(self))
        items = tuple(
            Item(
                term=one.term,
                class_=one.class_,
                rows=pool.size - len(history.barred_positions),
                rows_measured=fit.rows_measured,
                estimate=one.estimate,
                std_error=one.std_error,
                ci_low=one.ci_low,
                ci_high=one.ci_high,
                reason=UNKNOWN if one.estimate is None else None,
            )
            for one in fit.coefficients
        )
        worth = fit.assistance.equivalent_random_rows if fit.assistance else None
        return Coefficients(items, fit.subject, fit.warnings, worth, fit)
