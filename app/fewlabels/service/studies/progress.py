"""Count a study's rows by status."""

from collections import Counter

from sqlalchemy import Connection, func, select

from fewlabels.pool.pool import Pool
from fewlabels.schemas.studies import Progress
from fewlabels.store.schema import study_rows


def progress_of(connection: Connection, study_id: str, pool: Pool) -> Progress:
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
