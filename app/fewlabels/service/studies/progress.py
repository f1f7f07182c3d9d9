"""How far a study has come: its rows by status, what it may still spend, and what its answers lack."""

from collections import Counter
from typing import Literal

from sqlalchemy import Connection, func, select

from fewlabels.pool.pool import Pool
from fewlabels.regression.estimators import ESTIMATORS
from fewlabels.sampling.chances.coverage import find_coverage
from fewlabels.sampling.chances.reach import find_unreached
from fewlabels.sampling.room import Room
from fewlabels.schemas.studies import Progress
from fewlabels.service.base.context import Context
from fewlabels.service.base.lookup import Record
from fewlabels.service.records.studies import StoredStudy
from fewlabels.service.rows.outside_rows import may_have_rows_outside, outside_pool
from fewlabels.service.rows.statuses import status_for
from fewlabels.service.snapshots.jobs import fit_job
from fewlabels.service.snapshots.snapshots import snapshot_at
from fewlabels.solving.origins import lacks_random_rows
from fewlabels.store.schema import study_rows

STATE = (study_rows.c.status, study_rows.c.statuses, study_rows.c.excluded)
# The reasons that small standard errors do not yet make a study's answers right.
Gap = Literal["no random rows", "skipped rows", "unreached rows"]


def progress_now(context: Context, study: StoredStudy, pool: Pool) -> Progress:
    """Call this outside a transaction."""
    if not may_have_rows_outside(study, pool):
        with context.database.connect() as connection:
            return progress_of(connection, study, pool)
    taken = select(study_rows.c.position, *STATE).where(
        study_rows.c.study_id == study.id, study_rows.c.excluded | (study_rows.c.status != "available")
    )
    with context.database.read() as connection:
        progress = progress_of(connection, study, pool)
        statuses = {row.position: _counted_as(study, row) for row in connection.execute(taken)}
    outside = Counter(statuses[at] for at in outside_pool(context, study, pool, statuses))
    unframed = Counter(statuses[at] for at in outside_pool(context, study, pool.frame, statuses))
    available = progress.available + unframed.total() - unframed["not_asked"] - unframed["available"]
    not_asked = progress.not_asked - outside.pop("not_asked", 0)
    del outside["available"]
    counts = {
        "outside_pool": outside.total(),
        "measured_outside_pool": outside["measured"],
        "not_asked": not_asked,
    }
    return progress.model_copy(update=counts | {"available": available})


def progress_of(connection: Connection, study: StoredStudy, pool: Pool) -> Progress:
    """As if each row that the study has touched were in the pool. What is spent holds either way."""
    sums = (func.count().label("rows"), func.sum(study_rows.c.cost).label("cost"))
    query = select(*STATE, *sums).where(study_rows.c.study_id == study.id)
    counts: Counter[str] = Counter()
    spent, cost_spent = 0, 0.0
    for group in connection.execute(query.group_by(*STATE)):
        counts[_counted_as(study, group)] += group.rows
        if group.status == "pending" and _counted_as(study, group) not in ("pending", "excluded"):
            counts["pending_for_others"] += group.rows
        if group.status != "available":
            spent += group.rows
            cost_spent += group.cost or 0
    taken = {name: counts[name] for name in ("measured", "pending", "failed", "unmeasurable", "excluded")}
    return Progress(
        **taken,
        available=pool.frame.size - sum(taken.values()),
        spent=spent,
        cost_spent=cost_spent if pool.frame.cost else None,
        not_asked=counts["not_asked"],
        pending_for_others=counts["pending_for_others"],
    )


def _counted_as(study: StoredStudy, state: Record) -> str:
    if state.excluded:
        return "excluded"
    status = status_for(study.response.number, state)
    return "not_asked" if status == "available" and state.status not in ("available", "failed") else status


def room_after(study: StoredStudy, progress: Progress) -> Room:
    return Room(
        rows=study.budget and max(0, study.budget - progress.spent),
        cost=study.cost_budget and max(0.0, study.cost_budget - (progress.cost_spent or 0)),
    )


def room_in_budget(connection: Connection, study: StoredStudy, pool: Pool) -> Room:
    if study.budget is None and study.cost_budget is None:
        return Room()
    return room_after(study, progress_of(connection, study, pool))


def find_gap(context: Context, study: StoredStudy) -> Gap | None:
    """For a study that has measured rows."""

    def compute() -> list[Gap]:
        snapshot = snapshot_at(context, study, whole=True)
        pool, history = snapshot.pool, snapshot.history
        coverage = find_coverage(pool, history, history.measured_positions)
        if lacks_random_rows(pool, history, coverage.owners, coverage.random):
            return ["no random rows"]
        if not (
            ESTIMATORS[study.response.estimator].describes_pool
            and (unreached := find_unreached(history, coverage)).total
        ):
            return []
        return ["skipped rows" if unreached.skipped else "unreached rows"]

    key = ("gap", study.id, study.response.number, study.revision, study.response.estimator)
    return next(iter(context.fits.get(key, compute, fit_job(context, study))), None)
