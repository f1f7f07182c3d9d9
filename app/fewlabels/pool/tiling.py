"""Which coordinates a pool's cached tiles are kept in.

Excluding a row moves the basis, if only a little. A large pool then keeps the tiles that it has, and turns
the small matrix of each pass instead.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fewlabels.chunks.cache.files import Arrays
from fewlabels.chunks.source import Source
from fewlabels.frame.exclusions import Exclusions
from fewlabels.glm.scores import squared_norms
from fewlabels.pool.basis import SLICE_ROWS, Basis, pool_basis
from fewlabels.pool.pool import Pool
from fewlabels.stats.arrays import Floats

# A smaller pool is tiled afresh in a moment, and then not even rounding depends on an excluded row.
REUSE_FROM_ROWS = 250_000
# Tiles serve while no direction is stretched by more than this, which costs float32 one bit.
MOST_STRETCH = 2.0
# A row with ‖z‖² above this many times the average is far from all the others.
FAR_ROW = 100


@dataclass(frozen=True)
class Tiling:
    """Tiles hold the z of `frame`. `turn` (r, r) takes that to the z wanted; None where they are the same."""

    frame: Basis
    turn: Floats | None = None

    def for_tiles(self, matrix: Floats) -> Floats:
        """What does to the tiles as `matrix` does to z."""
        return matrix if self.turn is None else matrix @ self.turn

    def turned(self, rows: NDArray[Any]) -> NDArray[Any]:
        """z, for (m, r) rows of the tiles."""
        return rows if self.turn is None else rows @ self.turn.T


def tiling_for(pool: Pool, source: Source, basis: Basis) -> Tiling:
    if not basis.excluded or pool.size < REUSE_FROM_ROWS:
        return Tiling(basis)
    return (
        _turned_from(pool_basis(pool, source), basis)
        or _turned_from(pool_basis(pool, source, excluded=_far_rows(pool, source, basis)), basis)
        or Tiling(basis)
    )


def _turned_from(frame: Basis, basis: Basis) -> Tiling | None:
    if frame.rank != basis.rank:
        return None
    # As `frame.to_terms`, but about the new centre, so that two large centres cancel exactly.
    shift = np.outer(frame.centre - basis.centre, frame.colouring[0])
    turn = basis.from_centred @ (frame.scale[:, None] * frame.colouring + shift)
    stretches = np.linalg.svd(turn, compute_uv=False)
    return Tiling(frame, turn) if 1 / MOST_STRETCH < stretches[-1] <= stretches[0] < MOST_STRETCH else None


def _far_rows(pool: Pool, source: Source, basis: Basis) -> Exclusions:
    """The excluded rows that distort the whole pool's basis. Ordinary exclusions do not add to them."""
    positions = basis.excluded.positions

    def build() -> Arrays:
        parts = np.split(positions, range(SLICE_ROWS, len(positions), SLICE_ROWS))
        encoded = (pool.encode(source.take(part, pool.used_columns or None)) for part in parts)
        norms = np.concatenate([squared_norms(basis.whiten(part.x)) for part in encoded])
        return {"positions": positions[norms > FAR_ROW * basis.rank]}

    return Exclusions(source.derived(f"{pool.key}-far{basis.excluded.suffix}", build)["positions"])
