"""From the filter that a study or a draw asks for to one in the dataset's own names and values."""

import difflib
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from fewlabels.chunks.chunk import OpenChunk
from fewlabels.chunks.source import Source
from fewlabels.frame.filters import Where
from fewlabels.schemas.base import Range
from fewlabels.service.base.errors import Refusal
from fewlabels.service.records.datasets import match_column
from fewlabels.tables import ROW_ID, Column, TableError, parse_boolean, parse_number

LEVELS_COMPARED = 2000


@dataclass(frozen=True)
class Filterable:
    """A dataset, as a study with these responses may filter it."""

    source: Source
    columns: Sequence[Column]
    id_column: str | None
    responses: Collection[str]

    def where(self, asked: Mapping[str, Sequence[Any] | Range] | None) -> dict[str, Any]:
        where: dict[str, Any] = {}
        for shown, wanted in (asked or {}).items():
            name, kind = self.column(shown)
            if name in where:
                raise _invalid(f"The filter names the column {shown!r} twice. Give it once.")
            if not isinstance(wanted, Range):
                where[name] = _values(self.source, name, shown, kind, wanted)
                continue
            where[name] = ends = wanted.model_dump(exclude_none=True)
            if kind not in ("number", "date"):
                raise _invalid(
                    f"min and max need a number column or dates, but {shown!r} is {kind}. List its values."
                )
            if any(isinstance(end, str) != (kind == "date") for end in ends.values()):
                needed = "days such as 2026-04-25" if kind == "date" else "numbers"
                raise _invalid(f"{shown!r} is {kind}, so its min and max must be {needed}.")
        return where

    def column(self, asked: str) -> tuple[str, str]:
        """Its name and its type."""
        name, types = match_column(asked, self.columns), {column.name: column.type for column in self.columns}
        if name in self.responses:
            raise _invalid(f"{name!r} is a response, and rows chosen for their results would bias every fit.")
        if name in types:
            return name, types[name]
        if name in ("row_id", ROW_ID, self.id_column):
            return ROW_ID, "text"
        close = difflib.get_close_matches(name, list(types), n=1)
        raise _invalid(
            f"The dataset has no column {name!r}." + (f" Did you mean {close[0]!r}?" if close else "")
        )


def shown_where(where: Where | None) -> Where | None:
    return where and {"row_id" if name == ROW_ID else name: wanted for name, wanted in where.items()}


def _values(source: Source, name: str, shown: str, kind: str, asked: Iterable[Any]) -> list[Any]:
    """A value that no row has is refused: a slip of the pen would narrow the draw unseen."""
    values = [_as_stored(value, shown, kind) for value in asked]
    unseen, others = {value for value in values if value is not None}, set[Any]()
    for found, some in source.scan(partial(_find_values, name, list(unseen))):
        unseen -= found
        others |= some if len(others) < LEVELS_COMPARED else set()
        if not unseen:
            return values
    lost = next(value for value in values if value in unseen)
    close = difflib.get_close_matches(str(lost), [str(other) for other in others if other is not None], n=1)
    raise _invalid(f"No row has {lost!r} in {shown!r}." + (f" Did you mean {close[0]!r}?" if close else ""))


def _as_stored(value: Any, shown: str, kind: str) -> Any:
    if value is None or (kind not in ("number", "boolean") and isinstance(value, str)):
        return value
    if kind == "boolean":
        stored: Any = parse_boolean(value) if isinstance(value, str) else {0: False, 1: True}.get(value)
    elif isinstance(value, bool):
        stored = None
    elif kind == "number":
        try:
            stored = parse_number(value) if isinstance(value, str) else float(value)
        except TableError:
            stored = None
    else:
        stored = f"{value:.15g}"
    if stored is None:
        raise _invalid(f"{shown!r} is {kind}, so it cannot be {value!r}.")
    return stored


def _find_values(name: str, wanted: list[Any], chunk: OpenChunk) -> tuple[set[Any], set[Any]]:
    distinct = chunk.column(name).unique()
    found = distinct.filter(pc.is_in(distinct, value_set=pa.array(wanted, distinct.type)))
    return set(found.to_pylist()), set(distinct[:LEVELS_COMPARED].to_pylist())


def _invalid(detail: str) -> Refusal:
    return Refusal("invalid_request", detail)
