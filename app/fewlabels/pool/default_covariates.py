"""The covariates of a model that names none."""

from collections.abc import Collection, Sequence
from functools import partial
from typing import Any

import pyarrow.compute as pc

from fewlabels.chunks.chunk import OpenChunk
from fewlabels.chunks.source import Source
from fewlabels.pool.model import Covariate, Plain
from fewlabels.tables import ROW_ID, Column


def default_covariates(
    source: Source, columns: Sequence[Column], leave_out: Collection[str]
) -> tuple[tuple[Covariate, ...], list[str]]:
    """Every usable column, and a notice for each of the others."""
    taken = {ROW_ID, *leave_out}
    offered = [one for one in columns if one.name not in taken and (one.source or one.name) not in taken]
    values: dict[str, set[Any]] = {c.name: set() for c in offered if c.type not in ("date", "text")}
    for extremes in source.scan(partial(_extremes_of_chunk, tuple(values))):
        for name, found in extremes.items():
            values[name] |= found
        if all(len(found) > 1 for found in values.values()):
            break
    covariates, notices = [], []
    for column in offered:
        if column.name not in values and column.missing < source.rows:
            reason = "holds dates" if column.type == "date" else "holds free text"
            reason = "holds readings such as <0.05" if column.censored else reason
        elif not values.get(column.name):
            reason = "is empty"
        elif len(values[column.name]) == 1:
            reason = "is constant"
        else:
            covariates.append(Plain(column.name))
            continue
        notices.append(f"Column '{column.name}' is not used as a covariate because it {reason}.")
    return tuple(covariates), notices


def _extremes_of_chunk(names: tuple[str, ...], chunk: OpenChunk) -> dict[str, set[Any]]:
    return {name: set(pc.min_max(chunk.column(name)).as_py().values()) - {None} for name in names}
