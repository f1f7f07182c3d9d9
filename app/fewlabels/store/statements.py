"""Statements whose form depends on the database, or on its limits."""

import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any

from sqlalchemy import ColumnElement, Connection, Executable, Select, Table, bindparam, func, select
from sqlalchemy.dialects import postgresql, sqlite

# Both databases bound the parameters of one statement.
IN_LIST_SIZE = 10_000
OTHER_PARAMETERS = 99
BLOCK_ROWS = 2000
MANY_ROWS = 100


class Among:
    """A query, narrowed to the records whose `column` has one of any number of values."""

    def __init__(self, query: Select[*tuple[Any, ...]], column: ColumnElement[Any]) -> None:
        # A list is written into the statement anew at each use, which a single value is spared.
        self._one = query.where(column == bindparam("among"))
        self._many = query.where(column.in_(bindparam("among", expanding=True)))

    def fetch(self, connection: Connection, values: Sequence[Any], **parameters: Any) -> Sequence[Any]:
        return list(self.each(connection, values, **parameters))

    def each(self, connection: Connection, values: Sequence[Any], **parameters: Any) -> Iterator[Any]:
        """The same, without holding them all."""
        if len(values) == 1:
            yield from connection.execute(self._one, {"among": values[0], **parameters}).all()
            return
        size = _list_size(connection)
        for start in range(0, len(values), size):
            block = values[start : start + size]
            _plan_anew_for(connection, len(block))
            yield from connection.execute(self._many, {"among": block, **parameters}).all()


def _plan_anew_for(connection: Connection, rows: int) -> None:
    """A prepared statement keeps the plan that suited its table when that was nearly empty."""
    if rows >= MANY_ROWS and connection.dialect.name == "postgresql":
        connection.exec_driver_sql("DISCARD PLANS")


def _list_size(connection: Connection) -> int:
    """SQLite's bound depends on how it was built, and before 3.32 it is 999."""
    driver = connection.connection.driver_connection
    if isinstance(driver, sqlite3.Connection):
        return min(IN_LIST_SIZE, driver.getlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER) - OTHER_PARAMETERS)
    return IN_LIST_SIZE


def execute_many(connection: Connection, statement: Executable, parameters: Iterable[dict[str, Any]]) -> None:
    """In blocks: SQLAlchemy holds several copies of all that it is given."""
    remaining = iter(parameters)
    while block := list(islice(remaining, BLOCK_ROWS)):
        _plan_anew_for(connection, len(block))
        connection.execute(statement, block)


def upsert(
    connection: Connection, table: Table, rows: Iterable[dict[str, Any]], changing: Sequence[str]
) -> None:
    """Insert the rows. Where one's key is taken, only the `changing` columns are set."""
    new = sqlite.insert(table) if connection.dialect.name == "sqlite" else postgresql.insert(table)
    changes = {name: new.excluded[name] for name in changing}
    execute_many(connection, new.on_conflict_do_update(index_elements=table.primary_key, set_=changes), rows)


def count(connection: Connection, query: Select[*tuple[Any, ...]]) -> int:
    return connection.execute(select(func.count()).select_from(query.order_by(None).subquery())).scalar_one()
