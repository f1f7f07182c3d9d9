"""Which rows a batch has. That never changes, so it is stored as three arrays and not row by row."""

from typing import NamedTuple

import numpy as np
from sqlalchemy import Connection, bindparam, func, insert, select

from fewlabels.stats.arrays import Flags, Floats, Integers
from fewlabels.store.schema import batch_items

# As they are stored.
TYPES = {"positions": np.dtype("<i8"), "probabilities": np.dtype("<f8"), "draws": np.dtype("<i8")}
OF_BATCH = batch_items.c.batch_id == bindparam("batch")
ARRAYS = select(*(batch_items.c[name] for name in TYPES)).where(OF_BATCH)
BYTES = select(func.length(batch_items.c.positions)).where(OF_BATCH)
ADD = insert(batch_items)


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


def size_of(connection: Connection, batch_id: str) -> int:
    """0 for a batch that has just been deleted."""
    return (connection.scalar(BYTES, {"batch": batch_id}) or 0) // TYPES["positions"].itemsize
