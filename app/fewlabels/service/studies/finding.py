"""Find studies among many. Only those that are shown have their pools opened."""

from functools import partial
from unicodedata import combining, normalize

from sqlalchemy import exists, func, select

from fewlabels.schemas.base import Page
from fewlabels.schemas.studies import Study, StudyWindow
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.base.lookup import page_of
from fewlabels.service.records.studies import StoredStudy, fetch_studies
from fewlabels.service.studies.studies import study_as_now
from fewlabels.store.schema import datasets, events, studies, study_rows

HAS_WAITING_ROWS = exists().where(
    study_rows.c.study_id == studies.c.id, study_rows.c.status == "pending", ~study_rows.c.excluded
)
LAST_EVENT = (events.c.study_id == studies.c.id) & (events.c.number == studies.c.last_event)
CHANGED_AT = select(events.c.recorded_at).where(LAST_EVENT).scalar_subquery()
BUSIEST_FIRST = (HAS_WAITING_ROWS.desc(), func.coalesce(CHANGED_AT, studies.c.created_at).desc())


def list_studies(context: Context, caller: Caller, window: StudyWindow) -> Page[Study]:
    return page_of(find_studies(context, caller, window), window, partial(study_as_now, context))


def find_studies(context: Context, caller: Caller, window: StudyWindow) -> list[StoredStudy]:
    """All that match, in order."""
    filters = {"id": caller.study_id, "dataset_id": window.dataset_id, "archived": window.archived}
    conditions = [studies.c[name] == value for name, value in filters.items() if value is not None]
    with context.database.connect() as connection:
        found = fetch_studies(
            connection, *conditions, order=BUSIEST_FIRST if window.order == "waiting" else ()
        )
        if not (search := (window.search or "").strip()):
            return found
        dataset_names = dict(connection.execute(select(datasets.c.id, datasets.c.name)).all())
    # An id counts only when it is whole: its digits would match any short number.
    return [
        study
        for study in found
        if search == study.id
        or has_words(
            " ".join([study.name, dataset_names.get(study.dataset_id, ""), *study.response_names]), search
        )
    ]


def has_words(text: str, words: str) -> bool:
    """Whatever their case and accents, which SQLite could not ignore."""
    folded = _folded(text)
    return all(word in folded for word in _folded(words).split())


def _folded(text: str) -> str:
    return "".join(letter for letter in normalize("NFKD", text.casefold()) if not combining(letter))
