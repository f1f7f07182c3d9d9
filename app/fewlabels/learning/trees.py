"""Extremely randomised trees, grown by scikit-learn, whose every step can be shrunk toward its parent."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fewlabels.glm.scores import Singles
from fewlabels.learning.forest import LEAF, Forest
from fewlabels.stats.arrays import Floats, Integers

# A split tries half of the features, up to this many.
MOST_TRIED = 32


@dataclass(frozen=True)
class Tree:
    nodes: Any
    # (nodes, shrinkages, outputs).
    values: Floats
    # The rows of the training set that it did not see.
    unseen: Integers

    def predict(self, features: Singles) -> Floats:
        return self.values.take(self.nodes.apply(features), axis=0)


def as_forest(nodes: Any, values: Floats) -> Forest:
    """From one of scikit-learn's trees, with one of these values for each node."""
    splits = nodes.children_left >= 0
    jumps = np.where(splits, nodes.children_right - np.arange(len(splits)), 0)
    return Forest(
        [0],
        np.where(splits, nodes.feature, LEAF).astype(np.int32),
        np.where(splits, nodes.threshold, values).astype(np.float32),
        jumps.astype(np.int32),
    )


def grow_trees(
    features: Singles,
    targets: Floats,
    *,
    count: int,
    leaf: int,
    shrinkages: Sequence[float],
    seed: int,
    halves: bool = False,
    depth: int | None = None,
    weights: Floats | None = None,
) -> list[Tree]:
    """For targets of shape (n, outputs). With `halves`, each pair of trees shares the rows out at random."""
    # Importing scikit-learn takes about a second, which only those who use it should wait for.
    from sklearn import config_context
    from sklearn.tree import ExtraTreeRegressor

    random, trees = np.random.RandomState(seed), []
    tried = min(MOST_TRIED, features.shape[1] // 2 + 1)
    # scikit-learn stops at a variance below 1e-16, whatever the units.
    unit = float(np.abs(targets).max()) or 1.0
    with config_context(skip_parameter_validation=True, assume_finite=True):
        for seen, unseen in _shares(len(targets), count, halves, random):
            grower = ExtraTreeRegressor(
                min_samples_leaf=leaf, max_depth=depth, max_features=tried, random_state=random
            )
            own_weights = None if weights is None else weights[seen]
            nodes = grower.fit(features[seen], targets[seen] / unit, own_weights, check_input=False).tree_
            trees.append(Tree(nodes, unit * _shrunk_values(nodes, np.array(shrinkages)), unseen))
    return trees


def mean_of(trees: Sequence[Tree], features: Singles) -> Floats:
    """(n, shrinkages, outputs)."""
    total = trees[0].predict(features)
    for tree in trees[1:]:
        total += tree.predict(features)
    return total / len(trees)


def out_of_bag(trees: Sequence[Tree], features: Singles) -> Floats:
    """As `mean_of`, for the rows that trees were grown on by halves: each from those that did not see it."""
    total = np.zeros((len(features), *trees[0].values.shape[1:]))
    for tree in trees:
        total[tree.unseen] += tree.predict(features[tree.unseen])
    return total / (len(trees) / 2)


def _shares(
    rows: int, count: int, halves: bool, random: np.random.RandomState
) -> Iterator[tuple[Integers | slice, Integers]]:
    if not halves:
        yield from [(slice(None), np.empty(0, dtype=np.int64))] * count
        return
    for _ in range(count // 2):
        one, other = np.array_split(random.permutation(rows), 2)
        yield from ((one, other), (other, one))


def _shrunk_values(nodes: Any, shrinkages: Floats) -> Floats:
    """A step from a node of n rows to its child counts n / (n + shrinkage): hierarchical shrinkage."""
    means, splits = nodes.value[:, :, 0], np.flatnonzero(nodes.children_left >= 0)
    above = np.zeros(len(means), dtype=np.int64)
    above[nodes.children_left[splits]] = above[nodes.children_right[splits]] = splits
    sizes = nodes.n_node_samples[above, None]
    sums = (sizes / (sizes + shrinkages))[:, :, None] * (means - means[above])[:, None, :]
    # Each turn doubles the length of the path that a node has summed. The root's own step is 0.
    while above.any():
        sums, above = sums + sums.take(above, axis=0), above.take(above)
    return sums + means[0]
