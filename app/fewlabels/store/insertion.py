"""Inserting many rows. SQLAlchemy's own work on each value would take longer than scoring a million rows."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import Any

from pydantic_core import to_json
from sqlalchemy import Connection, Table

from fewlabels.store.columns import Json, as_json

BLOCK_BYTES, BLOCK_ROWS = 2**21, 5000
# Rows of one SQLite statement. With four varying columns that is below the 999 variables of an old one.
SQLITE_ROWS = 200

Block = list[tuple[Any, ...]]


def insert_rows(
    connection: Connection,
    table: Table,
    shared: Mapping[str, Any],
    varying: Mapping[str, Iterable[Any]],
    *,
    or_update: Sequence[str] = (),
) -> None:
    """Every row gets the `shared` values, and the next of each `varying` column.

    Varying values are numbers, text without NUL, or for one column JSON. Where a row's key is taken, the
    `or_update` columns are set.
    """
    dialect, names = connection.dialect, list(varying)
    constants = []
    for name, value in shared.items():
        convert = table.c[name].type.dialect_impl(dialect).bind_processor(dialect)
        constants.append(convert(value) if convert else value)
    start, end = f"INSERT INTO {table.name} ({_listed([*shared, *names])}) SELECT ", ""
    if or_update:
        changes = ", ".join(f'"{name}" = excluded."{name}"' for name in or_update)
        end = f" ON CONFLICT ({_listed(table.primary_key.columns.keys())}) DO UPDATE SET {changes}"
    long = next((at for at, name in enumerate(names) if isinstance(table.c[name].type, Json)), None)
    columns = [map(as_json, values) if at == long else values for at, values in enumerate(varying.values())]
    for block in _blocks(zip(*columns, strict=True), long):
        if dialect.name == "sqlite":
            selections = _for_sqlite(constants, block)
        else:
            types = [table.c[name].type.compile(dialect) for name in (*shared, *names)]
            selections = _for_postgres(constants, block, types, long)
        for selection, parameters in selections:
            connection.exec_driver_sql(start + selection + end, parameters)


def _blocks(rows: Iterable[tuple[Any, ...]], long: int | None) -> Iterator[Block]:
    block, size = [], 0
    for row in rows:
        block.append(row)
        if long is not None:
            size += len(row[long])
        if size > BLOCK_BYTES or len(block) == BLOCK_ROWS:
            yield block
            block, size = [], 0
    if block:
        yield block


def _for_sqlite(constants: Sequence[Any], block: Block) -> Iterator[tuple[str, tuple[Any, ...]]]:
    row = f"({', '.join('?' * len(block[0]))})"
    for first in range(0, len(block), SQLITE_ROWS):
        rows = block[first : first + SQLITE_ROWS]
        # Without a WHERE, SQLite would read ON CONFLICT as part of a join.
        selection = f"{'?, ' * len(constants)}* FROM (VALUES {', '.join([row] * len(rows))}) WHERE 1"
        yield selection, (*constants, *chain.from_iterable(rows))


def _for_postgres(
    constants: Sequence[Any], block: Block, types: Sequence[str], long: int | None
) -> Iterator[tuple[str, tuple[Any, ...]]]:
    """Each column travels as one text. JSON holds no line break, so it needs no escaping a second time."""
    texts, readers = [], []
    for at, values in enumerate(zip(*block, strict=True)):
        texts.append("\n".join(values) if at == long else to_json(values).decode())
        readers.append(
            "unnest(string_to_array(%s, chr(10)))" if at == long else "json_array_elements_text(%s::json)"
        )
    names = [f"column{at}" for at in range(len(readers))]
    cast = [f"{one}::{kind}" for one, kind in zip(["%s"] * len(constants) + names, types, strict=True)]
    selection = f"{', '.join(cast)} FROM ROWS FROM ({', '.join(readers)}) AS given ({', '.join(names)})"
    yield selection, (*constants, *texts)


def _listed(names: Sequence[str]) -> str:
    return ", ".join(f'"{name}"' for name in names)
