"""Whether an upload has the very cells of a dataset that is stored already."""

from sqlalchemy import select

from fewlabels.chunks.rows import ChunkRows
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import passing_over
from fewlabels.service.records.datasets import dataset_now, source_of
from fewlabels.store.schema import datasets
from fewlabels.tables import DatasetFile

MOST_COMPARED = 20


def repeat_notices(context: Context, table: DatasetFile) -> list[str]:
    """Only a dataset that was uploaded as it is now, in the same order of rows and columns, is found."""
    alike = select(datasets.c.id).where(datasets.c.rows == table.rows, ~datasets.c.registered)
    with context.database.connect() as connection:
        latest = connection.scalars(alike.order_by(datasets.c.created_at.desc()).limit(MOST_COMPARED)).all()
    for dataset_id in reversed(latest):
        with passing_over(["not_found"]):
            dataset = dataset_now(context, dataset_id)
            if dataset.columns == table.columns and _has_same_cells(context, dataset_id, table):
                return [
                    f"This repeats the dataset {dataset.name!r}, cell for cell. To go on with its studies, "
                    "use that one and delete this."
                ]
    return []


def _has_same_cells(context: Context, dataset_id: str, table: DatasetFile) -> bool:
    """Equal rows are cut into equal chunks, and both have as many rows."""
    pairs = zip(source_of(context, dataset_id, table.rows).chunks, table.chunks(), strict=False)
    return all(ChunkRows(old.load()).select(new.column_names).equals(new) for old, new in pairs)
