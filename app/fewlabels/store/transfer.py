"""Copy everything from one database to another, of either kind."""

from sqlalchemy import func, insert, select

from fewlabels.store.database import Database
from fewlabels.store.errors import StoreError
from fewlabels.store.migrate import migrate
from fewlabels.store.schema import blobs, metadata

ROWS_AT_ONCE = 2000


def transfer(source: Database, target: Database) -> dict[str, int]:
    """One snapshot, written in one transaction to a target that holds nothing. Gives each table's rows."""
    if source.path and not source.path.exists():
        raise StoreError(f"There is no database at {source.path}.")
    migrate(source)
    migrate(target)
    copied = {}
    with source.read() as reader, target.write() as writer:
        for table in metadata.sorted_tables:
            if writer.scalar(select(func.count()).select_from(table)):
                raise StoreError(f"{target.name} already holds {table.name}. Copy to an empty database.")
        for table in metadata.sorted_tables:
            rows = reader.execute(
                select(table).execution_options(yield_per=1 if table is blobs else ROWS_AT_ONCE)
            )
            for part in rows.mappings().partitions():
                writer.execute(insert(table), [dict(row) for row in part])
            copied[table.name] = writer.execute(select(func.count()).select_from(table)).scalar_one()
    return copied
