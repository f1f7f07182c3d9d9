"""A lab that measures whatever it is asked to, by looking the answer up."""

from dataclasses import dataclass

import numpy as np

from fewlabels.chunks.source import Source
from fewlabels.pool.history import History, PastBatch
from fewlabels.pool.pool import Pool
from fewlabels.sampling.draw import draw
from fewlabels.sampling.request import Drawn, DrawRequest
from fewlabels.stats.arrays import Floats


@dataclass(frozen=True)
class Lab:
    pool: Pool
    source: Source
    # One per row of the dataset. Draws and fits see only those of measured rows.
    responses: Floats

    def start(self) -> History:
        none = np.empty(0, dtype=np.int64)
        no_rows = self.source.take(none)
        return History(no_rows, none, np.empty(0), no_rows, none, none, (), source=lambda: self.source)

    def measure(self, history: History, request: DrawRequest) -> tuple[History, Drawn]:
        """Draw a batch and measure all of it. Batches are given the ids "1", "2", ..."""
        drawn = draw(self.pool, self.source, history, request)
        name = str(len(history.batches) + 1)
        items = drawn.positions, drawn.draws, drawn.probabilities
        taken = history.measured_positions, history.pending_positions, history.barred_positions
        withheld, set_aside = np.sort(np.concatenate(taken)), np.sort(history.barred_positions)
        batch = PastBatch(
            name, request.kind, request.method, drawn.rule, *items, withheld, set_aside, self.pool
        )
        # They cost a measurement, and the fit has no use for them.
        unmodelled = drawn.positions[~self.pool.faults_in(drawn.rows)[0]]
        batch = batch.without(unmodelled) if len(unmodelled) else batch
        positions = np.union1d(history.measured_positions, batch.positions)
        measured = self.source.take(positions), positions, self.responses[positions]
        unmeasured = history.pending, history.pending_positions, history.barred_positions
        spent = np.append(history.taken_positions, unmodelled)
        batches = *history.batches, batch
        return History(*measured, *unmeasured, batches, source=history.source, taken_positions=spent), drawn
