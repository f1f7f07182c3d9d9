"""A batch whose chances were worked out elsewhere, for a study's questions."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
import pyarrow as pa

from fewlabels.chunks.chunk import OpenChunk
from fewlabels.learning.noise import Following
from fewlabels.sampling.distinct_rows import Preview, scored_batch
from fewlabels.sampling.method import Task
from fewlabels.sampling.request import Choice
from fewlabels.stats.arrays import Floats, Integers


@dataclass(frozen=True)
class TreeScores:
    """A row's score is what its fold's tree says; without trees, 1."""

    following: Following
    needs_model: ClassVar[bool] = False

    @property
    def columns(self) -> Sequence[str]:
        return self.following.columns

    @property
    def cap(self) -> float:
        return self.following.cap

    def of_chunk(self, chunk: OpenChunk, costs: Floats | None) -> Floats:
        return self.of_rows(chunk.select(self.columns), chunk.start + np.arange(chunk.rows))

    def of_rows(self, table: pa.Table, positions: Integers) -> Floats:
        return self.following.scores(np.ones(len(positions)), table, positions)

    def for_rule(self) -> dict[str, Any]:
        return {"following": self.following.to_json()}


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
