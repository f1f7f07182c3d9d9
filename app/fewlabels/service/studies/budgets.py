"""What a study may still spend."""

from sqlalchemy import Connection

from fewlabels.pool.pool import Pool
from fewlabels.sampling.room import Room
from fewlabels.schemas.studies import Progress
from fewlabels.service.base.context import Context
from fewlabels.service.records.studies import StoredStudy
from fewlabels.service.studies.progress import progress_of


def room_after(study: StoredStudy, progress: Progress) -> Room:
    return Room(
        rows=study.budget and max(0, study.budget - progress.spent),
        cost=study.cost_budget and max(0.0, study.cost_budget - (progress.cost_spent or 0)),
    )


def room_in_budget(connection: Connection, study: StoredStudy, pool: Pool) -> Room:
    return room_after(study, progress_of(connection, study, pool)) if _has_budget(study) else Room()


def room_now(context: Context, study: StoredStudy, pool: Pool) -> Room:
    """Outside a transaction."""
    if not _has_budget(study):
        return Room()
    with context.database.connect() as connection:
        return room_in_budget(connection, study, pool)


def _has_budget(study: StoredStudy) -> bool:
    return study.budget is not None or study.cost_budget is not None
