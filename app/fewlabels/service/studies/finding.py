"""Find studies among many. Only those that are shown have their pools opened."""

from unicodedata import combining, normalize

from sqlalchemy import exists, func, select

from fewlabels.schemas.base import Page
from fewlabels.schemas.studies import Study, StudyWindow
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.base.lookup import Record
from fewlabels.service.studies.responses.views import name_of, views_of
from fewlabels.service.studies.studies import study_as_now
from fewlabels.store.schema import datasets, events, studies, study_rows

HAS_WAITING_ROWS = exists().where(
    study_rows.c.study_id == studies.c.id, study_rows.c.status == "pending", ~study_rows.c.excluded
)
LAST_EVENT = (events.c.study_id == studies.c.id) & (events.c.number == studies.c.last_event)
CHANGED_AT = select(events.c.recorded_at).where(LAST_EVENT).scalar_subquery()


def list_studies(context: Context, caller: Caller, window: StudyWindow) -> Page[Study]:
    found = find_studies(context, caller, window)
    shown = found[window.offset : window.offset + window.limit]
    return Page[Study](items=[study_as_now(context, study) for study in shown], total=len(found))


def find_studies(context: Context, caller: Caller, window: StudyWindow) -> list[Record]:
    """All that match, in order."""
    query = select(studies, datasets.c.name.label("dataset_name")).join(datasets)
    filters = {"id": caller.study_id, "dataset_id": window.dataset_id, "archived": window.archived}
    query = query.where(*(studies.c[name] == value for name, value in filters.items() if value is not None))
    if window.order == "waiting":
        latest = func.coalesce(CHANGED_AT, studies.c.created_at)
        query = query.order_by(HAS_WAITING_ROWS.desc(), latest.desc())
    with context.database.connect() as connection:
        records = connection.execute(query.order_by(studies.c.created_at, studies.c.id)).all()
    if not (search := (window.search or "").strip()):
        return list(records)
    # An id counts only when it is whole: its digits would match any short number.
    return [study for study in records if search == study.id or has_words(_names_of(study), search)]


def has_words(text: str, words: str) -> bool:
    """Whatever their case and accents, which SQLite could not ignore."""
    folded = _folded(text)
    return all(word in folded for word in _folded(words).split())


def _names_of(study: Record) -> str:
    return " ".join([study.name, study.dataset_name, *map(name_of, views_of(study))])


def _folded(text: str) -> str:
    return "".join(letter for letter in normalize("NFKD", text.casefold()) if not combining(letter))
