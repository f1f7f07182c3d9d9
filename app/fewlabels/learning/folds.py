"""Cross-fitting: what is said of a row is learnt from the measured rows of the other folds."""

import numpy as np

from fewlabels.stats.arrays import Integers
from fewlabels.stats.sampling import hashed_uniforms

# Stored rules rest on the seed: it is part of their format.
SEED = 2
FOLDS = 4


def folds_of(positions: Integers, count: int = FOLDS) -> Integers:
    return (count * hashed_uniforms(SEED, positions)).astype(np.int64)
