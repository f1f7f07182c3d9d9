"""From the chances wanted for a subsample's rows to a tree for each fold, which a batch's rule can hold."""

from dataclasses import replace

import numpy as np

from fewlabels.glm.scores import Singles
from fewlabels.learning.features import Features
from fewlabels.learning.folds import FOLDS, folds_of
from fewlabels.learning.forest import LEAF, Forest
from fewlabels.learning.noise import Noise
from fewlabels.learning.trees import as_forest
from fewlabels.stats.arrays import Floats, Integers

DEPTH = 12
# A split must save about this share of the variance.
LEAST_GAIN = 2e-4


def distil(
    features: Features, values: Singles, positions: Integers, counts: Floats, chances: Floats
) -> Noise | None:
    """None if the chances are even. A fold's tree sees only its own rows, and so none of their readings."""
    # Importing scikit-learn takes about a second, which only those who use it should wait for.
    from sklearn.tree import DecisionTreeRegressor

    if not (features.width and np.ptp(chances) > 1e-3 * chances.max()):
        return None
    # A chance that is off by d adds to the variance as d² / chance, as does its root's own squared error.
    roots, folds = np.sqrt(chances / np.average(chances, weights=counts)), folds_of(positions)
    forests: list[Forest | None] = []
    for own in (folds == fold for fold in range(FOLDS)):
        if not own.any():
            forests.append(None)
            continue
        grower = DecisionTreeRegressor(max_depth=DEPTH, min_impurity_decrease=LEAST_GAIN, random_state=0)
        nodes = grower.fit(values[own], roots[own], counts[own]).tree_
        forests.append(as_forest(nodes, (nodes.value.ravel() ** 2 + nodes.impurity) ** 2))
    used = np.concatenate([forest.features for forest in forests if forest])
    if (used == LEAF).all():
        return None
    kept, places = features.keeping(used[used != LEAF])
    forests = [
        forest
        and replace(
            forest, features=np.where(forest.features == LEAF, LEAF, places[forest.features]).astype(np.int32)
        )
        for forest in forests
    ]
    return Noise(kept, forests, 0.0)
