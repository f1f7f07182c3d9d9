"""Statements whose form depends on the database, or on its limits."""

import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import islice
from operator import itemgetter
from sys import getsizeof
from typing import Any

from pydantic_core import to_json
from sqlalchemy import ColumnElement, Connection, Dialect, Executable, Select, Table, bindparam, func, select

from fewlabels.store.columns import Json, Moment, as_json

# Both databases bound the parameters of one statement.
IN_LIST_SIZE = 10_000
OTHER_PARAMETERS = 99
ROW_BYTES, BLOCK_BYTES, BLOCK_ROWS = 500, 2**21, 2000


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
            yield from connection.execute(
                self._many, {"among": values[start : start + size], **parameters}
            ).all()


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
        connection.execute(statement, block)


def insert_rows(
    connection: Connection, table: Table, rows: Iterable[dict[str, Any]], *, or_update: Sequence[str] = ()
) -> None:
    """Insert whole rows, whose text holds no NUL. Where the key is taken, set the `or_update` columns.

    SQLAlchemy's own work on each value would take longer than scoring a million rows.
    """
    statement, converters = _insertion(table, connection.dialect, tuple(or_update))
    for block in _blocks(rows, converters):
        if connection.dialect.name == "sqlite":
            connection.exec_driver_sql(statement, list(map(itemgetter(*table.columns.keys()), block)))
        else:
            connection.exec_driver_sql(statement, (to_json(block).decode(),))


def _blocks(rows: Iterable[dict[str, Any]], converters: dict[str, Any]) -> Iterator[list[dict[str, Any]]]:
    """Of converted rows, and of a bounded size."""
    block, size = [], 0
    for row in rows:
        block.append(row := row.copy() if converters else row)
        size += ROW_BYTES
        for name, convert in converters.items():
            if row[name] is not None:
                row[name] = convert(row[name])
                size += getsizeof(row[name])
        if size > BLOCK_BYTES:
            yield block
            block, size = [], 0
    if block:
        yield block


@lru_cache
def _insertion(table: Table, dialect: Dialect, or_update: tuple[str, ...]) -> tuple[str, dict[str, Any]]:
    names = table.columns.keys()
    if dialect.name == "sqlite":
        values = f"VALUES ({', '.join('?' * len(names))})"
    else:
        values = f"SELECT {_listed(names)} FROM json_populate_recordset(NULL::{table.name}, %s::json)"
    statement = f"INSERT INTO {table.name} ({_listed(names)}) {values}"
    if or_update:
        changes = ", ".join(f'"{name}" = excluded."{name}"' for name in or_update)
        statement += f" ON CONFLICT ({_listed(table.primary_key.columns.keys())}) DO UPDATE SET {changes}"
    moments = (one for one in table.columns if isinstance(one.type, Moment))
    converters: dict[str, Any] = {
        one.name: one.type.dialect_impl(dialect).bind_processor(dialect) for one in moments
    }
    converters |= {one.name: as_json for one in table.columns if isinstance(one.type, Json)}
    return statement, {name: convert for name, convert in converters.items() if convert}


def _listed(names: Sequence[str]) -> str:
    return ", ".join(f'"{name}"' for name in names)


def count(connection: Connection, query: Select[*tuple[Any, ...]]) -> int:
    return connection.execute(select(func.count()).select_from(query.order_by(None).subquery())).scalar_one()
