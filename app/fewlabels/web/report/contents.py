"""Everything that the report says of one response."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from fewlabels.schemas.answers import Means, ReportOptions
from fewlabels.schemas.base import Estimator
from fewlabels.schemas.questions import AnswerOptions, Question, QuestionAnswer
from fewlabels.schemas.second_readings import Agreement
from fewlabels.schemas.studies import NextStep, Study
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.fits.answers.chronicle import BatchChronicle, Chronicle, chronicle_of
from fewlabels.service.fits.answers.every_answer import Unanswered, answers_to, has_regression
from fewlabels.service.fits.answers.means import get_means
from fewlabels.service.fits.next_step import get_status
from fewlabels.service.records.questions import questions_now
from fewlabels.service.records.studies import open_study
from fewlabels.service.second_readings.agreement import get_agreement
from fewlabels.service.sight.sight import sight_of
from fewlabels.service.sight.withholding import withheld
from fewlabels.service.snapshots.jobs import pool_job
from fewlabels.service.studies.studies import get_study
from fewlabels.web.plots.fit_view import FitView, fit_view_of, mean_options, unless_too_soon

# What became of the rows of a batch that was measured only in part.
UNMEASURED = ("waiting", "abandoned", "failed", "not asked")


class Chapter(NamedTuple):
    study: Study
    chronicle: Chronicle
    fit_view: FitView | None
    no_fit: str | None
    # Overall, and then by the column asked for.
    means: list[Means]
    next_step: NextStep
    agreement: Agreement
    # To its questions, but for the one that the fit answers.
    answers: list[QuestionAnswer]
    unanswered: list[Unanswered]
    has_regression: bool

    @property
    def targets(self) -> list[Question]:
        return [
            one for one in self.study.questions if one.target_margin and one.response == self.study.response
        ]

    @property
    def is_aimed(self) -> bool:
        return any(batch.request.get("questions") for batch in self.asked)

    @property
    def not_asked(self) -> list[BatchChronicle]:
        return [batch for batch in self.chronicle.batches if batch.fates["not asked"] == batch.fates.total()]

    @property
    def asked(self) -> list[BatchChronicle]:
        """The batches that asked for this response."""
        return [batch for batch in self.chronicle.batches if batch.fates["not asked"] < batch.fates.total()]

    @property
    def has_partial_batch(self) -> bool:
        return any(one.fates["in the fit"] and any(map(one.fates.get, UNMEASURED)) for one in self.asked)


def chapters_of(context: Context, caller: Caller, study_id: str, options: ReportOptions) -> list[Chapter]:
    """One for each response, unless the options name one."""
    record, _ = open_study(context, study_id, options.response)
    names = [options.response] if options.response else get_study(context, study_id).responses
    with context.work.place(pool_job(context, record)):
        return [
            _chapter(context, caller, study_id, options.model_copy(update={"response": name}))
            for name in names
        ]


def _chapter(context: Context, caller: Caller, study_id: str, options: ReportOptions) -> Chapter:
    record, _ = open_study(context, study_id, options.response)
    seen = partial(withheld, context, caller, sight_of(context, caller, record))
    study = seen(get_study(context, study_id, options.response))
    fit_view, no_fit, is_fitted = None, None, has_regression(context, record)
    if is_fitted:
        fit_view, no_fit = unless_too_soon(lambda: fit_view_of(context, caller, study, options))
    # Results may come meanwhile. The counts must be those of the fit and the answers.
    revision = fit_view.fit.revision if fit_view else record.revision
    chronicle = chronicle_of(context, record, revision)
    asked = [one for one in questions_now(context, record) if one.response == record.response.number]
    which = AnswerOptions(estimator=options.estimator, scope=options.scope, revision=revision)
    found = answers_to(context, caller, record, [one for one in asked if not one.is_the_fit], which)
    means = []
    if fit_view or (options.by and not is_fitted):
        means = seen(
            _means(
                context,
                caller,
                study_id,
                options,
                fit_view.fit.estimator if fit_view else options.estimator or study.estimator,
            )
        )
    next_step = get_status(context, study_id, options.response).next_step
    agreement = get_agreement(context, study_id, options.response)
    return Chapter(
        study,
        _as_seen(chronicle, seen),
        fit_view,
        no_fit,
        means,
        next_step,
        agreement,
        [one for one in found if isinstance(one, QuestionAnswer)],
        [one for one in found if isinstance(one, Unanswered)],
        is_fitted,
    )


def _as_seen(chronicle: Chronicle, seen: Callable[[Any], Any]) -> Chronicle:
    batches = [batch._replace(request=seen(dict(batch.request))) for batch in chronicle.batches]
    reasons: Counter[str] = Counter()
    for reason, count in chronicle.exclusion_reasons.items():
        reasons[seen({"reason": reason})["reason"]] += count
    return replace(chronicle, batches=batches, exclusion_reasons=reasons)


def _means(
    context: Context, caller: Caller, study_id: str, options: ReportOptions, of_fit: Estimator
) -> list[Means]:
    """By the rows' chances where they give one, and else as the fit goes."""
    get, preferred = partial(get_means, context, caller, study_id), mean_options(options, of_fit)
    for overall, *grouped in (preferred, [one.model_copy(update={"estimator": of_fit}) for one in preferred]):
        means, _ = unless_too_soon(partial(get, overall))
        if means and any(item.estimate is not None for item in means.items):
            return [means, *map(get, grouped)]
    return []
