"""An orthonormal basis for the columns of a matrix, and which columns add nothing to it."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack, qr

from fewlabels.stats.arrays import Flags, Floats

# A column is dependent when changing the columns by one part in this many would make it exactly so.
# Rounding leaves true dependence above 1e14; NIST's Filip, which is merely hard, is near 1e9.
_CONDITION_LIMIT = 1e12
# Smaller parts of a dependence than this, on columns of unit length, are rounding.
_NEGLIGIBLE = 1e-8


@dataclass(frozen=True)
class FitBasis:
    """For x of shape (n, p) and rank k. Of a dependent set of columns, the last is the one left out."""

    # (n, k), orthonormal: x @ transform.
    columns: Floats
    # (p, k), with a zero row for each column left out.
    transform: Floats
    # (p,)
    kept: Flags
    # (p, p − k): x @ null_space = 0. One column for each left out, in order, with a 1 in its place.
    null_space: Floats


def invert_upper(triangle: Floats) -> Floats:
    """The inverse of an upper triangular matrix; infinite if it has none."""
    if triangle.size == 0:
        return triangle
    inverse, failed = lapack.dtrtri(triangle)
    return np.full_like(triangle, np.inf) if failed else inverse


def orthonormal_basis(x: Floats) -> FitBasis:
    """Householder QR on columns of unit length, so that units never decide what is dependent."""
    lengths = column_lengths(x)
    lengths[lengths == 0] = 1
    unit = x / lengths
    columns, triangle = qr(unit, mode="economic", check_finite=False)
    kept = np.ones(x.shape[1], dtype=bool)
    inverse = invert_upper(triangle) if len(x) >= x.shape[1] else np.array(np.inf)
    if not np.all(np.abs(inverse) < _CONDITION_LIMIT):
        kept = _independent_columns(triangle)
        columns, triangle = qr(unit[:, kept], mode="economic", check_finite=False)
        inverse = invert_upper(triangle)

    transform = np.zeros((len(kept), kept.sum()))
    transform[kept] = inverse
    parts = transform @ (columns.T @ unit[:, ~kept])
    parts[np.abs(parts) < _NEGLIGIBLE] = 0
    null_space = (np.eye(len(kept))[:, ~kept] - parts) / lengths[:, None] * lengths[~kept]
    return FitBasis(columns, transform / lengths[:, None], kept, null_space)


def column_lengths(x: Floats) -> Floats:
    """Euclidean lengths, also of columns whose squares would overflow or vanish."""
    largest = np.abs(x).max(axis=0, initial=0.0)
    shrunk = x / np.where(largest > 0, largest, 1)
    return largest * np.sqrt(np.einsum("ij,ij->j", shrunk, shrunk))


def outside_span(rows: Floats, null_space: Floats) -> Flags:
    """(m, p − k): whether each row of an (m, p) matrix leans on each direction that the data cannot see."""
    return np.abs(rows @ null_space) > 1e-7 * (np.abs(rows) @ np.abs(null_space))


def _independent_columns(x: Floats) -> Flags:
    """Gram-Schmidt from left to right, skipping each column that the ones before it explain."""
    size = min(x.shape)
    columns, inverse = np.zeros((len(x), size)), np.zeros((size, size))
    kept, rank = np.zeros(x.shape[1], dtype=bool), 0
    for index, column in enumerate(x.T):
        along = columns.T @ column
        along += columns.T @ (column - columns @ along)
        rest = column - columns @ along
        length, parts = np.linalg.norm(rest), inverse @ along
        if rank < size and length * _CONDITION_LIMIT > np.abs(parts).max(initial=1.0):
            columns[:, rank] = rest / length
            inverse[:, rank] = -parts / length
            inverse[rank, rank] = 1 / length
            kept[index], rank = True, rank + 1
    return kept
