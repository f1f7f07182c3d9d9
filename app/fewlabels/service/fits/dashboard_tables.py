"""A study as flat tables. Each row of a fit says how far to trust it; without a fit there are no rows."""

import math
from collections.abc import Iterable
from contextlib import AbstractContextManager, nullcontext
from typing import Any

from sqlalchemy import func, select

from fewlabels.regression.estimation import NO_FIT_YET
from fewlabels.schemas.dashboards import (
    AnswerRow,
    AnswerTableOptions,
    CoefficientRow,
    CovarianceRow,
    FitHistoryRow,
    ProgressRow,
)
from fewlabels.schemas.fits import EstimatorOptions, Fit, FitOptions, WhichResponse
from fewlabels.schemas.questions import AnswerOptions
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import passing_over
from fewlabels.service.fits.answers.every_answer import Unanswered, answers_to, has_regression
from fewlabels.service.fits.fits import get_fit
from fewlabels.service.fits.next_step import get_status
from fewlabels.service.fits.past_fits import fit_history, latest_fit
from fewlabels.service.records.questions import questions_now
from fewlabels.service.records.studies import open_study, study_now
from fewlabels.service.snapshots.jobs import fit_job
from fewlabels.store.schema import events

MOST_LIGHT_TERMS = 100


def answer_rows(
    context: Context, caller: Caller, study_id: str, options: AnswerTableOptions
) -> list[AnswerRow]:
    study = study_now(context, study_id, options.response)
    asked = [
        one
        for one in questions_now(context, study)
        if not options.response or one.response == study.response.number
    ]
    found = answers_to(
        context, caller, study, asked, AnswerOptions(**options.model_dump(exclude={"response"}))
    )
    return [
        row
        for one in found
        for row in (
            [AnswerRow.of_question(*one)] if isinstance(one, Unanswered) else AnswerRow.of_answer(one)
        )
    ]


def coefficient_rows(context: Context, study_id: str, options: FitOptions) -> list[CoefficientRow]:
    if (fit := _fit(context, study_id, options)) is None:
        return []
    shared = _fit_columns(fit)
    return [CoefficientRow(**dict(one), **shared, level=fit.level) for one in fit.coefficients]


def covariance_rows(context: Context, study_id: str, options: FitOptions) -> Iterable[CovarianceRow]:
    """Made one at a time: 500 terms give 250,000 rows."""
    if (fit := _fit(context, study_id, options)) is None:
        return []
    shared = _fit_columns(fit)
    return (
        CovarianceRow(
            term=one.term,
            class_=one.class_,
            other_term=other.term,
            other_class=other.class_,
            covariance=covariance,
            correlation=_correlation(covariance, one.std_error, other.std_error),
            **shared,
        )
        for one, line in zip(fit.coefficients, fit.covariance, strict=True)
        for other, covariance in zip(fit.coefficients, line, strict=True)
    )


def room_for_covariance(context: Context, study_id: str, options: FitOptions) -> AbstractContextManager[None]:
    """Writing out that of many terms is heavy work."""
    study, pool = open_study(context, study_id, options.response)
    is_light = len(pool.coefficients) <= MOST_LIGHT_TERMS
    return nullcontext() if is_light else context.work.place(fit_job(context, study))


def fit_history_rows(context: Context, study_id: str, options: EstimatorOptions) -> list[FitHistoryRow]:
    fits = fit_history(context, study_id, options)
    first_events = (
        select(events.c.revision, func.min(events.c.recorded_at))
        .where(events.c.study_id == study_id, events.c.revision.in_([fit.revision for fit in fits]))
        .group_by(events.c.revision)
    )
    with context.database.connect() as connection:
        times = dict(connection.execute(first_events).all())
    return [
        FitHistoryRow(**dict(one), **_fit_columns(fit), level=fit.level, time=times[fit.revision])
        for fit in fits
        if fit.revision in times
        for one in fit.coefficients
    ]


def progress_rows(context: Context, study_id: str, which: WhichResponse) -> list[ProgressRow]:
    study, pool = open_study(context, study_id, which.response)
    status = get_status(context, study_id, which.response)
    fit = latest_fit(context, study) if has_regression(context, study) else None
    row = ProgressRow(
        study_id=study_id,
        name=study.name,
        family=pool.model.family,
        revision=status.revision,
        pool_rows=pool.frame.size,
        **dict(status.progress),
        budget=study.budget,
        cost_budget=study.cost_budget,
        next_action=status.next_step.action,
        next_message=status.next_step.message,
        has_fit=fit is not None,
        model_check_fired=fit is not None and fit.model_check.fired,
        warnings=" ".join(warning_codes(fit)) if fit else "",
    )
    return [row]


def warning_codes(fit: Fit) -> list[str]:
    return sorted({warning.code for warning in fit.warnings})


def _fit(context: Context, study_id: str, options: FitOptions) -> Fit | None:
    with passing_over(NO_FIT_YET):
        return get_fit(context, study_id, options)
    return None


def _fit_columns(fit: Fit) -> dict[str, Any]:
    return {
        "revision": fit.revision,
        "rows_measured": fit.rows_measured,
        "estimator": fit.estimator,
        "variance": fit.variance,
        "scope": fit.scope,
        "model_check_p_value": fit.model_check.p_value,
        "model_check_fired": fit.model_check.fired,
        "warnings": " ".join(warning_codes(fit)),
    }


def _correlation(covariance: float | None, one: float | None, other: float | None) -> float | None:
    if covariance is None or not one or not other:
        return None
    return math.copysign(min(1.0, abs(covariance / one / other)), covariance)
