"""A cheap way to tell whether anything about a study has changed."""

from sqlalchemy import and_, bindparam, select

from fewlabels.schemas.dashboards import Change
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import not_found
from fewlabels.store.schema import events, studies

LAST_CHANGE = (
    select(studies.c.last_event, studies.c.revision, studies.c.created_at, events.c.recorded_at)
    .outerjoin(events, and_(events.c.study_id == studies.c.id, events.c.number == studies.c.last_event))
    .where(studies.c.id == bindparam("study_id"))
)


def last_change(context: Context, study_id: str) -> Change:
    with context.database.connect() as connection:
        found = connection.execute(LAST_CHANGE, {"study_id": study_id}).first()
    if found is None:
        raise not_found("study", study_id)
    return Change(
        study_id=study_id,
        last_event=found.last_event,
        revision=found.revision,
        changed_at=found.recorded_at or found.created_at,
    )
