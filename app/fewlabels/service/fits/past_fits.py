"""How a study's fit has moved. These fits have an empty `covariance`, so that many can be kept."""

import heapq
from collections.abc import Callable, Sequence

from sqlalchemy import case, func, select

from fewlabels.errors import PoolError
from fewlabels.inference.estimation import rows_needed
from fewlabels.schemas.fits import EstimatorOptions, Fit, FitOptions
from fewlabels.service.base.context import Context
from fewlabels.service.base.lookup import Record, fetch
from fewlabels.service.fits.fits import NO_FIT_YET, Fitted, fit_afresh, fitted
from fewlabels.service.studies.history import OF_WHOLE_STUDY
from fewlabels.service.studies.jobs import fit_job
from fewlabels.service.studies.ledger import LEAVE_THE_FIT_ALONE
from fewlabels.service.studies.pools import pool_of
from fewlabels.service.studies.responses.views import number_of, view_named
from fewlabels.store.schema import events, studies

MOST_FITS = 30


def fit_history(context: Context, study_id: str, options: EstimatorOptions) -> list[Fit]:
    """Oldest first, up to the latest revision. Revisions that have no fit are left out."""
    with context.database.read() as connection:
        study = view_named(fetch(connection, studies, study_id), options.response)
        counts = connection.execute(
            select(events.c.revision, func.count(case((events.c.action.not_in(LEAVE_THE_FIT_ALONE), 1))))
            .where(events.c.study_id == study_id, events.c.revision > 0)
            .where(
                (events.c.response == number_of(study))
                | OF_WHOLE_STUDY
                | (events.c.revision == study.revision)
            )
            .group_by(events.c.revision)
            .order_by(events.c.revision)
        ).all()
    # A revision that has no such event is a change of model.
    sizes = [(revision, max(count, 1)) for revision, count in counts]
    revisions = milestones(sizes, min(rows_needed(pool_of(context, study, at)) for at in (0, None)))
    return _kept_fits(context, "fit history", study, options, revisions)


def latest_fit(context: Context, study: Record) -> Fit | None:
    """By the study's own estimator and variance."""
    return next(iter(_kept_fits(context, "latest fit", study, EstimatorOptions(), [study.revision])), None)


def fit_if_any(find: Callable[[], Fitted]) -> Fit | None:
    try:
        return find().fit
    except PoolError as error:
        if error.code not in NO_FIT_YET:
            raise
        return None


def milestones(sizes: Sequence[tuple[int, int]], fewest_events: int) -> list[int]:
    """Choose among revisions, each given with its number of events.

    A revision ranks by the largest power of two of which the running count of events passes a multiple.
    That spreads the choice evenly over measurements, whether they came singly or by the batch. And as a
    rank never changes, a new revision displaces at most one of those chosen.
    """
    ranks, total = {}, 0
    for revision, size in sizes:
        before, total = total, total + size
        if total >= fewest_events:
            ranks[revision] = (before ^ total).bit_length()
    if len(ranks) <= MOST_FITS:
        return list(ranks)
    first, *between, latest = ranks
    return [first, *sorted(heapq.nlargest(MOST_FITS - 2, between, key=ranks.__getitem__)), latest]


def _kept_fits(
    context: Context, purpose: str, study: Record, options: EstimatorOptions, revisions: Sequence[int]
) -> list[Fit]:
    """One cache entry holds them all, and forgets those that are no longer asked for."""
    estimator, variance = options.estimator or study.estimator, options.variance or study.variance

    def compute(revision: int) -> Fit | None:
        find = fitted if revision == study.revision else fit_afresh
        which = FitOptions(estimator=estimator, variance=variance, revision=revision)
        fit = fit_if_any(lambda: find(context, study, which))
        return fit and fit.model_copy(update={"covariance": []})

    key = (purpose, study.id, number_of(study), estimator, variance)

    def known() -> dict[int, Fit | None] | None:
        kept = context.summaries.peek(key) or {}
        return kept if list(kept) == list(revisions) else None

    def compute_missing() -> dict[int, Fit | None]:
        kept = context.summaries.peek(key) or {}
        fits = {revision: kept[revision] if revision in kept else compute(revision) for revision in revisions}
        context.summaries.put(key, fits)
        return fits

    fits = context.work.shared(key, fit_job(context, study), known, compute_missing)
    return [fit for fit in fits.values() if fit]
