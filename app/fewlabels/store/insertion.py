"""Inserting many rows. SQLAlchemy's own work on each value would take longer than scoring a million rows."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice, repeat
from typing import Any

from pydantic_core import to_json
from sqlalchemy import Connection, Table

from fewlabels.store.columns import Json, as_json
from fewlabels.store.database import COPIED_ROWS

BLOCK_BYTES, BLOCK_ROWS = 2**21, 5000
# Rows of one SQLite statement. With four varying columns that is below the 999 variables of an old one.
SQLITE_ROWS = 200

# Some rows, by columns.
Block = list[list[Any]]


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
    target, end = f"{table.name} ({_listed([*shared, *names])})", ""
    if or_update:
        changes = ", ".join(f'"{name}" = excluded."{name}"' for name in or_update)
        end = f" ON CONFLICT ({_listed(table.primary_key.columns.keys())}) DO UPDATE SET {changes}"
    long = next((at for at, name in enumerate(names) if isinstance(table.c[name].type, Json)), None)
    for block in _blocks([iter(values) for values in varying.values()], long):
        if dialect.name == "sqlite":
            for selection, parameters in _for_sqlite(constants, block):
                connection.exec_driver_sql(f"INSERT INTO {target} SELECT {selection}{end}", parameters)
        elif or_update:
            types = [table.c[name].type.compile(dialect) for name in (*shared, *names)]
            selection, parameters = _for_postgres(constants, block, types, long)
            connection.exec_driver_sql(f"INSERT INTO {target} SELECT {selection}{end}", parameters)
        else:
            # Quicker, but it cannot update.
            rows = zip(*map(repeat, constants), *block, strict=False)
            connection.exec_driver_sql(f"COPY {target} FROM STDIN", execution_options={COPIED_ROWS: rows})


def _blocks(columns: Sequence[Iterator[Any]], long: int | None) -> Iterator[Block]:
    while True:
        texts = [] if long is None else _some_texts(columns[long])
        rows = len(texts) or BLOCK_ROWS
        block = [texts if at == long else list(islice(one, rows)) for at, one in enumerate(columns)]
        if len(set(map(len, block))) > 1:
            raise ValueError("The columns to insert differ in length.")
        if not block[0]:
            return
        yield block


def _some_texts(values: Iterator[Any]) -> list[str]:
    texts, size = [], 0
    for text in map(as_json, islice(values, BLOCK_ROWS)):
        texts.append(text)
        if (size := size + len(text)) > BLOCK_BYTES:
            break
    return texts


def _for_sqlite(constants: Sequence[Any], block: Block) -> Iterator[tuple[str, tuple[Any, ...]]]:
    row, rows = f"({', '.join('?' * len(block))})", zip(*block, strict=True)
    while values := list(chain.from_iterable(islice(rows, SQLITE_ROWS))):
        listed = ", ".join([row] * (len(values) // len(block)))
        # Without a WHERE, SQLite would read ON CONFLICT as part of a join.
        yield f"{'?, ' * len(constants)}* FROM (VALUES {listed}) WHERE 1", (*constants, *values)


def _for_postgres(
    constants: Sequence[Any], block: Block, types: Sequence[str], long: int | None
) -> tuple[str, tuple[Any, ...]]:
    """Each column travels as one text. JSON holds no line break, so it needs no escaping a second time."""
    texts, readers = [], []
    for at, values in enumerate(block):
        texts.append("\n".join(values) if at == long else to_json(values).decode())
        readers.append(
            "unnest(string_to_array(%s, chr(10)))" if at == long else "json_array_elements_text(%s::json)"
        )
    names = [f"column{at}" for at in range(len(readers))]
    cast = [f"{one}::{kind}" for one, kind in zip(["%s"] * len(constants) + names, types, strict=True)]
    selection = f"{', '.join(cast)} FROM ROWS FROM ({', '.join(readers)}) AS given ({', '.join(names)})"
    return selection, (*constants, *texts)


def _listed(names: Sequence[str]) -> str:
    return ", ".join(f'"{name}"' for name in names)
