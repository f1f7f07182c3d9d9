"""Trees as plain arrays, which a batch's rule can hold and any later release can read."""

import base64
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from fewlabels.glm.scores import Singles
from fewlabels.stats.arrays import Floats, Integers

LEAF = -1
# Rows that go down the trees together: few enough for their places to stay in cache.
BLOCK_ROWS = 2048


@dataclass(frozen=True)
class Forest:
    """One entry a node, tree after tree, each in preorder: a node's left child is the next entry.

    A row goes right if its feature is above the node's number. A leaf's number is its value.
    """

    roots: Sequence[int]
    features: NDArray[np.int32]
    numbers: Singles
    # How many entries further on the right child lies.
    jumps: NDArray[np.int32]

    @classmethod
    def joined(cls, forests: Sequence["Forest"]) -> Self:
        starts = np.cumsum([0, *(len(forest.features) for forest in forests[:-1])]).tolist()
        return cls(
            [start + root for start, forest in zip(starts, forests, strict=True) for root in forest.roots],
            np.concatenate([forest.features for forest in forests]),
            np.concatenate([forest.numbers for forest in forests]),
            np.concatenate([forest.jumps for forest in forests]),
        )

    def predict(self, features: Singles) -> Floats:
        """(n,): the mean over the trees."""
        means = np.empty(len(features))
        for first in range(0, len(features), BLOCK_ROWS):
            leaves = self._leaves(features[first : first + BLOCK_ROWS])
            means[first : first + BLOCK_ROWS] = self.numbers[leaves].mean(axis=0, dtype=np.float64)
        return means

    def _leaves(self, features: Singles) -> Integers:
        columns, children = self._steps
        cells, starts = features.ravel(), np.arange(len(features)) * features.shape[1]
        nodes = np.repeat(np.array(self.roots)[:, None], len(features), axis=1)
        while True:
            goes_right = cells.take(starts + columns.take(nodes)) > self.numbers.take(nodes)
            nodes, before = children.take(2 * nodes + goes_right), nodes
            if np.array_equal(nodes, before):
                return nodes

    @cached_property
    def _steps(self) -> tuple[Integers, Integers]:
        """Each node's feature and its two children. A leaf leads to itself."""
        own, splits = np.arange(len(self.features)), self.features != LEAF
        children = np.column_stack([own + splits, own + splits * self.jumps])
        return np.maximum(self.features, 0).astype(np.int64), children.ravel()

    def to_json(self) -> dict[str, Any]:
        """Each array is little-endian, compressed by zlib, in base64."""
        arrays = {name: getattr(self, name).astype(kind).tobytes() for name, kind in _STORED.items()}
        packed = {name: base64.b64encode(zlib.compress(raw)).decode() for name, raw in arrays.items()}
        return {"roots": list(self.roots), **packed}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        raw = {name: zlib.decompress(base64.b64decode(stored[name])) for name in _STORED}
        return cls(
            stored["roots"], **{name: np.frombuffer(raw[name], kind) for name, kind in _STORED.items()}
        )


_STORED = {"features": "<i4", "numbers": "<f4", "jumps": "<i4"}
