"""The unmeasured rows whose predicted mean is highest, or lowest."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from fewlabels.chunks.chunk import OpenChunk
from fewlabels.chunks.source import Source
from fewlabels.frame.filters import Where, matches
from fewlabels.frame.groups import slices_without
from fewlabels.glm.scores import linear_predictor
from fewlabels.pool.history import History, no_positions
from fewlabels.pool.pool import Pool
from fewlabels.regression.result import Solution
from fewlabels.stats.arrays import Floats, Integers
from fewlabels.stats.basis import outside_span


@dataclass(frozen=True)
class Leaders:
    # Best first; among equals, in the dataset's order.
    positions: Integers
    scores: Floats
    ranked: int
    # Unmeasured rows that need a term which the fit lacks.
    unranked: int


@dataclass(frozen=True)
class Contest:
    pool: Pool
    solution: Solution
    # +1 for the highest, −1 for the lowest.
    sign: int
    limit: int
    # The class whose chance is ranked, where there are several.
    class_index: int | None = None
    where: Where | None = None

    def run(self, source: Source, history: History) -> Leaders:
        settled = np.sort(np.concatenate([history.measured_positions, history.barred_positions]))
        leaders = _nobody()
        for part in source.scan(partial(self._of_chunk, settled)):
            leaders = self._merged(leaders, part)
        return leaders

    def _of_chunk(self, settled: Integers, chunk: OpenChunk) -> Leaders:
        solution, leaders = self.solution, _nobody()
        for positions, table in slices_without(
            self.pool, settled, chunk, [*self.pool.used_columns, *(self.where or ())]
        ):
            if self.where:
                kept = matches(self.where, table)
                positions, table = positions[kept], table.filter(kept)
            if not len(positions):
                continue
            encoded = self.pool.encode(table)
            with np.errstate(all="ignore"):
                # η keeps apart the rows whose chances all round to 1.
                scores = linear_predictor(solution.family, encoded.x, solution.beta, encoded.offset)
                if self.class_index is not None:
                    scores = solution.family.mean(scores)[:, self.class_index]
            unseen = outside_span(encoded.x, solution.null_space[: encoded.x.shape[1]]).any(axis=1)
            known = np.isfinite(scores) & ~unseen
            part = Leaders(positions[known], self.sign * scores[known], int(known.sum()), int(np.sum(~known)))
            leaders = self._merged(leaders, part)
        return leaders

    def _merged(self, first: Leaders, later: Leaders) -> Leaders:
        positions, scores = np.append(first.positions, later.positions), np.append(first.scores, later.scores)
        best = np.argsort(-scores, kind="stable")[: self.limit]
        return Leaders(
            positions[best], scores[best], first.ranked + later.ranked, first.unranked + later.unranked
        )


def _nobody() -> Leaders:
    return Leaders(no_positions(), np.empty(0), 0, 0)
