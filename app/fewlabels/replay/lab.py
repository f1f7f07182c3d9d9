"""A lab that measures whatever it is asked to, by looking the answer up."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fewlabels.chunks.source import Source
from fewlabels.pool.history import History, PastBatch
from fewlabels.pool.pool import Pool
from fewlabels.questions.aiming import Ask, Outlay
from fewlabels.questions.question import Question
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
        return History.empty(self.source)

    def measure(
        self, history: History, request: DrawRequest, questions: Sequence[Question] = ()
    ) -> tuple[History, Drawn]:
        """Draw a batch, aimed at any questions, and measure it. Batches have the ids "1", "2", ..."""
        asks = [Ask(one, self.pool, replace(history, is_whole=one.is_whole)) for one in questions]
        aim = Outlay(asks, self.pool, history).aim(request) if asks else None
        drawn = draw(self.pool, self.source, history, request, aim=aim)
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
