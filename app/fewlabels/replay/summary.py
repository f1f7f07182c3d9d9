"""Averages over repetitions, each with its Monte Carlo standard error."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np
from numpy.typing import ArrayLike

from fewlabels.errors import PoolError
from fewlabels.glm.family import FitError
from fewlabels.glm.fitting import fit_glm
from fewlabels.glm.scores import for_each_predictor
from fewlabels.pool.basis import pool_basis
from fewlabels.replay.lab import Lab
from fewlabels.replay.simulation import Outcome, Strategy
from fewlabels.stats.arrays import Flags, Floats


@dataclass(frozen=True)
class Figure:
    value: float
    error: float


@dataclass(frozen=True)
class Truth:
    """What fits are judged against: ‖metric · (β̂ − β)‖², and whether intervals hold β."""

    coefficients: Floats
    estimable: Flags
    metric: Floats

    def squared_error(self, outcome: Outcome) -> float:
        return float(np.square(self.metric @ (outcome.estimates - self.coefficients)).sum())

    def coverage(self, outcome: Outcome) -> float:
        """The share of terms covered. A term with no interval is not covered."""
        slack = 1e-9 * np.abs(self.coefficients)  # An interval of no width may miss by rounding alone.
        covered = (outcome.ci_low - slack <= self.coefficients) & (
            self.coefficients <= outcome.ci_high + slack
        )
        return float(covered[self.estimable].mean())


@dataclass(frozen=True)
class Line:
    strategy: Strategy
    estimator: str
    rows_measured: float
    # Mean squared error, as a multiple of the first line's.
    relative_error: Figure
    coverage: Figure
    # How often the model check fired, of the times that it could be run.
    fired: Figure | None


def whole_pool_truth(lab: Lab) -> Truth:
    """The fit to every row. Errors are on standardised terms, with the intercept at the pool's centre."""
    pool = lab.pool
    encoded = pool.encode(lab.source.take(np.arange(lab.source.rows)))
    rows, y = encoded.select(encoded.eligible), pool.scale.forward(lab.responses[encoded.eligible])
    try:
        fit = fit_glm(rows.x, y, pool.family.for_rows(rows.trials), offset=rows.offset)
    except FitError as error:
        raise PoolError("fit_failed", str(error)) from error
    basis = pool_basis(pool, lab.source)
    metric = np.diag(basis.scale)
    metric[0] += basis.centre
    return Truth(fit.coefficients, fit.estimable, for_each_predictor(pool.family, metric))


def summarise(repetitions: Sequence[Sequence[Outcome]], truth: Truth) -> list[Line]:
    """One line per strategy and estimator. The first is the baseline."""
    lines: dict[tuple[Strategy, str], list[Outcome]] = {}
    for outcome in chain(*repetitions):
        lines.setdefault((outcome.strategy, outcome.estimator), []).append(outcome)
    errors = {key: [truth.squared_error(outcome) for outcome in outcomes] for key, outcomes in lines.items()}
    baseline = next(iter(errors.values()))
    return [
        Line(
            *key,
            rows_measured=float(np.mean([outcome.rows_measured for outcome in outcomes])),
            relative_error=ratio_of_means(errors[key], baseline),
            coverage=mean([truth.coverage(outcome) for outcome in outcomes]),
            fired=_share_fired(outcomes),
        )
        for key, outcomes in lines.items()
    ]


def _share_fired(outcomes: Sequence[Outcome]) -> Figure | None:
    fired = [outcome.fired for outcome in outcomes if outcome.fired is not None]
    return mean(fired) if len(fired) > 1 else None


def mean(values: ArrayLike) -> Figure:
    """Of two or more independent values."""
    array = np.asarray(values, dtype=np.float64)
    return Figure(float(array.mean()), float(array.std(ddof=1) / np.sqrt(len(array))))


def ratio_of_means(top: ArrayLike, bottom: ArrayLike) -> Figure:
    """For paired values; the error is by the delta method."""
    above, below = np.asarray(top, dtype=np.float64), np.asarray(bottom, dtype=np.float64)
    ratio = float(above.mean() / below.mean())
    return Figure(ratio, mean(above - ratio * below).error / float(below.mean()))
