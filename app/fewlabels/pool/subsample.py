"""A fixed subsample that stands for a large pool.

A row is in it with probability min(1, m/n + 40h), where h is its leverage. The rows of a level have
leverages that sum to at least 1, so every level is there, as is every rare direction and outlying row.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from fewlabels.chunks.cache.files import Arrays
from fewlabels.chunks.chunk import OpenChunk, Progress
from fewlabels.chunks.source import Source
from fewlabels.pool.basis import Basis, pool_basis
from fewlabels.pool.blocks import eligible_rows, row_costs, whitened_block
from fewlabels.pool.encoding import Encoded
from fewlabels.pool.lengths import LARGE_POOL_ROWS, squared_lengths
from fewlabels.pool.pool import Pool
from fewlabels.pool.tiling import Tiling, tiling_for
from fewlabels.stats.arrays import Floats, Integers
from fewlabels.stats.choosing.sampling import hashed_uniforms
from fewlabels.stats.scores import Singles, project_tiles

WHOLE_POOL_ROWS = 32_768
UNIFORM_ROWS = 16_384
ROWS_PER_DIRECTION = 40
SEED = 1


@dataclass(frozen=True)
class Subsample:
    """Eligible rows that are not excluded, by position. A weight is how many rows a row stands for."""

    positions: Integers
    weights: Floats
    x: Floats
    z: Floats
    offset: Floats
    costs: Floats
    trials: Floats | None = None


def pool_sample(pool: Pool, source: Source) -> tuple[Encoded, Integers, Floats]:
    """The rows that Φ comes from, their positions and their weights, which sum to about `pool.rows`."""
    source = source.head(pool.dataset_rows)
    sample = subsample(pool, source, pool_basis(pool, source))
    encoded = Encoded(sample.x, sample.offset, np.ones(len(sample.x), dtype=bool), sample.trials)
    return encoded, sample.positions, sample.weights


def subsample(
    pool: Pool, source: Source, basis: Basis, progress: Progress | None = None, times: int = 1
) -> Subsample:
    """`times` as large as usual."""
    times = times if pool.rows > WHOLE_POOL_ROWS else 1

    def build() -> Arrays:
        of_chunk = partial(_sample_chunk, pool, basis, tiling_for(pool, source, basis), times)
        parts = list(source.scan(of_chunk, progress=progress))
        arrays = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
        return arrays | {"z": basis.whiten(arrays["x"])}

    return Subsample(
        **source.derived(f"{pool.key}-sample{times}-{basis.digest}{basis.excluded.suffix}", build)
    )


def _sample_chunk(pool: Pool, basis: Basis, tiling: Tiling, times: int, chunk: OpenChunk) -> Arrays:
    rows = np.flatnonzero(eligible_rows(pool, chunk) & basis.excluded.spares(chunk))
    chances, pool_rows = np.ones(len(rows)), pool.rows - len(basis.excluded)
    if pool_rows > times * WHOLE_POOL_ROWS:
        norms = _squared_lengths(pool, tiling, chunk)
        chances = np.minimum(
            1, times * (UNIFORM_ROWS + ROWS_PER_DIRECTION * norms[rows].astype(np.float64)) / pool_rows
        )
        kept = hashed_uniforms(SEED, rows + chunk.start) < chances
        rows, chances = rows[kept], chances[kept]
    table = chunk.table.select(pool.used_columns or [0]).take(rows)
    encoded = pool.encode(table)
    return {
        "positions": rows + chunk.start,
        "weights": 1 / chances,
        "x": encoded.x,
        "offset": encoded.offset,
        "costs": row_costs(pool.model, table),
        **({} if encoded.trials is None else {"trials": encoded.trials}),
    }


def _squared_lengths(pool: Pool, tiling: Tiling, chunk: OpenChunk) -> Singles:
    if tiling.turn is None and pool.rows >= LARGE_POOL_ROWS:
        # Its draws may never need tiles.
        return squared_lengths(pool, tiling.frame, chunk)
    tiles = whitened_block(pool, tiling.frame, chunk)["tiles"]
    if tiling.turn is None:
        return np.einsum("tij,tij->tj", tiles, tiles).ravel()
    return project_tiles(tiles, np.zeros(tiling.frame.rank), tiling.turn)[1]
