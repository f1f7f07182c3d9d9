"""Everything that the report says of one response."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from fewlabels.errors import PoolError
from fewlabels.regression.estimators import ESTIMATORS
from fewlabels.schemas.answers import MeanOptions, Means, ReportOptions
from fewlabels.schemas.base import Estimator
from fewlabels.schemas.fits import EstimatorOptions, FitOptions
from fewlabels.schemas.studies import Study
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.fits.answers.chronicle import Chronicle, chronicle_of
from fewlabels.service.fits.answers.means import get_means
from fewlabels.service.fits.fits import fitted
from fewlabels.service.fits.next_step import get_status
from fewlabels.service.records.studies import open_study
from fewlabels.service.second_readings.agreement import get_agreement
from fewlabels.service.sight.sight import sight_of
from fewlabels.service.sight.withholding import withheld
from fewlabels.service.snapshots.jobs import pool_job
from fewlabels.service.studies.studies import get_study
from fewlabels.web.plots.fit_view import FitView, fit_view_of, reason_of
from fewlabels.web.report.analysis import fit_sentences, mean_sentence, model_sentences
from fewlabels.web.report.sampling import how_chosen, sampling_sentences, stopping_sentences
from fewlabels.web.report.second_readings import agreement_sentences
from fewlabels.web.shared.wording import MOST_NAMED, joined


@dataclass(frozen=True)
class Chapter:
    study: Study
    question: str
    chronicle: Chronicle
    # For each of its batches.
    choices: list[str]
    fit_view: FitView | None
    no_fit: str | None
    # Overall, and then by the column asked for.
    means: list[Means]
    # Paragraphs.
    methods: list[str]


def chapters_of(context: Context, caller: Caller, study_id: str, options: ReportOptions) -> list[Chapter]:
    """One for each response, unless the options name one."""
    record, _ = open_study(context, study_id, options.response)
    names = [options.response] if options.response else get_study(context, study_id).responses
    with context.work.place(pool_job(context, record)):
        return [
            _chapter(context, caller, study_id, options.model_copy(update={"response": name}))
            for name in names
        ]


def design_estimator(estimator: Estimator) -> Estimator:
    """The one for means that hold whatever the model, beside a fit by `estimator`."""
    return estimator if ESTIMATORS[estimator].describes_pool else "weighted"


def _chapter(context: Context, caller: Caller, study_id: str, options: ReportOptions) -> Chapter:
    record, _ = open_study(context, study_id, options.response)
    seen = partial(withheld, context, caller, sight_of(context, caller, record))
    study = seen(get_study(context, study_id, options.response))
    which = options.model_dump(include=set(EstimatorOptions.model_fields))
    try:
        fit_view, no_fit = fit_view_of(context, caller, study, EstimatorOptions(**which)), None
    except PoolError as error:
        fit_view, no_fit = None, reason_of(error)
    # Results may come meanwhile. The counts must be those of the fit.
    chronicle = chronicle_of(context, record, fit_view.fit.revision if fit_view else record.revision)
    chronicle = _as_seen(chronicle, seen)
    analysis, means = list(model_sentences(chronicle, study)), []
    if fit_view:
        found = fitted(context, record, FitOptions(**which, revision=chronicle.revision))
        analysis += fit_sentences(chronicle, found.estimate)
        means = seen(_means(context, caller, study_id, options, fit_view))
        analysis += map(mean_sentence, means[:1])
    choices = [how_chosen(batch.request, study.responses) for batch in chronicle.batches]
    stopping = stopping_sentences(study, get_status(context, study_id, options.response).next_step)
    methods = [" ".join([*sampling_sentences(chronicle, study.responses), *stopping]), " ".join(analysis)]
    if twice := " ".join(agreement_sentences(get_agreement(context, study_id, options.response), study.unit)):
        methods.insert(1, twice)
    return Chapter(study, _question(chronicle, study), chronicle, choices, fit_view, no_fit, means, methods)


def _as_seen(chronicle: Chronicle, seen: Callable[[Any], Any]) -> Chronicle:
    batches = [batch._replace(request=seen(dict(batch.request))) for batch in chronicle.batches]
    reasons: Counter[str] = Counter()
    for reason, count in chronicle.exclusion_reasons.items():
        reasons[seen({"reason": reason})["reason"]] += count
    return replace(chronicle, batches=batches, exclusion_reasons=reasons)


def _means(
    context: Context, caller: Caller, study_id: str, options: ReportOptions, fit_view: FitView
) -> list[Means]:
    """By the rows' chances where they give one, and else by the model."""
    first = "unweighted" if options.by_model else design_estimator(fit_view.fit.estimator)
    for estimator in dict.fromkeys([first, fit_view.fit.estimator]):
        asked = MeanOptions(
            estimator=estimator, variance=options.variance, scope=options.scope, response=options.response
        )
        try:
            overall = get_means(context, caller, study_id, asked)
        except PoolError as error:
            reason_of(error)
            continue
        if any(item.estimate is not None for item in overall.items):
            grouped = [asked.model_copy(update={"by": options.by})] if options.by else []
            return [overall, *(get_means(context, caller, study_id, one) for one in grouped)]
    return []


def _question(chronicle: Chronicle, study: Study) -> str:
    if columns := chronicle.pool.model.covariate_columns:
        return f"How does {study.response} depend on {joined(columns, most=MOST_NAMED)}?"
    return f"What is the level of {study.response}?"
