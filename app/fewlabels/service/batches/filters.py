"""From the filter and the strata that a draw asks for to ones in the dataset's own names and values."""

import difflib
from collections.abc import Iterable
from functools import partial
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from fewlabels.chunks.chunk import OpenChunk
from fewlabels.chunks.source import Source
from fewlabels.schemas.batches import Bounds, NewBatch
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal, check_limit
from fewlabels.service.base.lookup import Record
from fewlabels.service.studies.models import match_column
from fewlabels.service.studies.responses.views import name_of, views_of
from fewlabels.service.studies.rows.touched_rows import layout_of
from fewlabels.tables import ROW_ID, TableError, parse_boolean, parse_number

LEVELS_COMPARED = 2000


def settled_filter(context: Context, study: Record, source: Source, request: NewBatch) -> dict[str, Any]:
    """The fields `where` and `strata` of a DrawRequest. Strata keep the draw to the levels they name."""
    where: dict[str, Any] = {}
    for asked, wanted in (request.where or {}).items():
        name, kind = _column(context, study, asked)
        if name in where:
            raise _invalid(f"The filter names the column {asked!r} twice. Give it once.")
        if not isinstance(wanted, Bounds):
            check_limit("a filter's values", len(wanted), context.settings.max_batch_size, "max_batch_size")
            where[name] = _values(source, name, asked, kind, wanted)
        elif kind == "number":
            where[name] = wanted.model_dump(exclude_none=True)
        else:
            raise _invalid(f"min and max need a number column, but {asked!r} is {kind}. List its values.")
    strata = None
    if request.strata and request.stratify_by:
        name, kind = _column(context, study, request.stratify_by)
        levels = _values(source, name, request.stratify_by, kind, [level or None for level in request.strata])
        strata = dict(zip(levels, request.strata.values(), strict=True))
        if name in where or len(strata) < len(levels):
            raise _invalid(f"Name each level of {name!r} once, in strata, and leave it out of the filter.")
        strata = {level: size for level, size in strata.items() if size}
        where[name] = list(strata)
    return {"where": where or None, "strata": strata}


def _column(context: Context, study: Record, asked: str) -> tuple[str, str]:
    layout = layout_of(context, study)
    name, types = match_column(asked, layout.columns), {column.name: column.type for column in layout.columns}
    if name in map(name_of, views_of(study)):
        raise _invalid(f"{name!r} is a response, and rows chosen for their results would bias every fit.")
    if name in types:
        return name, types[name]
    if name in ("row_id", layout.id_column):
        return ROW_ID, "text"
    close = difflib.get_close_matches(name, list(types), n=1)
    raise _invalid(f"The dataset has no column {name!r}." + (f" Did you mean {close[0]!r}?" if close else ""))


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
