"""A dataset, as it is stored."""

from dataclasses import dataclass

from sqlalchemy import Connection

from fewlabels.service.base.context import Context
from fewlabels.service.base.lookup import fetch
from fewlabels.store.schema import datasets
from fewlabels.tables.columns import Column


@dataclass(frozen=True)
class StoredDataset:
    id: str
    name: str
    id_column: str | None
    columns: list[Column]
    rows: int
    registered: bool


def fetch_dataset(connection: Connection, dataset_id: str, *, lock: bool = False) -> StoredDataset:
    found = fetch(connection, datasets, dataset_id, lock=lock)
    columns = [Column(**column) for column in found.column_list]
    return StoredDataset(found.id, found.name, found.id_column, columns, found.rows, found.registered)


def dataset_now(context: Context, dataset_id: str) -> StoredDataset:
    with context.database.connect() as connection:
        return fetch_dataset(connection, dataset_id)
