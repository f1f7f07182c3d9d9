"""A batch, and which rows it has. They never change, so they are stored as three arrays."""

from dataclasses import dataclass, fields
from datetime import datetime
from typing import Any, NamedTuple

import numpy as np
from sqlalchemy import Connection, bindparam, func, insert, select

from fewlabels.service.base.errors import not_found
from fewlabels.stats.arrays import Flags, Floats, Integers
from fewlabels.store.schema import batch_items, batches

# As they are stored.
TYPES = {"positions": np.dtype("<i8"), "probabilities": np.dtype("<f8"), "draws": np.dtype("<i8")}
OF_BATCH = batch_items.c.batch_id == bindparam("batch")
ARRAYS = select(*(batch_items.c[name] for name in TYPES)).where(OF_BATCH)
BYTES = select(func.length(batch_items.c.positions)).where(OF_BATCH)
ADD = insert(batch_items)


@dataclass(frozen=True)
class StoredBatch:
    """Without its rule, which can be large and which only weights need."""

    id: str
    study_id: str
    number: int
    revision: int
    request: dict[str, Any]
    notices: list[str]
    created_by: str
    created_at: datetime
    cancelled_at: datetime | None = None
    efficiency: float | None = None
    cost: float | None = None


BATCHES = select(*(batches.c[field.name] for field in fields(StoredBatch))).order_by(batches.c.number)
BY_ID = BATCHES.where(batches.c.id == bindparam("batch"))


def fetch_batch(connection: Connection, batch_id: str) -> StoredBatch:
    if (found := connection.execute(BY_ID, {"batch": batch_id}).first()) is None:
        raise not_found("batch", batch_id)
    return StoredBatch(*found)


class Items(NamedTuple):
    """In the batch's order. A probability is NaN where no chance chose the row."""

    positions: Integers
    probabilities: Floats
    draws: Integers

    def some(self, which: slice | Flags) -> "Items":
        return Items(self.positions[which], self.probabilities[which], self.draws[which])


def store_items(connection: Connection, batch_id: str, items: Items) -> None:
    arrays = {name: getattr(items, name).astype(kind).tobytes() for name, kind in TYPES.items()}
    connection.execute(ADD, {"batch_id": batch_id, **arrays})


def items_of(connection: Connection, batch_id: str) -> Items:
    stored = connection.execute(ARRAYS, {"batch": batch_id}).one()
    return Items._make(map(np.frombuffer, stored, TYPES.values()))


def positions_by_batch(connection: Connection, study_id: str) -> dict[str, Integers]:
    query = (
        select(batches.c.id, batch_items.c.positions).join(batch_items).where(batches.c.study_id == study_id)
    )
    return {
        batch_id: np.frombuffer(packed, TYPES["positions"]) for batch_id, packed in connection.execute(query)
    }


def size_of(connection: Connection, batch_id: str) -> int:
    """0 for a batch that has just been deleted."""
    return (connection.scalar(BYTES, {"batch": batch_id}) or 0) // TYPES["positions"].itemsize
