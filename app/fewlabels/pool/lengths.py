"""Each row's ‖z‖, which bounds its score under any fit. A large pool keeps them in one byte a row."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from fewlabels.chunks.cache.files import Arrays
from fewlabels.chunks.chunk import OpenChunk, Progress
from fewlabels.chunks.source import Source
from fewlabels.glm.scores import Singles
from fewlabels.pool.basis import Basis, encoded_slices
from fewlabels.pool.pool import Pool
from fewlabels.stats.arrays import Floats, Integers

# Smaller pools are scored whole in a moment.
LARGE_POOL_ROWS = 250_000
GRADES_PER_DOUBLING, SHORTEST = 12, 0.25
# No row of a grade is longer than this. Grade 0 is for rows that are not in the frame.
LONGEST = SHORTEST * 2.0 ** (np.arange(-1, 255) / GRADES_PER_DOUBLING)
# Far more than float32 loses.
ROUNDING = 1 + 1e-4


@dataclass(frozen=True)
class Lengths:
    # By position.
    grades: NDArray[np.uint8]
    # By grade.
    counts: Integers


def pool_lengths(pool: Pool, source: Source, basis: Basis, progress: Progress | None = None) -> Lengths:
    def build() -> Arrays:
        parts = list(source.scan(partial(_grades, pool, basis), progress=progress))
        counts = sum(np.bincount(part, minlength=len(LONGEST)) for part in parts)
        return {"grades": np.concatenate(parts), "counts": np.asarray(counts)}

    return Lengths(**source.derived(f"{pool.key}-grades-{basis.digest}{basis.excluded.suffix}", build))


def squared_lengths(pool: Pool, basis: Basis, chunk: OpenChunk) -> Singles:
    """‖z‖², without keeping z. Of no meaning for a row that `basis` leaves out."""

    def build() -> Arrays:
        squares = []
        for _, encoded in encoded_slices(pool, chunk):
            centred = encoded.x.T
            centred -= basis.centre[:, None]
            with np.errstate(all="ignore"):
                z = basis.from_centred @ centred
                squares.append(np.einsum("ij,ij->j", z, z).astype(np.float32))
        return {"squares": np.concatenate(squares)}

    return chunk.derived(f"{pool.key}-lengths-{basis.digest}{basis.excluded.suffix}", build)["squares"]


def grades_of(squares: Floats | Singles) -> NDArray[np.uint8]:
    doublings = np.log2(np.maximum(squares * (ROUNDING / SHORTEST) ** 2, 1)) / 2
    return np.minimum(1 + np.ceil(GRADES_PER_DOUBLING * doublings), len(LONGEST) - 1).astype(np.uint8)


def _grades(pool: Pool, basis: Basis, chunk: OpenChunk) -> NDArray[np.uint8]:
    counted = pool.frame.in_chunk(chunk) & basis.excluded.spares(chunk)
    return (
        grades_of(np.where(counted & pool.in_chunk(chunk), squared_lengths(pool, basis, chunk), 0)) * counted
    )
