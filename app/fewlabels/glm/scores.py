"""Scores of rows, s = √v · ‖M z‖, where M = K Φ⁻¹ for the quantities Kθ whose precision matters."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fewlabels.glm.family import WIDEST_ETA, Family
from fewlabels.glm.joint.products import JointRows, joint_information, joint_norms
from fewlabels.stats.arrays import Floats, Integers

Singles = NDArray[np.float32]

# BLAS multiplies tiles this narrow without first copying them.
TILE_ROWS = 256
# Tiles go in groups whose products stay in cache. Smaller groups have threads queue for the GIL.
GROUP_BYTES = 2**21
BLOCK_CELLS = 2**21


@dataclass(frozen=True)
class LazyRows:
    """In the place of an array of rows √v · z too large to copy. Only a slice of it is multiplied out."""

    z: Floats
    roots: Floats
    # Which rows of z they are.
    places: Integers

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.places), self.z.shape[1]

    def __len__(self) -> int:
        return len(self.places)

    def __getitem__(self, which: Any) -> Any:
        places = self.places[which]
        if not isinstance(which, slice):
            return LazyRows(self.z, self.roots, places)
        rows = self.z[places]
        rows *= self.roots[places, None]
        return rows

    def __array__(self, *_: Any, **__: Any) -> Floats:
        return self[:]


# Rows √v · z.
ScaledRows = Floats | LazyRows | JointRows


def variances(family: Family, eta: NDArray[Any], highest_eta: float = WIDEST_ETA) -> NDArray[Any]:
    """The family's information v, positive and finite, in the precision of `eta`."""
    return family.draw_information(eta, highest_eta)


def linear_predictor(family: Family, x: Floats, coefficients: Floats, offset: Floats) -> Floats:
    """η: (n,), or (n, d) for a family with several predictors."""
    if family.predictors == 1:
        return x @ coefficients + offset
    return x @ coefficients.reshape(family.predictors, -1).T


def for_each_predictor(family: Family, matrix: Floats) -> Floats:
    """A map of one predictor's coefficients, as a map of them all."""
    return matrix if family.predictors == 1 else np.kron(np.eye(family.predictors), matrix).astype(float)


def scaled_rows(z: Floats, variances: Floats) -> ScaledRows:
    if variances.ndim > 1:
        return JointRows(z, variances)
    roots = np.sqrt(variances)
    return LazyRows(z, roots, np.arange(len(z))) if z.size > BLOCK_CELLS else z * roots[:, None]


def mean_information(z: Floats, variances: Floats, weights: Floats) -> Floats:
    """Φ = Σ w v zz′ / Σ w."""
    shares = (variances.T * weights / weights.sum()).T
    return information(z, shares) if variances.ndim == 1 else joint_information(z, shares)


def weighted_norms(z: Floats, variances: Floats, matrix: Floats) -> Floats:
    """v‖M z‖² for each row."""
    return variances * gains(z, matrix) if variances.ndim == 1 else joint_norms(z, variances, matrix)


def gains(rows: ScaledRows, matrix: Floats) -> Floats:
    """The same, of rows that hold their √v."""
    if isinstance(rows, JointRows):
        return joint_norms(rows.x, rows.blocks, matrix)
    return np.concatenate([squared_norms(rows[block] @ matrix.T) for block in row_blocks(rows)])


def information(z: ScaledRows, weights: Floats | None = None) -> Floats:
    """Σ w zz′ for z of shape (n, p)."""
    weights = np.ones(len(z)) if weights is None else weights
    if isinstance(z, JointRows):
        return joint_information(z.x, z.blocks * weights[:, None, None])
    total = np.zeros((z.shape[1], z.shape[1]))
    for block in row_blocks(z):
        rows, shares = z[block], weights[block]
        if not shares.all():
            rows, shares = rows[shares > 0], shares[shares > 0]
        scaled = rows * np.sqrt(shares)[:, None]
        total += scaled.T @ scaled
    return total


def row_blocks(rows: Floats | LazyRows) -> list[slice]:
    """At least one. Working block by block, a product of many rows needs no second copy of them."""
    step = max(1, BLOCK_CELLS // max(1, rows.shape[1]))
    return [slice(first, first + step) for first in range(0, max(1, len(rows)), step)]


def triangular_root(matrix: Floats) -> Floats:
    """R with R′R = A′A, and no more rows than columns."""
    return np.asarray(np.linalg.qr(matrix, mode="r"))


def inverse_root(phi: Floats) -> Floats:
    """P (p, p) with P Φ P′ = I. Directions that rounding has emptied are given a little information."""
    values, vectors = np.linalg.eigh(phi)
    return (vectors / np.sqrt(np.maximum(values, 1e-14 * values[-1]))).T


def score_matrix(target: Floats, phi: Floats) -> Floats:
    """M with ‖M z‖ ∝ ‖K Φ⁻¹ z‖ for K of shape (k, p). It has at most p rows, and norm 1."""
    root = inverse_root(phi)
    matrix = triangular_root(target @ root.T @ root)
    return matrix / np.linalg.norm(matrix)


def squared_norms(rows: NDArray[Any]) -> NDArray[Any]:
    return np.einsum("ij,ij->i", rows, rows)


def as_tiles(columns: Floats) -> Singles:
    """(p, n) as (tiles, p, TILE_ROWS), zero-padded: row i lies at [i // TILE_ROWS, :, i % TILE_ROWS]."""
    whole, rest = divmod(columns.shape[1], TILE_ROWS)
    tiles = np.zeros((whole + bool(rest), len(columns), TILE_ROWS), dtype=np.float32)
    tiles[:whole] = columns[:, : whole * TILE_ROWS].reshape(len(columns), whole, TILE_ROWS).swapaxes(0, 1)
    if rest:
        tiles[whole, :, :rest] = columns[:, -rest:]
    return tiles


def tile_rows(tiles: Singles, rows: NDArray[np.int64]) -> Singles:
    return tiles[rows // TILE_ROWS, :, rows % TILE_ROWS]


def project_tiles(tiles: Singles, coefficients: Floats, matrix: Floats) -> tuple[Singles, Singles]:
    """z′θ and ‖M z‖² for every row, padding included, from one product per tile."""
    stacked = np.vstack([coefficients, matrix]).astype(np.float32)
    eta, norms = np.empty((2, len(tiles), TILE_ROWS), dtype=np.float32)
    step = max(1, GROUP_BYTES // tiles[0].nbytes)
    products = np.empty((step, len(stacked), TILE_ROWS), dtype=np.float32)
    for first in range(0, len(tiles), step):
        group = slice(first, first + step)
        product = np.matmul(stacked, tiles[group], out=products[: len(tiles) - first])
        eta[group] = product[:, 0]
        np.einsum("tij,tij->tj", product[:, 1:], product[:, 1:], out=norms[group])
    return eta.ravel(), norms.ravel()
