"""The helpers of a model that names none."""

from fewlabels.learning.helpers import default_helpers
from fewlabels.service.base.context import Context
from fewlabels.service.records.datasets import StoredDataset, dataset_now
from fewlabels.service.records.studies import StoredStudy
from fewlabels.tables.columns import LONGEST_NAME


def helpers_by_default(dataset: StoredDataset, study: StoredStudy, revision: int) -> tuple[str, ...]:
    """As of a revision, so that a later response or import changes no earlier fit."""
    imported = [name for name, since in study.imported_columns.items() if since <= revision]
    responses = [one.name for one in study.responses if one.added_at <= revision]
    columns = [column for column in dataset.columns if len(column.name) <= LONGEST_NAME]
    return default_helpers(columns, dataset.rows, [study.response.name, *responses, *imported])


def read_default_helpers(context: Context, study: StoredStudy, revision: int) -> tuple[str, ...]:
    return helpers_by_default(dataset_now(context, study.dataset_id), study, revision)
