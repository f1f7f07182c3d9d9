"""A pilot with equal or given numbers of rows from each level of a column. Missing is a level of its own."""

from collections import Counter
from dataclasses import dataclass
from functools import partial

import numpy as np
import pyarrow as pa

from fewlabels.chunks.chunk import OpenChunk, Progress
from fewlabels.chunks.source import Source
from fewlabels.errors import PoolError
from fewlabels.frame.levels import few_levels
from fewlabels.sampling.offer import Offer
from fewlabels.sampling.request import Choice, DrawRequest, check_supply, once_each
from fewlabels.sampling.rules import make_rule
from fewlabels.stats.arrays import Floats, Integers
from fewlabels.stats.sampling import equal_share, hashed_uniforms, ranks_within
from fewlabels.tables import ROW_ID

MOST_STRATA = 1000

Level = str | bool | float | None


@dataclass(frozen=True)
class _Strata:
    """How many rows each level offers, and the rows that could still be chosen."""

    counts: dict[Level, int]
    positions: Integers
    # Indices into `counts`.
    groups: Integers
    costs: Floats


def stratified_pilot(
    source: Source, offer: Offer, request: DrawRequest, column: str, seed: int, progress: Progress
) -> Choice:
    _check_column(source, column)
    counts: Counter[Level] = Counter()
    parts = []
    for part in source.scan(partial(_survey_chunk, offer, column, request, seed), progress=progress):
        counts.update(part.counts)
        _check_count(len(counts), column)
        parts.append(part)
    _check_strata(request, counts, column)
    check_supply(request, counts.total())

    levels = sorted(counts, key=lambda level: (level is None, level))
    numbers = {level: number for number, level in enumerate(levels)}
    groups = np.concatenate(
        [np.array([numbers[level] for level in p.counts], dtype=np.int64)[p.groups] for p in parts]
    )
    positions, costs = np.concatenate([p.positions for p in parts]), np.concatenate([p.costs for p in parts])
    ranks = ranks_within(groups, hashed_uniforms(seed, positions))
    random, sizes = np.random.default_rng(seed), np.array([counts[level] for level in levels])
    if request.strata:
        wanted = np.array([request.strata[level] for level in levels])
        order = random.permutation(np.flatnonzero(ranks < wanted[groups]))
        # If the money runs out, cutting a random order thins every level alike.
        chosen = order[: request.limits.leading(costs[order])]
        chances = wanted / sizes * len(chosen) / len(order)
    else:
        # Round after round, one row from each level, the levels in a random order.
        order = np.lexsort((random.permutation(len(levels))[groups], ranks))
        chosen = random.permutation(order[: request.limits.leading(costs[order])])
        chances = np.minimum(1, equal_share(sizes, len(chosen)) / sizes)
    parameters = {"column": column, "levels": levels, "chances": chances.tolist()}
    rule = make_rule("stratified", offer.pool, offer.highest_cost, **parameters)
    probabilities = chances[groups[chosen]] / len(chosen)
    return Choice(positions[chosen], source.take(positions[chosen]), probabilities, once_each(chosen), rule)


def _survey_chunk(offer: Offer, column: str, request: DrawRequest, seed: int, chunk: OpenChunk) -> _Strata:
    offered, costs = offer.in_chunk(chunk)
    rows = np.flatnonzero(offered)
    costs = np.ones(len(rows)) if costs is None else costs[rows]
    coded = chunk.column(column).combine_chunks().take(rows).dictionary_encode(null_encoding="encode")
    _check_count(len(coded.dictionary), column)
    groups = coded.indices.to_numpy().astype(np.int64)
    sizes = np.bincount(groups)
    # The whole pool needs no more rounds than this chunk alone would.
    rounds = equal_share(sizes, int(min(len(rows), request.limits.rows)))
    if request.strata:
        rounds = max(request.strata.values())
    kept = ranks_within(groups, hashed_uniforms(seed, rows + chunk.start)) <= rounds
    counts = dict(zip(coded.dictionary.to_pylist(), sizes.tolist(), strict=True))
    return _Strata(counts, rows[kept] + chunk.start, groups[kept], costs[kept])


def _check_strata(request: DrawRequest, counts: Counter[Level], column: str) -> None:
    for level, size in (request.strata or {}).items():
        if counts[level] < size:
            detail = (
                f"Only {counts[level]:,} free rows have {level!r} in '{column}', and {size:,} were asked for."
            )
            raise PoolError("pool_exhausted", detail)


def _check_column(source: Source, column: str) -> None:
    schema = source.take([0]).schema
    usable = [f.name for f in schema if f.name != ROW_ID and not pa.types.is_floating(f.type)]
    is_number = column in schema.names and pa.types.is_floating(schema.field(column).type)
    if column in usable or (is_number and {*few_levels(source, [column], 2).get(column, [None])} <= {0, 1}):
        return
    cause = "holds numbers other than 0 and 1" if is_number else "is not a column of the dataset"
    remedy = f" Use one of: {', '.join(usable[:20])}." if usable else ""
    detail = f"'{column}' {cause}; sharing rows among levels needs a category, boolean or 0/1 column.{remedy}"
    raise PoolError("invalid_request", detail)


def _check_count(levels: int, column: str) -> None:
    if levels > MOST_STRATA:
        detail = f"'{column}' has more than {MOST_STRATA:,} levels. Stratify by a column with fewer."
        raise PoolError("limit_exceeded", detail)
