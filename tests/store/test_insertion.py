"""The quick way to insert many rows stores what SQLAlchemy's own would."""

from contextlib import closing
from datetime import UTC, datetime

import numpy as np
import pytest
from sqlalchemy import BigInteger, Boolean, Column, Double, MetaData, Table, select
from sqlalchemy.exc import IntegrityError

from fewlabels.store import insertion
from fewlabels.store.columns import Json, Moment, UserText
from fewlabels.store.database import Database
from fewlabels.store.insertion import insert_rows

THINGS = Table(
    "things",
    MetaData(),
    Column("owner", UserText, primary_key=True),
    Column("position", BigInteger, primary_key=True, autoincrement=False),
    Column("name", UserText),
    Column("amount", Double),
    Column("cells", Json),
    Column("seen", Boolean),
    Column("at", Moment),
)
SHARED = {"owner": "100% 'mine'", "seen": True, "at": datetime(2030, 1, 2, 3, 4, 5, 6, UTC)}
NAMES = ["", "null", "007", "1e3", "a\nb", "a\r\nb", '"', "\\", "\\n", "%s", "?", "é😀\u2028", " x ", None]
NAMES += ["a\tb", "\\N", "\\.", "\n\\.\n", "\b\f\v", "t"]
AMOUNTS = [0.1 + 0.2, 5e-324, 1.7976931348623157e308, 1e22, 3, None]


@pytest.fixture
def connection(database_url):
    with closing(Database(database_url)) as database, database.write() as connection:
        THINGS.create(connection)
        yield connection


def stored(connection):
    return [dict(row) for row in connection.execute(select(THINGS).order_by(THINGS.c.position)).mappings()]


@pytest.mark.parametrize("or_update", [(), ["seen"]])
@pytest.mark.parametrize("limits", [{}, {"BLOCK_ROWS": 7}, {"BLOCK_BYTES": 300}])
def test_every_value_comes_back_as_it_was_given(connection, monkeypatch, limits, or_update):
    for name, limit in limits.items():
        monkeypatch.setattr(insertion, name, limit)
    random = np.random.default_rng(0)
    varying = {
        "position": range(2**53, 2**53 + 420),
        "name": NAMES * 21,
        "amount": AMOUNTS + (random.normal(size=414) * 10.0 ** random.integers(-300, 300, 414)).tolist(),
        "cells": [{"z": name, str(name): 0.1} for name in NAMES * 21],
    }
    columns = {name: iter(values) for name, values in varying.items()}
    insert_rows(connection, THINGS, SHARED, columns, or_update=or_update)
    rows = zip(*varying.values(), strict=True)
    assert stored(connection) == [SHARED | dict(zip(varying, row, strict=True)) for row in rows]


def test_a_taken_key_changes_only_the_columns_that_are_named(connection):
    insert_rows(connection, THINGS, SHARED, {"position": [1], "name": ["old"]})
    again = (connection, THINGS, SHARED | {"seen": False}, {"position": [1, 2], "name": ["new", "new"]})
    insert_rows(*again, or_update=["seen"])
    assert [(row["name"], row["seen"]) for row in stored(connection)] == [("old", False), ("new", False)]
    with pytest.raises(IntegrityError), connection.begin_nested():
        insert_rows(*again)


def test_no_rows_store_nothing(connection):
    insert_rows(connection, THINGS, SHARED, {"position": [], "cells": []})
    assert stored(connection) == []
