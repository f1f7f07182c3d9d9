"""The helpers of a model that names none."""

from sqlalchemy import Connection, select

from fewlabels.pool.learning.helpers import default_helpers
from fewlabels.service.base.context import Context
from fewlabels.service.base.lookup import Record, fetch
from fewlabels.service.datasets.sources import columns_of
from fewlabels.service.studies.responses.views import name_of, views_of
from fewlabels.store.schema import datasets, events
from fewlabels.tables.columns import LONGEST_NAME

# How the source of a submission begins when its values were taken from the dataset.
FROM_COLUMN = "the column "


def helpers_by_default(connection: Connection, study: Record, revision: int) -> tuple[str, ...]:
    """As of a revision, so that a later response or import changes no earlier fit."""
    dataset = fetch(connection, datasets, study.dataset_id)
    sources = connection.scalars(
        select(events.c.source).where(
            events.c.study_id == study.id, events.c.revision <= revision, events.c.source.is_not(None)
        )
    )
    imported = [source.removeprefix(FROM_COLUMN) for source in sources if source.startswith(FROM_COLUMN)]
    responses = [name_of(view) for view in views_of(study) if view.definition.get("added_at", 0) <= revision]
    columns = [column for column in columns_of(dataset) if len(column.name) <= LONGEST_NAME]
    return default_helpers(columns, dataset.rows, [name_of(study), *responses, *imported])


def read_default_helpers(context: Context, study: Record, revision: int) -> tuple[str, ...]:
    with context.database.connect() as connection:
        return helpers_by_default(connection, study, revision)
