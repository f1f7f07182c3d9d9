"""Every study at a glance, from the database, so that all workers agree."""

from dataclasses import dataclass
from datetime import datetime

from fewlabels.errors import PoolError
from fewlabels.schemas.fits import Fit
from fewlabels.schemas.studies import Study
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal
from fewlabels.service.base.memo import PASSING_FAILURES
from fewlabels.service.fits.past_fits import latest_fit
from fewlabels.service.records.studies import StoredStudy, fetch_studies
from fewlabels.service.studies.last_change import last_change
from fewlabels.service.studies.studies import get_study
from fewlabels.store.schema import studies


@dataclass(frozen=True)
class Overview:
    """Of one response."""

    study: Study
    changed_at: datetime
    fit: Fit | None


def list_overviews(context: Context, caller: Caller) -> list[Overview]:
    with context.database.connect() as connection:
        records = fetch_studies(connection, *([studies.c.id == caller.study_id] if caller.study_id else []))
    overviews = []
    for record in records:
        try:
            for view in record.for_each_response():
                study, change = (
                    get_study(context, record.id, view.response.name),
                    last_change(context, record.id),
                )
                fit = None if caller.is_blind_in(study) else _fit_of(context, view)
                overviews.append(Overview(study, change.changed_at, fit))
        except Refusal as refusal:
            # A study may be deleted meanwhile.
            if refusal.code != "not_found":
                raise
    return overviews


def _fit_of(context: Context, study: StoredStudy) -> Fit | None:
    """An assisted fit reads the dataset, and one study's missing files must not hide the other studies."""
    try:
        return latest_fit(context, study)
    except PoolError as error:
        if error.code not in PASSING_FAILURES:
            raise
        return None
