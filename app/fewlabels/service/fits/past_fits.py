"""How a study's fit has moved. These fits have an empty `covariance`, so that many can be kept."""

import heapq
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

from sqlalchemy import case, func, select

from fewlabels.regression.estimation import NO_FIT_YET, rows_needed
from fewlabels.schemas.fits import EstimatorOptions, Fit, FitOptions
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import passing_over
from fewlabels.service.fits.fits import Fitted, fit_afresh, fitted, settled_options
from fewlabels.service.records.ledger import LEAVE_THE_FIT_ALONE
from fewlabels.service.records.studies import StoredStudy, fetch_study, pool_of
from fewlabels.service.snapshots.jobs import fit_job, fit_seconds
from fewlabels.service.studies.history import OF_WHOLE_STUDY
from fewlabels.stats.basis import column_lengths
from fewlabels.store.schema import events

T = TypeVar("T")

MOST_FITS = 30
# A plot of a slow study has only as many fits as take about this long, but at least a few.
PLOT_SECONDS, FEWEST_FITS = 2.0, 4


class PastErrors(NamedTuple):
    rows_measured: int
    family: str
    transform: str | None
    # By coefficient, for those that could be estimated.
    std_errors: dict[str, float]


def fit_history(context: Context, study_id: str, options: EstimatorOptions) -> list[Fit]:
    """Oldest first, up to the latest revision. Revisions that have no fit are left out."""
    study, revisions = _revisions(context, study_id, options, lambda _: MOST_FITS)
    return _kept(context, _brief_fit, "fit history", study, options, revisions)


def error_history(context: Context, study_id: str, options: EstimatorOptions) -> list[PastErrors]:
    """The same without intervals, which under separation cost many fits.

    An append measures nothing, and a fit just after it would prepare another pool for the same point.
    """

    def affordable(study: StoredStudy) -> int:
        seconds = max(fit_seconds(study, pool_of(context, study)), PLOT_SECONDS / MOST_FITS)
        return max(FEWEST_FITS, round(PLOT_SECONDS / seconds))

    study, revisions = _revisions(context, study_id, options, affordable, passed_over=["appended"])
    return _kept(context, _errors, "errors", study, options, revisions)


def _revisions(
    context: Context,
    study_id: str,
    options: EstimatorOptions,
    most: Callable[[StoredStudy], int],
    passed_over: Sequence[str] = (),
) -> tuple[StoredStudy, list[int]]:
    with context.database.read() as connection:
        study = fetch_study(connection, study_id, options.response)
        counts = connection.execute(
            select(events.c.revision, func.count(case((events.c.action.not_in(LEAVE_THE_FIT_ALONE), 1))))
            .where(events.c.study_id == study_id, events.c.revision > 0)
            .where(
                (events.c.response == study.response.number)
                | OF_WHOLE_STUDY
                | (events.c.revision == study.revision)
            )
            .where(events.c.action.not_in(passed_over) | (events.c.revision == study.revision))
            .group_by(events.c.revision)
            .order_by(events.c.revision)
        ).all()
    # A revision that has no such event is a change of model.
    sizes = [(revision, max(count, 1)) for revision, count in counts]
    fewest_events = min(rows_needed(pool_of(context, study, at)) for at in (0, None))
    return study, milestones(sizes, fewest_events, most(study))


def latest_fit(context: Context, study: StoredStudy) -> Fit | None:
    """By the study's own estimator and variance."""
    return next(
        iter(_kept(context, _brief_fit, "latest fit", study, EstimatorOptions(), [study.revision])), None
    )


def milestones(sizes: Sequence[tuple[int, int]], fewest_events: int, most: int = MOST_FITS) -> list[int]:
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
    if len(ranks) <= most:
        return list(ranks)
    first, *between, latest = ranks
    return [first, *sorted(heapq.nlargest(most - 2, between, key=ranks.__getitem__)), latest]


def _kept(
    context: Context,
    keep: Callable[[Fitted], T],
    purpose: str,
    study: StoredStudy,
    options: EstimatorOptions,
    revisions: Sequence[int],
) -> list[T]:
    """One cache entry holds them all, and forgets those that are no longer asked for."""
    settled = settled_options(study, options)

    def compute(revision: int) -> T | None:
        find = fitted if revision == study.revision else fit_afresh
        which = FitOptions(**settled, revision=revision)
        with passing_over(NO_FIT_YET):
            return keep(find(context, study, which))
        return None

    key = (purpose, study.id, study.response.number, *settled.values())

    def known() -> dict[int, T | None] | None:
        kept = context.memo.peek(key) or {}
        return kept if list(kept) == list(revisions) else None

    def compute_missing() -> dict[int, T | None]:
        kept = context.memo.peek(key) or {}
        fits = {revision: kept[revision] if revision in kept else compute(revision) for revision in revisions}
        context.memo.put(key, fits)
        return fits

    fits = context.work.shared(key, fit_job(context, study), known, compute_missing)
    return [fit for fit in fits.values() if fit]


def _brief_fit(found: Fitted) -> Fit:
    return found.fit.model_copy(update={"covariance": []})


def _errors(found: Fitted) -> PastErrors:
    estimate, solution = found.estimate, found.estimate.solution
    errors = zip(estimate.names, column_lengths(solution.root.T).tolist(), solution.estimable, strict=True)
    std_errors = {name: error for name, error, estimable in errors if estimable}
    return PastErrors(estimate.rows_measured, estimate.family, estimate.transform, std_errors)
