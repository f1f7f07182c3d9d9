"""The rows of a fit, as its model sees them."""

from dataclasses import dataclass

import numpy as np

from fewlabels.errors import PoolError
from fewlabels.glm.family import Family
from fewlabels.pool.history import History
from fewlabels.pool.pool import Pool
from fewlabels.sampling.chances.weights import Weights
from fewlabels.stats.arrays import Floats


@dataclass(frozen=True, kw_only=True)
class Rows(Weights):
    x: Floats
    offset: Floats
    # On the model's scale.
    y: Floats
    # For these rows.
    family: Family


def rows_to_fit(pool: Pool, history: History, weights: Weights) -> Rows:
    chosen = np.isin(history.measured_positions, weights.positions)
    encoded = pool.encode(history.measured if chosen.all() else history.measured.filter(chosen))
    if not encoded.eligible.all():
        count = np.count_nonzero(~encoded.eligible)
        raise PoolError("fit_failed", f"{count:,} measured rows are not in the study's pool. Exclude them.")
    y, family = pool.scale.forward(history.responses[chosen]), pool.family.for_rows(encoded.trials)
    return Rows(**vars(weights), x=encoded.x, offset=encoded.offset, y=y, family=family)
