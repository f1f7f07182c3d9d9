"""Who recorded what and when, and the measurements that stand."""

from typing import Any

from sqlalchemy import Select, and_, bindparam, exists, func, select

from fewlabels.schemas.base import Page, Window
from fewlabels.schemas.dashboards import Change
from fewlabels.schemas.measurements import Event, HistoryWindow, Measurement, Submission
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import not_found
from fewlabels.service.base.lookup import Record, fetch, fetch_page
from fewlabels.service.records.ledger import as_fields, reading_of
from fewlabels.service.records.studies import StoredStudy, fetch_study
from fewlabels.service.rows.row_results import OF_WHOLE_ROWS
from fewlabels.store.schema import HAS_READING, events, studies, study_rows

OF_WHOLE_STUDY = (events.c.response == 0) & (events.c.position.is_(None) | events.c.action.in_(OF_WHOLE_ROWS))
LAST_CHANGE = (
    select(studies.c.last_event, studies.c.revision, studies.c.created_at, events.c.recorded_at)
    .outerjoin(events, and_(events.c.study_id == studies.c.id, events.c.number == studies.c.last_event))
    .where(studies.c.id == bindparam("study_id"))
)


def list_history(context: Context, study_id: str, window: HistoryWindow) -> Page[Event]:
    query = _events_of(study_id).where(events.c.number > window.after)
    if window.row_id is not None:
        query = query.where(study_rows.c.row_id == window.row_id)
    if (its := window.submission_id) is not None:
        query = query.where((events.c.submission_id == its) | (events.c.undoes == its))
    order = events.c.number if window.order == "oldest" else events.c.number.desc()
    with context.database.read() as connection:
        study = fetch_study(connection, study_id, window.response)
        if window.response is not None:
            query = query.where((events.c.response == study.response.number) | OF_WHOLE_STUDY)
        records, total = fetch_page(
            connection, query.add_columns(OF_WHOLE_STUDY.label("shared")).order_by(order), window
        )
    names = [response.name for response in study.responses]
    named = ({**_fields(one), "response": None if one.shared else names[one.response]} for one in records)
    return Page[Event](items=[Event.model_validate(event) for event in named], total=total)


def list_measurements(
    context: Context, study_id: str, window: Window, response: str | None = None
) -> Page[Measurement]:
    with context.database.read() as connection:
        study = fetch_study(connection, study_id, response)
        records, total = fetch_page(connection, standing_measurements(study), window)
    return Page[Measurement](items=[as_measurement(study, record) for record in records], total=total)


def list_submissions(
    context: Context,
    study_id: str,
    window: Window,
    *,
    only: str | None = None,
    bulk: bool = False,
    by: str | None = None,
) -> Page[Submission]:
    """`only` names one. Else `bulk` leaves out single results that were typed or posted."""
    of_study, rows = events.c.study_id == study_id, func.count(events.c.position.distinct())
    shared = [
        func.max(events.c[name]).label(name) for name in ("source", "revision", "recorded_by", "recorded_at")
    ]
    query = (
        select(events.c.submission_id.label("id"), rows.label("rows"), *shared)
        .where(of_study, events.c.submission_id.is_not(None))
        .group_by(events.c.submission_id)
        .order_by(func.max(events.c.number).desc())
    )
    if by:
        query = query.where(events.c.recorded_by == by)
    if only:
        query = query.where(events.c.submission_id == only)
    elif bulk:
        query = query.having((rows > 1) | func.max(events.c.source).is_not(None))
    with context.database.read() as connection:
        fetch(connection, studies, study_id)
        records, total = fetch_page(connection, query, window)
        undone = set(connection.scalars(select(events.c.undoes).where(of_study).distinct()))
    items = [Submission(**record._mapping, undone=record.id in undone) for record in records]
    return Page[Submission](items=items, total=total)


def standing_measurements(study: StoredStudy) -> Select[*tuple[Any, ...]]:
    later = events.alias("later")
    superseded = exists().where(
        later.c.study_id == events.c.study_id,
        later.c.position == events.c.position,
        later.c.supersedes == events.c.number,
    )
    its_events = _events_of(study.id).where(events.c.response == study.response.number)
    return its_events.where(HAS_READING, ~superseded).order_by(events.c.number)


def as_measurement(study: StoredStudy, event: Record) -> Measurement:
    return Measurement.model_validate(
        {**_fields(event), "id": str(event.number), "response": study.response.name}
    )


def _fields(event: Record) -> dict[str, Any]:
    return {**event._mapping, **as_fields(reading_of(event))}


def _events_of(study_id: str) -> Select[*tuple[Any, ...]]:
    its_row = and_(study_rows.c.study_id == events.c.study_id, study_rows.c.position == events.c.position)
    return (
        select(events, study_rows.c.row_id)
        .outerjoin(study_rows, its_row)
        .where(events.c.study_id == study_id)
    )


def last_change(context: Context, study_id: str) -> Change:
    """A cheap way to tell whether anything about a study has changed."""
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
