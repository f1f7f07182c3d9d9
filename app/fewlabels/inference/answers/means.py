"""The mean of the pool's readings, overall or by group. It rests on the rows' chances alone."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from fewlabels.chunks.source import Source
from fewlabels.inference.answers.groups import Groups, Level
from fewlabels.inference.answers.guessing import guess_readings
from fewlabels.inference.clustering import number_clusters
from fewlabels.inference.rows import Rows
from fewlabels.pool.history import History
from fewlabels.pool.pool import Pool
from fewlabels.stats.arrays import Flags, Floats, Integers
from fewlabels.stats.uncertainty.influences import surprise_size
from fewlabels.stats.uncertainty.means import Guessed, MeanFigures, Sample

# So many readings with none below 0 show an amount, which cannot be negative.
SHOW_AN_AMOUNT = 10

TOO_FEW = "Fewer than two of its rows were drawn at random. Draw a pilot among them."
ALL_EQUAL = "All readings so far are equal, so nothing shows how they vary. Measure more rows."
UNBOUNDED = (
    "Some of its readings are open at one end, such as >200, so the mean has no bound. Measure those exactly."
)
ONE_CLUSTER = "Its measured rows all share one cluster. Measure rows of others, or ask about the pool."


@dataclass(frozen=True)
class Mean:
    group: Level
    class_: str | None
    rows: int
    rows_measured: int
    figures: MeanFigures | None
    reason: str | None = None


@dataclass(frozen=True)
class Readings:
    """Of the measured rows, on the lab's scale."""

    # (n, c) each, with a column for each class. They differ where a reading is only a limit.
    lowest: Floats
    highest: Floats
    # What the measure allows, and its least step: 0 for a number.
    bounds: tuple[float, float]
    step: float

    @classmethod
    def of(cls, pool: Pool, history: History) -> "Readings":
        family, y = pool.family, history.responses
        if family.classes:
            return cls(y, y, (0, 1), 1)
        if (trials := pool.encode(history.measured).trials) is not None:
            shares = (y / trials)[:, None]
            return cls(shares, shares, (0, 1), 1)
        lowest, highest = (y, y) if y.ndim == 1 else y.T
        bounds, ends = family.bounds, y[np.isfinite(y)]
        if (ends >= 0).all() and (
            len(y) >= SHOW_AN_AMOUNT or y.ndim > 1 or pool.model.transform or family.link == "log"
        ):
            bounds = 0, bounds[1]
        return cls(
            np.maximum(lowest, bounds[0])[:, None], highest[:, None], bounds, family.reading != "number"
        )

    @property
    def middles(self) -> Floats:
        """An open end counts as the other one."""
        low, high = self.lowest, self.highest
        return np.where(np.isfinite(low), low, high) / 2 + np.where(np.isfinite(high), high, low) / 2

    def surprise(self, inside: Flags, column: int) -> float:
        """As the group's own readings differ; if they do not, as all readings do, or by the least step."""
        middles = self.middles[:, column]
        return next(
            (size for one in (middles[inside], middles) if (size := surprise_size(one, one - one.mean()))),
            self.step,
        )


def design_means(
    groups: Groups, history: History, rows: Rows, level: float, scope: str, helped_by: Source | None
) -> Iterator[Mean]:
    pool, places, readings = groups.pool, groups.of(history.measured), Readings.of(groups.pool, history)
    guesses = helped_by and guess_readings(groups, helped_by, history, rows, readings.middles)
    clusters = None
    if pool.model.cluster and scope == "population":
        clusters = number_clusters(history.measured[pool.model.cluster])
    for place, (group, size) in enumerate(groups.sizes.items()):
        inside = places == place
        is_whole = bool(inside.sum() >= size or rows.unreached.left_over)
        weights = np.ones(inside.sum()) if is_whole else rows.weights[inside]
        for column, label in enumerate(pool.family.classes or [None]):
            if np.sum(weights > 1) < 2 and not (is_whole and len(weights) > (scope == "population")):
                found: MeanFigures | str = TOO_FEW
            else:
                guessed = guesses.of_group(place, inside, column) if guesses else None
                found = _figures(readings, inside, column, weights, clusters, guessed, level, scope)
            figures, reason = (None, found) if isinstance(found, str) else (found, None)
            yield Mean(group, label, size, len(weights), figures, reason)


def _figures(
    readings: Readings,
    inside: Flags,
    column: int,
    weights: Floats,
    clusters: Integers | None,
    guessed: Guessed | None,
    level: float,
    scope: str,
) -> MeanFigures | str:
    """Or the reason that there are none. With limits, the interval spans both of their ends."""
    lowest, highest = readings.lowest[inside, column], readings.highest[inside, column]
    if not (np.isfinite(lowest).all() and np.isfinite(highest).all()):
        return UNBOUNDED
    if weights.max() == 1 and scope == "pool":
        return MeanFigures(lowest.mean() / 2 + highest.mean() / 2, 0.0, lowest.mean(), highest.mean())
    if not (surprise := readings.surprise(inside, column)):
        return ALL_EQUAL
    if clusters is not None and not np.ptp((clusters := clusters[inside])[weights > 0]):
        return ONE_CLUSTER

    def mean_of(values: Floats) -> MeanFigures:
        sample = Sample(values, weights, readings.bounds, surprise, clusters)
        return sample.mean(level, of_population=scope == "population", guessed=guessed)

    middle = mean_of(readings.middles[inside, column])
    if (lowest == highest).all():
        return middle
    return middle._replace(ci_low=mean_of(lowest).ci_low, ci_high=mean_of(highest).ci_high)


def equivalent_random_rows(means: Sequence[Mean], groups: Groups) -> int | None:
    """The simple random sample of the pool that would give these means the same summed variance."""
    found = [(one.figures, one.rows) for one in means if one.figures]
    pool_rows = sum(groups.sizes.values())
    # That of a sample of m rows is this times N/m − 1.
    of_half = sum(figures.row_variance / rows for figures, rows in found)
    if not 0 < of_half < math.inf:
        return None
    return round(pool_rows / (1 + sum(figures.sampling_variance for figures, _ in found) / of_half))
