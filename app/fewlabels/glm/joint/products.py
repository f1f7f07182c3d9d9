"""Sums and norms of V ⊗ xx′, without ever forming it for each row."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from fewlabels.stats.arrays import Floats

# Rows whose products are held at a time.
SLICE_ROWS = 1024


@dataclass(frozen=True)
class JointRows:
    """In the place of an (n, p) array of rows √v · x."""

    x: Floats
    blocks: Floats

    def __len__(self) -> int:
        return len(self.x)

    def __getitem__(self, which: Any) -> Self:
        return type(self)(self.x[which], self.blocks[which])


def joint_information(x: Floats, blocks: Floats) -> Floats:
    """Σ V ⊗ xx′, for x of shape (n, p) and symmetric blocks V of shape (n, d, d)."""
    count, terms = blocks.shape[1], x.shape[1]
    total = np.empty((count, terms, count, terms))
    for one, other in zip(*np.triu_indices(count), strict=True):
        total[one, :, other] = total[other, :, one] = (x.T * blocks[:, one, other]) @ x
    return total.reshape(count * terms, -1)


def by_predictor(x: Floats, factors: Floats) -> Floats:
    """(n, d·p): f ⊗ x for each row."""
    return (factors[:, :, None] * x[:, None, :]).reshape(len(x), factors.shape[1] * x.shape[1])


def quadratic_forms(x: Floats, matrix: Floats) -> Floats:
    """(n, d, d): x′ matrix_cc′ x for each (p, p) block of a symmetric matrix."""
    terms = x.shape[1]
    count = len(matrix) // terms
    blocks, forms = matrix.reshape(count, terms, count, terms), np.empty((len(x), count, count))
    for one, other in zip(*np.triu_indices(count), strict=True):
        forms[:, one, other] = forms[:, other, one] = np.einsum("ij,ij->i", x @ blocks[one, :, other], x)
    return forms


def joint_norms(x: NDArray[Any], blocks: NDArray[Any], matrix: Floats) -> Floats:
    """(n,): tr(M (V ⊗ xx′) M′) for M of shape (k, d·p), which is v‖Mx‖² when d is 1."""
    count, terms = blocks.shape[1], x.shape[1]
    stacked = matrix.reshape(-1, count, terms).transpose(2, 1, 0).reshape(terms, -1)
    norms = np.empty(len(x))
    for first in range(0, len(x), SLICE_ROWS):
        rows = slice(first, first + SLICE_ROWS)
        products = (x[rows] @ stacked).reshape(-1, count, len(matrix))
        norms[rows] = np.einsum("nab,nab->n", products @ products.swapaxes(1, 2), blocks[rows])
    return np.maximum(norms, 0)
