"""The rows that a study has excluded. Whatever is computed without them is cached under their name."""

import hashlib
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fewlabels.chunks.chunk import OpenChunk
from fewlabels.stats.arrays import Flags, Integers


@dataclass(frozen=True, eq=False)
class Exclusions:
    # Rising.
    positions: Integers

    def __len__(self) -> int:
        return len(self.positions)

    @cached_property
    def suffix(self) -> str:
        """For the name of a cache entry."""
        digest = hashlib.sha256(self.positions.astype("<i8").tobytes()).hexdigest()[:16]
        return f"-without-{digest}" if len(self) else ""

    def within(self, chunk: OpenChunk) -> "Exclusions":
        first, last = self.positions.searchsorted([chunk.start, chunk.start + chunk.rows])
        return Exclusions(self.positions[first:last])

    def spares(self, chunk: OpenChunk) -> Flags:
        """The chunk's rows that are not excluded."""
        spared = np.ones(chunk.rows, dtype=bool)
        spared[self.within(chunk).positions - chunk.start] = False
        return spared


NO_EXCLUSIONS = Exclusions(np.empty(0, dtype=np.int64))
