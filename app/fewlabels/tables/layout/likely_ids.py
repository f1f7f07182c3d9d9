"""Which column of a table without `id` looks like its ids."""

from array import array
from collections.abc import Mapping

import numpy as np
import polars as pl

from fewlabels.tables.layout.looks_like import id_likeness
from fewlabels.tables.spill import Spill
from fewlabels.tables.values.column_types import ColumnPlan

_MOST_TRIED = 4


def likely_id(plans: Mapping[int, ColumnPlan], complete: set[int], spill: Spill) -> int | None:
    """The first candidate in which no value is missing or repeated."""
    tried = [at for at in id_candidates(plans) if at in complete][:_MOST_TRIED]
    return next((at for at in tried if _could_be_ids(at, spill)), None)


def id_candidates(plans: Mapping[int, ColumnPlan]) -> list[int]:
    """Those with a name for ids, then a first column of words."""
    first = next(iter(plans), None)
    ranks = {
        at: id_likeness(plan.name) or 0.5 * (at == first and plan.type in ("category", "text"))
        for at, plan in plans.items()
        if plan.type in ("number", "category", "text") and not plan.censored
    }
    return sorted(filter(ranks.__getitem__, ranks), key=lambda at: -ranks[at])


def _could_be_ids(at: int, spill: Spill) -> bool:
    hashes = array("Q")
    for block in range(spill.blocks):
        cells = pl.Series(spill.columns(block)[str(at)])
        if cells.is_duplicated().any() or (cells.dtype == pl.Float64 and (cells % 1 != 0).any()):
            return False
        hashes.frombytes(cells.hash().to_numpy().tobytes())
    ordered = np.frombuffer(hashes, np.uint64)
    ordered.sort()
    return len(ordered) > 1 and not (ordered[1:] == ordered[:-1]).any()
