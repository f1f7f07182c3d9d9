"""The pool's mean as a fitted model predicts it."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.sparse import csr_array

from fewlabels.chunks.chunk import OpenChunk
from fewlabels.chunks.source import Source
from fewlabels.frame.groups import Groups, shown, slices_without
from fewlabels.glm.scores import linear_predictor
from fewlabels.pool.history import History
from fewlabels.pool.pool import Pool
from fewlabels.questions.question import Item
from fewlabels.regression.result import Estimate, Solution
from fewlabels.stats.arrays import Floats
from fewlabels.stats.basis import outside_span
from fewlabels.stats.intervals import critical_value


def model_means(
    pool: Pool, groups: Groups, source: Source, history: History, fit: Estimate
) -> Iterator[Item]:
    """The mean of every row's prediction, with its error by the delta method."""
    solution, family = fit.solution, fit.solution.family
    parts = [part for parts in source.scan(partial(_sum_chunk, pool, groups, solution)) for part in parts]
    totals, slopes = (np.sum(column, axis=0) for column in zip(*parts, strict=True))
    measured = np.bincount(groups.of(history.measured), minlength=len(groups.sizes))
    cut = critical_value(fit.level, solution.df)
    for place, (group, size) in enumerate(groups.sizes.items()):
        for label, total, slope in zip(family.classes or [None], totals[place], slopes[place], strict=True):
            mean, error = total / size, np.linalg.norm(slope @ solution.root) / size
            ends = np.clip([mean, mean - cut * error, mean + cut * error], *pool.measure.bounds)
            line = Item(group=shown(group), class_=label, rows=size, rows_measured=int(measured[place]))
            if outside_span(slope[None], solution.null_space).any() or not np.isfinite(ends).all():
                reason = "Some of its rows need terms that the measured rows do not give."
                yield replace(line, reason=reason)
            else:
                yield replace(line, estimate=ends[0], std_error=error, ci_low=ends[1], ci_high=ends[2])


def _sum_chunk(
    pool: Pool, groups: Groups, solution: Solution, chunk: OpenChunk
) -> list[tuple[Floats, Floats]]:
    """For g groups, c classes and p coefficients: Σ μ as (g, c), and Σ ∂μ/∂β as (g, c, p)."""
    family, sums = solution.family, []
    for _, table in slices_without(groups.rows, groups.barred, chunk, [*pool.used_columns, *groups.columns]):
        encoded, rows = pool.encode(table), table.num_rows
        member = csr_array((np.ones(rows), (groups.of(table), np.arange(rows))), (len(groups.sizes), rows))
        with np.errstate(all="ignore"):
            eta = linear_predictor(family, encoded.x, solution.beta, encoded.offset)
            means = family.mean(eta).reshape(rows, -1)
            rates = family.mean_slope(eta).reshape(rows, -1).T
            slopes = np.stack([member @ (encoded.x * rate[:, None]) for rate in rates], axis=1)
        sums.append((member @ means, slopes.reshape(len(groups.sizes), means.shape[1], -1)))
    return sums
