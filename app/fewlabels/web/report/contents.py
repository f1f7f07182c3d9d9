"""Everything that the report says of one response."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from fewlabels.schemas.answers import Means, ReportOptions
from fewlabels.schemas.base import Estimator
from fewlabels.schemas.studies import Study
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.fits.answers.chronicle import Chronicle, chronicle_of
from fewlabels.service.fits.answers.means import get_means
from fewlabels.service.fits.next_step import get_status
from fewlabels.service.records.studies import open_study
from fewlabels.service.second_readings.agreement import get_agreement
from fewlabels.service.sight.sight import sight_of
from fewlabels.service.sight.withholding import withheld
from fewlabels.service.snapshots.jobs import pool_job
from fewlabels.service.studies.studies import get_study
from fewlabels.web.plots.fit_view import FitView, fit_view_of, mean_options, unless_too_soon
from fewlabels.web.report.analysis import fit_sentences, mean_sentence, model_sentences
from fewlabels.web.report.sampling import (
    agreement_sentences,
    how_chosen,
    sampling_sentences,
    stopping_sentences,
)


@dataclass(frozen=True)
class Chapter:
    study: Study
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


def _chapter(context: Context, caller: Caller, study_id: str, options: ReportOptions) -> Chapter:
    record, _ = open_study(context, study_id, options.response)
    seen = partial(withheld, context, caller, sight_of(context, caller, record))
    study = seen(get_study(context, study_id, options.response))
    fit_view, no_fit = unless_too_soon(lambda: fit_view_of(context, caller, study, options))
    # Results may come meanwhile. The counts must be those of the fit.
    chronicle = chronicle_of(context, record, fit_view.fit.revision if fit_view else record.revision)
    chronicle = _as_seen(chronicle, seen)
    analysis, means = list(model_sentences(chronicle, study)), []
    if fit_view:
        analysis += fit_sentences(chronicle, fit_view.estimate)
        means = seen(_means(context, caller, study_id, options, fit_view.fit.estimator))
        analysis += map(mean_sentence, means[:1])
    choices = [how_chosen(batch.request, study.responses) for batch in chronicle.batches]
    stopping = stopping_sentences(study, get_status(context, study_id, options.response).next_step)
    methods = [" ".join([*sampling_sentences(chronicle, study.responses), *stopping]), " ".join(analysis)]
    if twice := " ".join(agreement_sentences(get_agreement(context, study_id, options.response), study.unit)):
        methods.insert(1, twice)
    return Chapter(study, chronicle, choices, fit_view, no_fit, means, methods)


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
