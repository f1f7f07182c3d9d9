"""The fit that new values are compared with. A post makes one only if that is quick."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from fewlabels.errors import PoolError
from fewlabels.measures.readings import Reading
from fewlabels.pool.pool import Pool
from fewlabels.regression.estimation import estimate
from fewlabels.regression.prediction import Surprise, surprise
from fewlabels.regression.result import Estimate
from fewlabels.schemas.base import Covariates
from fewlabels.service.base.context import Context
from fewlabels.service.records.studies import StoredStudy
from fewlabels.service.snapshots.jobs import fit_job, fit_seconds
from fewlabels.service.snapshots.snapshots import snapshot_at

# A fit serves until the history has grown by this share of the rows in it, and a slow one's failure by this.
GROWTH_BEFORE_REFIT, GROWTH_BEFORE_RETRY = 0.25, 0.02
# What a post may spend on one, more for each of its lines, and at most.
POST_SECONDS, LINE_SECONDS, MOST_SECONDS = 0.1, 2e-4, 1.0
BLOCK_CELLS = 200_000


class RecentFit(NamedTuple):
    estimate: Estimate | None
    # It knows no later value.
    revision: int
    good_until_event: float


def is_quick(study: StoredStudy, pool: Pool, lines: int = 0) -> bool:
    return fit_seconds(study, pool) <= min(POST_SECONDS + LINE_SECONDS * lines, MOST_SECONDS)


def at_hand(context: Context, study: StoredStudy) -> RecentFit | None:
    """However old it is."""
    recent: RecentFit | None = context.memo.peek(_key(study))
    return recent if recent and recent.good_until_event > -math.inf else None


def up_to_date(context: Context, study: StoredStudy) -> RecentFit | None:
    recent = at_hand(context, study)
    return recent if recent and study.last_event <= recent.good_until_event else None


def refit(context: Context, study: StoredStudy, pool: Pool) -> RecentFit:
    """At the revision of `study`. It reads only the measured rows, and never the pool."""
    snapshot = snapshot_at(context, study)
    # This fit needs no weights, whose cost grows with the batches times the rows.
    history = replace(snapshot.history, batches=())
    try:
        found = estimate(snapshot.pool, history, estimator="unweighted", variance="model")
        recent = RecentFit(
            found, study.revision, study.last_event + GROWTH_BEFORE_REFIT * found.rows_measured
        )
    except PoolError:
        patience = 0 if is_quick(study, pool) else GROWTH_BEFORE_RETRY * study.last_event
        recent = RecentFit(None, study.revision, study.last_event + patience)
    kept: RecentFit | None = context.memo.peek(_key(study))
    if kept is None or kept.revision <= recent.revision:
        context.memo.put(_key(study), recent)
    return recent


def refit_in_queue(context: Context, study: StoredStudy, pool: Pool) -> RecentFit:
    """Unless there is one already that knows nothing later than `study` does."""

    def known() -> RecentFit | None:
        recent = up_to_date(context, study)
        return recent if recent and recent.revision <= study.revision else None

    return context.work.shared(
        _key(study), fit_job(context, study), known, lambda: refit(context, study, pool)
    )


def forget_recent_fit(context: Context, study: StoredStudy) -> None:
    """For when a value is withdrawn: it may be the slip that made the last fit expect anything."""
    context.memo.put(_key(study), RecentFit(None, study.revision + 1, -math.inf))


def surprises(
    pool: Pool, fit: Estimate, rows: Iterable[Covariates], readings: Sequence[Reading]
) -> dict[int, Surprise]:
    """By place, for rows of the pool."""
    found: dict[int, Surprise] = {}
    step = max(1, BLOCK_CELLS // len(pool.coefficients))
    remaining = iter(rows)
    for first in range(0, len(readings), step):
        encoded = pool.encoding.encode_eligible(list(islice(remaining, step)))
        block = surprise(pool, fit, encoded, readings[first : first + step])
        found |= {at: one for at, one in enumerate(block, start=first) if one}
    return found


def _key(study: StoredStudy) -> tuple[str, str, int, int]:
    return "recent fit", study.id, study.response.number, study.response.pool_revision
