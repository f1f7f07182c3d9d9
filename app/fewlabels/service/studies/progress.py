"""Count a study's rows by status."""

from collections import Counter

from sqlalchemy import Connection, func, select

from fewlabels.pool.pool import Pool
from fewlabels.schemas.studies import Progress
from fewlabels.service.base.context import Context
from fewlabels.service.base.lookup import Record
from fewlabels.service.studies.outside_rows import may_have_rows_outside, outside_pool
from fewlabels.store.schema import study_rows


def progress_now(context: Context, study: Record, pool: Pool) -> Progress:
    """Call this outside a transaction."""
    if not (pool.left_out and may_have_rows_outside(study)):
        with context.database.connect() as connection:
            return progress_of(connection, study.id, pool)
    taken = select(study_rows.c.position, study_rows.c.status, study_rows.c.excluded).where(
        study_rows.c.study_id == study.id, study_rows.c.excluded | (study_rows.c.status != "available")
    )
    with context.database.read() as connection:
        progress = progress_of(connection, study.id, pool)
        measured = {at: to == "measured" and not excluded for at, to, excluded in connection.execute(taken)}
    outside = outside_pool(context, study, pool, measured)
    counts = {"outside_pool": len(outside), "measured_outside_pool": sum(measured[at] for at in outside)}
    return progress.model_copy(update=counts | {"available": progress.available + len(outside)})


def progress_of(connection: Connection, study_id: str, pool: Pool) -> Progress:
    """As if each row that the study has touched were in the pool. What is spent holds either way."""
    state = (study_rows.c.status, study_rows.c.excluded)
    query = select(*state, func.count(), func.sum(study_rows.c.cost)).where(study_rows.c.study_id == study_id)
    counts: Counter[str] = Counter()
    spent, cost_spent = 0, 0.0
    for status, excluded, rows, cost in connection.execute(query.group_by(*state)):
        counts["excluded" if excluded else status] += rows
        if status != "available":
            spent += rows
            cost_spent += cost or 0
    taken = {name: counts[name] for name in ("measured", "pending", "failed", "unmeasurable", "excluded")}
    return Progress(
        **taken,
        available=pool.rows - sum(taken.values()),
        spent=spent,
        cost_spent=cost_spent if pool.model.cost else None,
    )
