"""Fetch one record, or one page of them."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, TypeVar

from sqlalchemy import Connection, Row, Select, Table, bindparam, select

from fewlabels.schemas.base import Page, Window
from fewlabels.service.base.errors import not_found
from fewlabels.store.statements import count

Record = Row[*tuple[Any, ...]]

SINGULAR = {"studies": "study", "batches": "batch"}
T = TypeVar("T")


def fetch(connection: Connection, table: Table, identifier: str, *, lock: bool = False) -> Record:
    """With `lock`, other writers that lock the record wait until this transaction ends."""
    record = connection.execute(_by_id(table, lock), {"id": identifier}).first()
    if record is None:
        raise not_found(SINGULAR.get(table.name, table.name.removesuffix("s")), identifier)
    return record


def fetch_page(
    connection: Connection, query: Select[*tuple[Any, ...]], window: Window
) -> tuple[Sequence[Record], int]:
    """The window's records, and how many the query has in all."""
    return connection.execute(query.limit(window.limit).offset(window.offset)).all(), count(connection, query)


def page_of(items: Sequence[T], window: Window, show: Callable[[T], Any] = lambda item: item) -> Page[Any]:
    """Only the window's items are shown."""
    return Page(items=list(map(show, items[window.offset : window.offset + window.limit])), total=len(items))


@cache
def _by_id(table: Table, lock: bool) -> Select[*tuple[Any, ...]]:
    query = select(table).where(table.c.id == bindparam("id"))
    return query.with_for_update() if lock else query
