"""The covariates of a model that names none."""

from collections.abc import Collection, Mapping, Sequence
from functools import partial
from itertools import accumulate
from typing import Any

import pyarrow.compute as pc

from fewlabels.chunks.chunk import OpenChunk
from fewlabels.chunks.source import Source
from fewlabels.frame.levels import few_levels
from fewlabels.pool.model import Covariate, Plain
from fewlabels.tables import ROW_ID, Column

# Each term takes several measurements, and one column of places can make hundreds.
MOST_CATEGORY_TERMS = 50
MOST_COUNTED = 10_000


def default_covariates(
    source: Source, columns: Sequence[Column], leave_out: Collection[str]
) -> tuple[tuple[Covariate, ...], list[str]]:
    """Every usable column but the widest categories, and notices of the others."""
    usable, notices = usable_columns(source, columns, leave_out)
    categories = [one.name for one in columns if one.name in usable and one.type == "category"]
    if wide := too_wide(category_terms(source, categories)):
        notices.append(
            f"To keep the model small, the categories with the most levels are not used as covariates: "
            f"{', '.join(map(repr, wide))}. To use one, name it."
        )
    return tuple(Plain(name) for name in usable if name not in wide), notices


def category_terms(source: Source, names: Sequence[str]) -> dict[str, int]:
    """How many terms each would make, up to MOST_COUNTED."""
    levels = few_levels(source, names, MOST_COUNTED)
    return {name: len(levels[name]) - 1 if name in levels else MOST_COUNTED for name in names}


def too_wide(terms: Mapping[str, int]) -> list[str]:
    """The widest categories, without which the others make few enough terms."""
    narrowest_first = sorted(terms, key=terms.__getitem__)
    sums = accumulate(terms[name] for name in narrowest_first)
    return [name for name, total in zip(narrowest_first, sums, strict=True) if total > MOST_CATEGORY_TERMS]


def usable_columns(
    source: Source, columns: Sequence[Column], leave_out: Collection[str]
) -> tuple[list[str], list[str]]:
    """Those that can be covariates, and a notice for each of the others."""
    taken = {ROW_ID, *leave_out}
    offered = [one for one in columns if one.name not in taken and (one.source or one.name) not in taken]
    values: dict[str, set[Any]] = {c.name: set() for c in offered if c.type not in ("date", "text")}
    for extremes in source.scan(partial(_extremes_of_chunk, tuple(values))):
        for name, found in extremes.items():
            values[name] |= found
        if all(len(found) > 1 for found in values.values()):
            break
    usable, notices = [], []
    for column in offered:
        if column.name not in values and column.missing < source.rows:
            reason = "holds dates" if column.type == "date" else "holds free text"
            reason = "holds readings such as <0.05" if column.censored else reason
        elif not values.get(column.name):
            reason = "is empty"
        elif len(values[column.name]) == 1:
            reason = "is constant"
        else:
            usable.append(column.name)
            continue
        notices.append(f"Column '{column.name}' is not used as a covariate because it {reason}.")
    return usable, notices


def _extremes_of_chunk(names: tuple[str, ...], chunk: OpenChunk) -> dict[str, set[Any]]:
    return {name: set(pc.min_max(chunk.column(name)).as_py().values()) - {None} for name in names}
