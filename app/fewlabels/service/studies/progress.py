"""Count a study's rows by status."""

from collections import Counter

from sqlalchemy import Connection, func, select

from fewlabels.pool.pool import Pool
from fewlabels.schemas.studies import Progress
from fewlabels.service.base.context import Context
from fewlabels.service.base.lookup import Record
from fewlabels.service.records.studies import StoredStudy
from fewlabels.service.rows.outside_rows import may_have_rows_outside, outside_pool
from fewlabels.service.rows.statuses import status_for
from fewlabels.store.schema import study_rows

STATE = (study_rows.c.status, study_rows.c.statuses, study_rows.c.excluded)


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
