"""How noisy each row still is once its helpers have spoken, as a part of a batch's rule."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pyarrow as pa

from fewlabels.glm.scores import Singles
from fewlabels.learning.features import Features
from fewlabels.learning.folds import folds_of
from fewlabels.learning.forest import Forest
from fewlabels.pool.basis import SLICE_ROWS
from fewlabels.stats.arrays import Floats, Integers


@dataclass(frozen=True)
class Noise:
    """A fold's forest gives σ² / v, where 1 is usual. With none, the fold's rows all have 1."""

    features: Features
    forests: Sequence[Forest | None]
    # No row is taken to be quieter than this.
    least: float

    def factors(self, table: pa.Table, positions: Integers) -> Floats:
        """(n,): √(σ² / v), by which each row's score is multiplied."""
        factors = np.empty(len(positions))
        for first in range(0, len(positions), SLICE_ROWS):
            part = slice(first, first + SLICE_ROWS)
            factors[part] = self.of_values(
                self.features.encode(table.slice(first, SLICE_ROWS)), positions[part]
            )
        return factors

    def of_values(self, values: Singles, positions: Integers) -> Floats:
        ratios, folds = np.ones(len(positions)), folds_of(positions, len(self.forests))
        for fold, forest in enumerate(self.forests):
            if forest:
                ratios[folds == fold] = forest.predict(values[folds == fold])
        return np.sqrt(np.maximum(ratios, self.least))

    def to_json(self) -> dict[str, Any]:
        forests = [forest and forest.to_json() for forest in self.forests]
        return {"features": self.features.to_json(), "forests": forests, "least": self.least}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        forests = [forest and Forest.from_json(forest) for forest in stored["forests"]]
        return cls(Features.from_json(stored["features"]), forests, stored["least"])


@dataclass(frozen=True)
class Following:
    """What turns a score s of the method `sample` into one of `assisted`: max(0, s · √(σ² / v) − cut)."""

    noise: Noise | None
    cut: float

    def scores(self, plain: Floats, table: pa.Table, positions: Integers) -> Floats:
        return np.maximum(0, plain * noise_factors(self.noise, table, positions) - self.cut)

    def to_json(self) -> dict[str, Any]:
        return {"noise": self.noise and self.noise.to_json(), "cut": self.cut}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        return cls(stored["noise"] and Noise.from_json(stored["noise"]), stored["cut"])


def noise_factors(noise: Noise | None, table: pa.Table, positions: Integers) -> Floats:
    return noise.factors(table, positions) if noise else np.ones(len(positions))
