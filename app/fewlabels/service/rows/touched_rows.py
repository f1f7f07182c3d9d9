"""A study's own copies of the rows it touches, so that fits and posts never read the dataset."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import polars as pl
import pyarrow as pa
from pydantic_core import from_json, to_json
from sqlalchemy import Connection, bindparam, select, update

from fewlabels.pool.pool import Pool
from fewlabels.service.base.context import Context
from fewlabels.service.base.lookup import Record
from fewlabels.service.records.datasets import layout_of
from fewlabels.service.records.questions import questions_now
from fewlabels.service.records.studies import StoredStudy
from fewlabels.stats.arrays import Flags, Integers
from fewlabels.store.schema import study_rows
from fewlabels.store.statements import Among, execute_many, upsert
from fewlabels.tables import ROW_ID

OF_STUDY = study_rows.c.study_id == bindparam("study")
STATES = Among(
    select(*(column for column in study_rows.c if column.name != "covariates")).where(OF_STUDY),
    study_rows.c.position,
)
SET_STATE = update(study_rows).where(OF_STUDY, study_rows.c.position == bindparam("at"))


class PoolRow(NamedTuple):
    position: int
    row_id: str
    # As JSON where they are only stored, or very many rows are held: it takes a third of the memory.
    cells: dict[str, Any] | bytes

    @property
    def covariates(self) -> dict[str, Any]:
        return _unpacked(self.cells) if isinstance(self.cells, bytes) else self.cells

    @property
    def text(self) -> bytes:
        return self.cells if isinstance(self.cells, bytes) else to_json(self.cells)

    def packed(self) -> "PoolRow":
        return PoolRow(self.position, self.row_id, self.text)


class Copies(NamedTuple):
    """Rows to be stored, by columns."""

    positions: Integers
    row_ids: Sequence[str]
    costs: Sequence[float] | None
    # The covariates of the row at a place, which may be JSON already.
    cells_at: Callable[[int], dict[str, Any] | bytes]


_unpacked = lru_cache(maxsize=8)(from_json)
POOL_ROWS = select(study_rows.c.position, study_rows.c.row_id, study_rows.c.covariates).where(OF_STUDY)


def pool_rows(positions: Iterable[int], table: pa.Table) -> list[PoolRow]:
    names = [name for name in table.column_names if name != ROW_ID]
    rows = zip(positions, *(cells_in(table[name]) for name in (ROW_ID, *names)), strict=True)
    return [PoolRow(int(at), row_id, dict(zip(names, cells, strict=False))) for at, row_id, *cells in rows]


def json_lines(table: pa.Table) -> list[bytes]:
    """Each row's covariates. Polars writes them several times faster than Python makes the dicts."""
    cells = pl.DataFrame(table.drop_columns(ROW_ID))
    if not cells.width:
        return [b"{}"] * len(table)
    return cells.to_struct().struct.json_encode().cast(pl.Binary).to_list()


def cells_in(column: pa.ChunkedArray) -> list[Any]:
    """By way of NumPy, which is several times quicker, unless that would turn a null into NaN."""
    return column.to_pylist() if column.null_count else column.to_numpy().tolist()


def states_of(connection: Connection, study_id: str, positions: Sequence[int]) -> dict[int, Record]:
    """By position, for the rows that have a copy."""
    return {state.position: state for state in STATES.fetch(connection, positions, study=study_id)}


def copy_rows(
    connection: Connection, study_id: str, pool: Pool, rows: Sequence[PoolRow], **state: Any
) -> None:
    """Copy the rows that have no copy yet, and give all of them the `state`."""
    cost = pool.frame.cost
    copies = Copies(
        np.array([row.position for row in rows], np.int64),
        [row.row_id for row in rows],
        [row.covariates[cost] for row in rows] if cost else None,
        lambda place: rows[place].cells,
    )
    store_copies(connection, study_id, copies, np.ones(len(rows), bool), **state)


def store_copies(
    connection: Connection,
    study_id: str,
    copies: Copies,
    which: Flags,
    **state: Any,
) -> None:
    """The same."""
    fresh = {"study_id": study_id, "status": "available", "excluded": False} | state
    # A column that is left out is null too, and takes no time to send.
    fresh = {name: value for name, value in fresh.items() if value is not None}
    order = copies.positions.argsort()
    rows = (
        fresh
        | {
            "position": int(copies.positions[place]),
            "row_id": copies.row_ids[place],
            "covariates": copies.cells_at(place),
        }
        | ({} if copies.costs is None else {"cost": copies.costs[place]})
        for place in order[which[order]].tolist()
    )
    upsert(connection, study_rows, rows, list(state) or ["row_id"])


def set_states(connection: Connection, study_id: str, states: Mapping[int, dict[str, Any]]) -> None:
    """Each state must name the same columns."""
    execute_many(
        connection, SET_STATE, ({"study": study_id, "at": at, **state} for at, state in states.items())
    )


def shown_names(context: Context, study: StoredStudy) -> list[str]:
    """The columns for the bench. Results could sway a reading, so only a lead's own choice shows any."""
    columns, chosen = layout_of(context, study).columns, study.shown_columns
    swaying = {*study.response_names}
    if study.second_share or chosen is None:
        swaying |= {*study.result_columns}
        swaying |= {column.name for column in columns if column.source in swaying}
    if chosen is None:
        asked = questions_now(context, study)
        swaying |= {
            one.fields[part] for one in asked for part in ("prediction", "versus") if one.fields.get(part)
        }
    names = [column.name for column in columns] if chosen is None else chosen
    return [name for name in names if name not in swaying]
