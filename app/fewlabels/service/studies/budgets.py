"""What a study may still spend."""

from sqlalchemy import Connection

from fewlabels.drawing.room import Room
from fewlabels.pool.pool import Pool
from fewlabels.schemas.studies import Progress
from fewlabels.service.base.lookup import Record
from fewlabels.service.studies.progress import progress_of


def room_after(study: Record, progress: Progress) -> Room:
    return Room(
        rows=study.budget and max(0, study.budget - progress.spent),
        cost=study.cost_budget and max(0.0, study.cost_budget - (progress.cost_spent or 0)),
    )


def room_in_budget(connection: Connection, study: Record, pool: Pool) -> Room:
    if study.budget is None and study.cost_budget is None:
        return Room()
    return room_after(study, progress_of(connection, study, pool))
