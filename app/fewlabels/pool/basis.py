"""The pool's whitened coordinates z, in which Z′Z / n = I.

Scores are computed in float32, which only well-conditioned coordinates survive. Dependent terms have no
coordinate, so nothing that works with z meets a singular matrix on their account.
"""

import hashlib
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from fewlabels.chunks.cache.files import Arrays
from fewlabels.chunks.chunk import OpenChunk, Progress
from fewlabels.chunks.source import Source
from fewlabels.errors import PoolError
from fewlabels.frame.exclusions import NO_EXCLUSIONS, Exclusions
from fewlabels.glm.scores import triangular_root
from fewlabels.pool.encoding import Encoded
from fewlabels.pool.pool import Pool
from fewlabels.stats.arrays import Floats

# Rows encoded at a time, which bounds the memory that a wide model needs.
SLICE_ROWS = 8192
CELLS_AT_ONCE = 1_300_000
# A direction this much thinner than the widest is the rounding error of dependent terms.
RANK_TOLERANCE = 1e-10


@dataclass(frozen=True)
class Basis:
    """With standardised terms u = (x − centre) / scale: z = whitening · u, and u = colouring · z.

    For p terms of rank r, whitening is (r, p) and colouring is (p, r). Without an intercept, centre is 0.
    """

    centre: Floats
    scale: Floats
    whitening: Floats
    colouring: Floats
    # The rows that had no part in it.
    excluded: Exclusions = NO_EXCLUSIONS

    @property
    def rank(self) -> int:
        return len(self.whitening)

    @cached_property
    def from_centred(self) -> Floats:
        """(r, p): takes x − centre to z."""
        return self.whitening / self.scale

    @cached_property
    def to_terms(self) -> Floats:
        """(p, r): takes z to x, so θ = to_terms′ β. The intercept, which is first, carries the centre."""
        return self.scale[:, None] * self.colouring + np.outer(self.centre, self.colouring[0])

    @cached_property
    def to_coefficients(self) -> Floats:
        """(p, r): takes θ to β."""
        matrix = self.from_centred.T.copy()
        matrix[0] -= self.centre @ matrix
        return matrix

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.from_centred.tobytes()).hexdigest()[:12]

    def whiten(self, x: Floats) -> Floats:
        return (x - self.centre) @ self.from_centred.T


def pool_basis(
    pool: Pool, source: Source, progress: Progress | None = None, excluded: Exclusions = NO_EXCLUSIONS
) -> Basis:
    def build() -> Arrays:
        (root,) = deque(growing_roots(pool, source, progress, excluded), maxlen=1)
        if not len(root):
            raise PoolError(
                "pool_exhausted", "Every row of the pool is excluded. Restore some, or append rows."
            )
        rows = round(root[0, 0] ** 2)
        return _basis_from_root(root / np.sqrt(rows), pool.model.intercept)

    return Basis(**source.derived(f"{pool.key}-basis{excluded.suffix}", build), excluded=excluded)


def growing_roots(
    pool: Pool, source: Source, progress: Progress | None = None, excluded: Exclusions = NO_EXCLUSIONS
) -> Iterator[Floats]:
    """After each chunk, R with R′R = [1, X]′[1, X] over the rows so far."""
    root = np.zeros((0, len(pool.terms) + 1))
    for chunk_root in source.scan(partial(_root_of_chunk, pool, excluded), progress=progress):
        yield (root := triangular_root(np.vstack([root, chunk_root])))


def encoded_slices(pool: Pool, chunk: OpenChunk) -> Iterator[tuple[slice, Encoded]]:
    """For a chunk of the pool's own rows."""
    for start, encoded in _encoded_runs(pool, chunk):
        for first in range(0, len(encoded.x), SLICE_ROWS):
            rows = slice(first, first + SLICE_ROWS)
            yield slice(start + rows.start, start + rows.stop), encoded.select(rows)


def _encoded_runs(pool: Pool, chunk: OpenChunk) -> Iterator[tuple[int, Encoded]]:
    """With the first row of each. A narrow model's slices are encoded together, in fewer calls."""
    step = SLICE_ROWS * max(1, CELLS_AT_ONCE // (SLICE_ROWS * max(len(pool.terms), len(pool.used_columns))))
    for start in range(0, chunk.rows, step):
        yield start, _encoded(pool, chunk, start, min(start + step, chunk.rows))


def _encoded(pool: Pool, chunk: OpenChunk, start: int, end: int) -> Encoded:
    rows, names = slice(start, end), pool.encoding.bare_columns
    if names is None or pool.left_out:
        table = chunk.select(pool.used_columns, rows)
        return pool.encode(table) if pool.left_out else pool.encoding.encode(table, all_eligible=True)
    # Unpacking into place spares a copy, and a fifth of a pass.
    by_term = np.empty((len(names), end - start))
    for name, values in zip(names, by_term, strict=True):
        if name is None:
            values.fill(1)
        else:
            chunk.contents.write_numbers(name, rows, values)
    return Encoded(by_term.T, np.zeros(end - start), np.ones(end - start, dtype=bool))


def _basis_from_root(root: Floats, intercept: bool) -> Arrays:
    """`root` is upper triangular, and root′root holds the mean products of the columns [1, X]."""
    mean, deviations = root[0, 1:] / root[0, 0], root[1:, 1:]
    spread = np.linalg.norm(deviations, axis=0)
    varies = spread > 1e-13 * np.abs(mean)
    scale = np.where(varies, spread, np.where(mean == 0, 1, np.abs(mean)))
    centre = np.zeros(len(mean))
    if intercept:
        centre[1:], scale[0] = mean[1:], 1.0
    standardised = np.vstack([mean - centre, deviations * varies]) / scale
    # Uncentred terms may dwarf the others, and must not decide the rank by their size alone.
    sizes = np.maximum(np.linalg.norm(standardised, axis=0), 1)
    _, widths, directions = np.linalg.svd(standardised / sizes, full_matrices=False)
    kept = widths > RANK_TOLERANCE * widths[0]
    widths, directions = widths[kept, None], directions[kept]
    whitening, colouring = directions / widths / sizes, (directions * widths * sizes).T
    return {"centre": centre, "scale": scale, "whitening": whitening, "colouring": colouring}


def _root_of_chunk(pool: Pool, excluded: Exclusions, chunk: OpenChunk) -> Floats:
    """Cached for each chunk, so that an exclusion has only its own chunk read again."""

    def build() -> Arrays:
        roots, spared = [np.zeros((0, len(pool.terms) + 1))], excluded.spares(chunk)
        for start, encoded in _encoded_runs(pool, chunk):
            if (counted := encoded.eligible & spared[start : start + len(encoded.x)]).any():
                roots.append(_root_of_rows(encoded.x if counted.all() else encoded.x[counted]))
        return {"root": triangular_root(np.vstack(roots))}

    return chunk.derived(f"{pool.key}-root{excluded.within(chunk).suffix}", build)["root"]


def _root_of_rows(x: Floats) -> Floats:
    """R with R′R = [1, X]′[1, X]. Overwrites x."""
    mean = x.mean(axis=0)
    x -= mean
    products = x.T @ x
    varies = products.diagonal() > 0
    sizes = np.sqrt(products.diagonal()[varies])
    values, vectors = np.linalg.eigh(products[np.ix_(varies, varies)] / np.outer(sizes, sizes))
    # Products square the condition number, but take a tenth of the time: QR is for when that matters.
    if values.min(initial=1) > 1e-8:
        deviations = np.zeros((len(values), len(mean)))
        deviations[:, varies] = (vectors * np.sqrt(values)).T * sizes
    else:
        deviations = triangular_root(x)
    return np.vstack([np.sqrt(len(x)) * np.append(1, mean), np.pad(deviations, ((0, 0), (1, 0)))])
