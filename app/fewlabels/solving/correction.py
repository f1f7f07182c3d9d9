"""The part of a weighted estimate's error that the helpers foretell.

Every question solves Σ wψ + λ(Σ_pool g − Σ wg) = 0, where ψ is a row's influence and g a guess at it. The
bracket averages 0 whatever the guesses are.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fewlabels.solving.blend import Blend, best_blend
from fewlabels.solving.foresight import Foresight, Guessed
from fewlabels.stats.arrays import Floats

# Fewer random rows cannot tell how good the guesses are.
FEWEST_TO_JUDGE = 20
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
    foresight: Foresight,
    scores: Callable[[Guessed], Floats],
    root: Floats,
    judged: Floats,
) -> Correction | None:
    """None where the guesses do not help. `stakes` are √(w(w − 1)).

    `scores` gives (m, c, r), which `root` turns into c guesses at the influences. λ makes the summed
    variance of `influence @ judged` least.
    """
    if np.count_nonzero(stakes) < FEWEST_TO_JUDGE:
        return None
    measured = scores(foresight.measured) @ root
    scatter = np.concatenate([_scatter(part, scores) for part in foresight.others]) @ root
    blend = best_blend(
        influence @ judged * stakes[:, None], measured @ judged * stakes[:, None, None], scatter @ judged
    )
    if blend is None:
        return None
    slices = (
        part[first : first + SLICE_ROWS]
        for part in (foresight.measured, *foresight.others)
        for first in range(0, len(part.counts), SLICE_ROWS)
    )
    bracket = np.sum([np.tensordot(one.counts, scores(one), 1) for one in slices], axis=0) @ root
    foretold = np.einsum("nc,nck->nk", blend.without_row, measured)
    return Correction(blend, blend.shares @ bracket, foretold, blend.shares @ scatter)


def _scatter(part: Guessed, scores: Callable[[Guessed], Floats]) -> Floats:
    drawn = np.flatnonzero(part.variances)
    thinned = part[drawn[:: (step := 1 + len(drawn) // SCATTER_ROWS)]]
    return scores(thinned) * np.sqrt(step * thinned.variances)[:, None, None]
