"""One chunk of a pool, as draws read it."""

from collections.abc import Iterator

import numpy as np

from fewlabels.chunks.cache.files import Arrays
from fewlabels.chunks.chunk import OpenChunk
from fewlabels.glm.scores import TILE_ROWS, Singles, as_tiles
from fewlabels.pool.basis import Basis, encoded_slices
from fewlabels.pool.pool import Pool


def whitened_block(pool: Pool, basis: Basis, chunk: OpenChunk) -> Arrays:
    """`tiles` of z in float32, zero for rows that `basis` leaves out, and any `offset` and `trials`."""

    def slices(offset: Singles, trials: Singles) -> Iterator[Singles]:
        spared = basis.excluded.spares(chunk)
        for rows, encoded in encoded_slices(pool, chunk):
            offset[rows] = encoded.offset
            if encoded.trials is not None:
                trials[rows] = encoded.trials
            centred = encoded.x.T
            centred -= basis.centre[:, None]
            centred[:, np.flatnonzero(~(encoded.eligible & spared[rows]))] = 0
            yield as_tiles(basis.from_centred @ centred)

    def build() -> Arrays:
        offset, trials = np.empty((2, chunk.rows), dtype=np.float32)
        tiles = chunk.stacked(lambda: slices(offset, trials))
        block: Arrays = (
            {"tiles": tiles} if pool.model.exposure is None else {"tiles": tiles, "offset": offset}
        )
        return block if pool.model.trials is None else block | {"trials": trials}

    return chunk.derived(f"{pool.key}-z{TILE_ROWS}-{basis.digest}{basis.excluded.suffix}", build)
