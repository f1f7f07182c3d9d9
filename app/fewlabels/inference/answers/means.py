"""The pool's mean or prevalence, overall or by group: from the weights alone, or from a fitted model."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.sparse import csr_array

from fewlabels.chunks.chunk import OpenChunk
from fewlabels.chunks.source import Source
from fewlabels.inference.answers.groups import Groups, Level, slices_without
from fewlabels.inference.result import Estimate, Solution
from fewlabels.inference.rows import Rows
from fewlabels.pool.history import History
from fewlabels.stats.arrays import Floats
from fewlabels.stats.basis import outside_span
from fewlabels.stats.scores import linear_predictor
from fewlabels.stats.uncertainty.intervals import critical_value
from fewlabels.stats.uncertainty.means import MeanFigures, weighted_mean


@dataclass(frozen=True)
class Mean:
    group: Level
    class_: str | None
    rows: int
    rows_measured: int
    figures: MeanFigures | None
    reason: str | None = None


def readings_to_average(groups: Groups, history: History) -> Floats | None:
    """(n, 1) on the lab's scale, or a share for each class. None if some reading is only a limit."""
    family = groups.pool.family
    if family.classes:
        return history.responses
    values, trials = family.values(history.responses), groups.pool.encode(history.measured).trials
    return None if np.isnan(values).any() else (values if trials is None else values / trials)[:, None]


def design_means(
    groups: Groups, history: History, rows: Rows, values: Floats, level: float
) -> Iterator[Mean]:
    """These rest on the rows' chances alone, and hold whatever the model."""
    family, places = groups.pool.family, groups.of(history.measured)
    for place, (group, size) in enumerate(groups.sizes.items()):
        weights = rows.weights[places == place]
        is_whole, is_sampled = len(weights) >= size, np.sum(weights > 1) >= 2
        for label, column in zip(family.classes or [None], values[places == place].T, strict=True):
            if is_whole and size:
                figures = MeanFigures(column.mean(), 0.0, column.mean(), column.mean())
            elif is_sampled:
                figures = weighted_mean(column, weights, level, is_share=groups.has_shares)
            else:
                reason = "Fewer than two of its rows were drawn at random. Draw a pilot among them."
                yield Mean(group, label, size, len(weights), None, reason)
                continue
            yield Mean(group, label, size, len(weights), figures)


def model_means(groups: Groups, source: Source, history: History, fit: Estimate) -> Iterator[Mean]:
    """The mean of every row's prediction, with its error by the delta method."""
    solution, family = fit.solution, fit.solution.family
    parts = [part for parts in source.scan(partial(_sum_chunk, groups, solution)) for part in parts]
    totals, slopes = (np.sum(column, axis=0) for column in zip(*parts, strict=True))
    measured = np.bincount(groups.of(history.measured), minlength=len(groups.sizes))
    cut, scale = critical_value(fit.level, solution.df), solution.scale
    for place, (group, size) in enumerate(groups.sizes.items()):
        for label, total, slope in zip(family.classes or [None], totals[place], slopes[place], strict=True):
            mean, error = total / size, np.linalg.norm(slope @ solution.root) / size
            ends = scale.back(np.clip([mean, mean - cut * error, mean + cut * error], *family.bounds))
            if outside_span(slope[None], solution.null_space).any() or not np.isfinite(ends).all():
                reason = "Some of its rows need terms that the measured rows do not give."
                yield Mean(group, label, size, int(measured[place]), None, reason)
            else:
                error *= scale.back_slope(np.array([mean]))[0]
                yield Mean(group, label, size, int(measured[place]), MeanFigures(ends[0], error, *ends[1:]))


def _sum_chunk(groups: Groups, solution: Solution, chunk: OpenChunk) -> list[tuple[Floats, Floats]]:
    """For g groups, c classes and p coefficients: Σ μ as (g, c), and Σ ∂μ/∂β as (g, c, p)."""
    family, sums = solution.family, []
    for _, table in slices_without(groups.pool, groups.barred, chunk):
        encoded, rows = groups.pool.encode(table), table.num_rows
        member = csr_array((np.ones(rows), (groups.of(table), np.arange(rows))), (len(groups.sizes), rows))
        with np.errstate(all="ignore"):
            eta = linear_predictor(family, encoded.x, solution.beta, encoded.offset)
            means = family.mean(eta).reshape(rows, -1)
            rates = family.mean_slope(eta).reshape(rows, -1).T
            slopes = np.stack([member @ (encoded.x * rate[:, None]) for rate in rates], axis=1)
        sums.append((member @ means, slopes.reshape(len(groups.sizes), means.shape[1], -1)))
    return sums
