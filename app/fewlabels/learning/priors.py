"""What a classifier's own columns say of each row's class, before any is measured."""

from collections.abc import Iterable

import numpy as np
import polars as pl

from fewlabels.stats.arrays import Floats

# A column between 0 and 1 is taken for the chance of a class if it goes with predictions of it so closely.
LEAST_CORRELATION = 0.7
# Knowing nothing else, so many of a class's predictions are taken to be wrong.
MISSES = 0.2


def is_chance(values: Floats) -> bool:
    return bool(
        values.min() > -1e-4 and values.max() < 1 + 1e-4 and np.abs(values - values.round()).max() > 1e-3
    )


def own_chances(predicted: Floats, columns: Iterable[Floats]) -> Floats | None:
    """(n, d), if a column goes with each of those of `predicted`, which are 1 where it names the class."""
    chances = [column for column in columns if is_chance(column)]
    if not chances:
        return None
    with np.errstate(all="ignore"):
        closeness = np.nan_to_num(
            np.corrcoef(predicted.T, chances)[: predicted.shape[1], predicted.shape[1] :]
        )
    if closeness.max(axis=1).min() < LEAST_CORRELATION:
        return None
    return np.clip(np.array(chances)[closeness.argmax(axis=1)].T, 0, 1)


def rough_chances(predicted: Floats, margins: Floats | None = None) -> Floats:
    """(n, k), from the predicted classes alone. A class is missed no more often than it is wrongly named.

    Most misses lie where a score is near its threshold: `margins` are the distances from it.
    """
    sizes = predicted.sum(axis=0) + 0.5
    rest = sizes.sum() - sizes
    missed = predicted @ (MISSES * np.minimum(1, rest / sizes))
    if margins is not None:
        for rows in filter(np.any, predicted.T.astype(bool)):
            nearness = (ranks(margins[rows]) + sizes.min()) ** -1.5
            missed[rows] = np.minimum(0.5, missed[rows] * nearness / nearness.mean())
    others = (1 - predicted) * sizes
    return predicted * (1 - missed[:, None]) + missed[:, None] * others / others.sum(axis=1, keepdims=True)


def ranks(values: Floats) -> Floats:
    """From 1. Equal values share their mean rank."""
    return pl.Series(values).rank().to_numpy()
