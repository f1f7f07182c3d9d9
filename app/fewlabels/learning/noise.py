"""How noisy each row still is once its helpers have spoken, as a part of a batch's rule."""

import math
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
    """From a score s of the method `sample` to one of `assisted`: s · √(σ² / v) − cut, from 0 to `cap`."""

    noise: Noise | None
    cut: float
    cap: float = math.inf

    @property
    def columns(self) -> list[str]:
        return self.noise.features.columns if self.noise else []

    def scores(self, plain: Floats, table: pa.Table, positions: Integers) -> Floats:
        return np.clip(plain * noise_factors(self.noise, table, positions) - self.cut, 0, self.cap)

    def to_json(self) -> dict[str, Any]:
        stored = {"noise": self.noise and self.noise.to_json(), "cut": self.cut}
        return stored | ({"cap": self.cap} if self.cap < math.inf else {})

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        return cls(
            stored["noise"] and Noise.from_json(stored["noise"]), stored["cut"], stored.get("cap", math.inf)
        )


def noise_factors(noise: Noise | None, table: pa.Table, positions: Integers) -> Floats:
    return noise.factors(table, positions) if noise else np.ones(len(positions))
