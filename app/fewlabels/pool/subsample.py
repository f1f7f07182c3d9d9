"""A fixed subsample that stands for a large pool.

A row is in it with probability min(1, m/n + 40h), where h is its leverage. The rows of a level have
leverages that sum to at least 1, so every level is there, as is every rare direction and outlying row.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
import pyarrow as pa

from fewlabels.chunks.cache.files import Arrays
from fewlabels.chunks.chunk import OpenChunk, Progress
from fewlabels.chunks.source import Source
from fewlabels.glm.scores import BLOCK_CELLS, Singles, project_tiles, row_blocks
from fewlabels.pool.basis import Basis, pool_basis
from fewlabels.pool.blocks import whitened_block
from fewlabels.pool.encoding import Encoded
from fewlabels.pool.lengths import LARGE_POOL_ROWS, squared_lengths
from fewlabels.pool.pool import Pool
from fewlabels.pool.tiling import Tiling, tiling_for
from fewlabels.stats.arrays import Floats, Integers
from fewlabels.stats.sampling import hashed_uniforms

WHOLE_POOL_ROWS = 32_768
UNIFORM_ROWS = 16_384
ROWS_PER_DIRECTION = 40
SEED = 1

# Some rows: their positions, their weights, and the model's columns.
Part = tuple[Integers, Floats, pa.Table]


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
    """The rows that Φ comes from, their positions and their weights, which sum to about `pool.size`."""
    source = source.head(pool.dataset_rows)
    sample = subsample(pool, source, pool_basis(pool, source))
    encoded = Encoded(sample.x, sample.offset, np.ones(len(sample.x), dtype=bool), sample.trials)
    return encoded, sample.positions, sample.weights


def subsample(
    pool: Pool, source: Source, basis: Basis, progress: Progress | None = None, times: int = 1
) -> Subsample:
    """`times` as large as usual."""
    times = times if pool.size > WHOLE_POOL_ROWS else 1

    def build() -> Arrays:
        of_chunk = partial(_sample_chunk, pool, basis, tiling_for(pool, source, basis), times)
        return encoded_parts(pool, source, basis, lambda: source.scan(of_chunk, progress=progress))

    return Subsample(
        **source.derived(f"{pool.key}-sample{times}-{basis.digest}{basis.excluded.suffix}", build)
    )


def encoded_parts(pool: Pool, source: Source, basis: Basis, parts: Callable[[], Iterable[Part]]) -> Arrays:
    """The fields of a `Subsample`. With many terms x and z are hundreds of megabytes, and lie on disk."""
    step, small = max(1, BLOCK_CELLS // len(pool.terms)), list[Arrays]()

    def encoded_blocks() -> Iterator[Floats]:
        small.clear()
        for positions, weights, table in parts():
            for first in range(0, len(positions), step):
                rows, block = slice(first, first + step), table.slice(first, step)
                encoded = pool.encode(block)
                small.append(
                    {
                        "positions": positions[rows],
                        "weights": weights[rows],
                        "offset": encoded.offset,
                        "costs": pool.frame.costs(block),
                        **({} if encoded.trials is None else {"trials": encoded.trials}),
                    }
                )
                yield encoded.x

    x = source.workspace.cache.stacked(encoded_blocks)
    z = source.workspace.cache.stacked(lambda: (basis.whiten(x[block]) for block in row_blocks(x)))
    return {name: np.concatenate([one[name] for one in small]) for name in small[0]} | {"x": x, "z": z}


def _sample_chunk(pool: Pool, basis: Basis, tiling: Tiling, times: int, chunk: OpenChunk) -> Part:
    rows = np.flatnonzero(pool.in_chunk(chunk) & basis.excluded.spares(chunk))
    chances, pool_rows = np.ones(len(rows)), max(1, pool.size - len(basis.excluded))
    if pool_rows > times * WHOLE_POOL_ROWS:
        norms = _squared_lengths(pool, tiling, chunk)
        chances = np.minimum(
            1, times * (UNIFORM_ROWS + ROWS_PER_DIRECTION * norms[rows].astype(np.float64)) / pool_rows
        )
        kept = hashed_uniforms(SEED, rows + chunk.start) < chances
        rows, chances = rows[kept], chances[kept]
    return rows + chunk.start, 1 / chances, chunk.take(rows, pool.used_columns)


def _squared_lengths(pool: Pool, tiling: Tiling, chunk: OpenChunk) -> Singles:
    if tiling.turn is None and pool.size >= LARGE_POOL_ROWS:
        # Its draws may never need tiles.
        return squared_lengths(pool, tiling.frame, chunk)
    tiles = whitened_block(pool, tiling.frame, chunk)["tiles"]
    if tiling.turn is None:
        return np.einsum("tij,tij->tj", tiles, tiles).ravel()
    return project_tiles(tiles, np.zeros(tiling.frame.rank), tiling.turn)[1]
