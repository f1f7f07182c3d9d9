"""The part of a weighted fit's error that the helpers foretell: λ(Σ_pool g − Σ wg), as in `solving/`."""

from dataclasses import dataclass

import numpy as np

from fewlabels.regression.assistance.foresight import Guessed
from fewlabels.solving.blend import FEWEST_TO_JUDGE, Blend, best_blend
from fewlabels.stats.arrays import Floats

# The subsample's own variance is a small part of the whole, and this many of its rows tell it well enough.
SCATTER_ROWS = 4096
SLICE_ROWS = 4096


@dataclass(frozen=True)
class Correction:
    """In the k coordinates of the influences."""

    blend: Blend
    # (k,): λ times the bracket.
    total: Floats
    # (n, k): what to take off each measured row's influence.
    foretold: Floats
    # (m, k): rows whose products sum to the covariance of `total` that comes of subsampling.
    scatter: Floats


def find_correction(
    influence: Floats,
    stakes: Floats,
    foresight: list[Guessed],
    root: Floats,
    judged: Floats,
) -> Correction | None:
    """None where the guesses do not help. `stakes` are √(w(w − 1)).

    `root` turns guessed scores into guesses at the influences. λ makes the summed
    variance of `influence @ judged` least.
    """
    if np.count_nonzero(stakes) < FEWEST_TO_JUDGE:
        return None
    measured = foresight[0].scores @ root
    scatter = np.concatenate([_scatter(part) for part in foresight[1:]]) @ root
    blend = best_blend(
        influence @ judged * stakes[:, None], measured @ judged * stakes[:, None, None], scatter @ judged
    )
    if blend is None:
        return None
    slices = (
        part[first : first + SLICE_ROWS]
        for part in foresight
        for first in range(0, len(part.counts), SLICE_ROWS)
    )
    bracket = np.sum([np.tensordot(one.counts, one.scores, 1) for one in slices], axis=0) @ root
    foretold = np.einsum("nc,nck->nk", blend.without_row, measured)
    return Correction(blend, blend.shares @ bracket, foretold, blend.shares @ scatter)


def _scatter(part: Guessed) -> Floats:
    drawn = np.flatnonzero(part.variances)
    thinned = part[drawn[:: (step := 1 + len(drawn) // SCATTER_ROWS)]]
    return thinned.scores * np.sqrt(step * thinned.variances)[:, None, None]
