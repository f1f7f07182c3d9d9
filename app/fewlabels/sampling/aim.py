"""A batch whose chances were worked out elsewhere, for a study's questions."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
import pyarrow as pa

from fewlabels.chunks.chunk import OpenChunk
from fewlabels.learning.noise import Following, Noise, noise_factors
from fewlabels.sampling.distinct_rows import Preview, scored_batch
from fewlabels.sampling.method import Task
from fewlabels.sampling.request import Choice
from fewlabels.stats.arrays import Floats, Integers


@dataclass(frozen=True)
class TreeScores:
    """A row's score is what its fold's tree says; without trees, 1."""

    trees: Noise | None
    needs_model: ClassVar[bool] = False

    def of_chunk(self, chunk: OpenChunk, costs: Floats | None) -> Floats:
        table = chunk.select(self.trees.features.columns if self.trees else ())
        return self.of_rows(table, chunk.start + np.arange(chunk.rows))

    def of_rows(self, table: pa.Table, positions: Integers) -> Floats:
        return noise_factors(self.trees, table, positions)

    def for_rule(self) -> dict[str, Any]:
        return {"following": Following(self.trees, 0.0).to_json()}


@dataclass(frozen=True)
class Aim:
    scores: TreeScores
    preview: Preview

    def choose(self, task: Task, *, independent: bool) -> Choice:
        seed, progress = task.seed(task.offer.withheld), task.meter.span(0.4, 0.9)
        return scored_batch(
            task.source,
            task.offer,
            self.scores,
            self.preview,
            None,
            task.request,
            seed,
            progress,
            independent=independent,
        )
