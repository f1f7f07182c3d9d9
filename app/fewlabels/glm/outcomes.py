"""Models of an outcome that every row has, for weights that may be below 0: three GLMs, and Cox's."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from fewlabels.stats.arrays import Flags, Floats, Integers
from fewlabels.stats.basis import orthonormal_basis

MOST_STEPS = 40
# Per row, in coordinates where every term has a mean square of 1. Less, and an estimate is running off.
LEAST_INFORMATION = 1e-7

# From any rows' terms and outcomes to their scores, (n, p).
Scores = Callable[[Floats, Floats], Floats]


class Point(NamedTuple):
    """A likelihood at some coefficients."""

    value: float
    slope: Floats
    information: Floats
    scores: Scores


# From the terms, outcomes and weights of the rows to their likelihood.
Model = Callable[[Floats, Floats, Floats], Callable[[Floats], Point]]


def _glm(
    cumulant: Callable[[Floats], Floats],
    mean: Callable[[Floats], Floats],
    variance: Callable[[Floats], Floats],
) -> Model:
    def model(x: Floats, outcomes: Floats, weights: Floats) -> Callable[[Floats], Point]:
        y = outcomes[:, 0]

        def at(beta: Floats) -> Point:
            means = mean(eta := x @ beta)
            return Point(
                float(weights @ (y * eta - cumulant(eta))),
                (weights * (y - means)) @ x,
                (x.T * (weights * variance(means))) @ x,
                lambda x, outcomes: x * (outcomes - mean(x @ beta)[:, None]),
            )

        return at

    return model


def cox(x: Floats, outcomes: Floats, weights: Floats) -> Callable[[Floats], Point]:
    """Outcomes are the event and the time. Efron's ties, each at the tied events' mean weight, as in R."""
    events = np.flatnonzero((outcomes[:, 0] > 0) & (weights != 0))
    events = events[np.argsort(outcomes[events, 1], kind="stable")]
    times, starts, tied = np.unique(outcomes[events, 1], return_index=True, return_counts=True)
    owner = np.repeat(np.arange(len(times)), tied)
    # The part of the tied events that has left the risk set, at each of them in turn.
    gone = ((np.arange(len(events)) - starts[owner]) / tied[owner])[:, None]
    masses = (np.add.reduceat(weights[events], starts) / tied)[owner, None]

    def places(outcomes: Floats) -> tuple[Integers, Flags]:
        """How many event times each row is at risk at, and whether it has an event at the last of them."""
        passed = times.searchsorted(outcomes[:, 1], "right")
        return passed, (outcomes[:, 0] > 0) & (np.append(np.nan, times)[passed] == outcomes[:, 1])

    own, with_ones = places(outcomes), np.column_stack([np.ones(len(x)), x])

    def at(beta: Floats) -> Point:
        risks = weights * np.exp(eta := x @ beta)
        moments = with_ones * risks[:, None]
        leaving = np.column_stack([np.bincount(own[0], column, len(times) + 1) for column in moments.T])
        at_risk = leaving[:0:-1].cumsum(axis=0)[::-1]
        sums = at_risk[owner] - gone * np.add.reduceat(moments[events], starts)[owner]
        means = sums / sums[:, :1]
        steps = masses * means / sums[:, :1]
        hazards, spared, centres = (
            np.vstack([np.zeros(len(means.T)), np.add.reduceat(part, starts)])
            for part in (steps, gone * steps, means / tied[owner, None])
        )
        hazards, centres[0] = hazards.cumsum(axis=0), centres[1]

        def exposure(passed: Integers, is_tied: Flags) -> Floats:
            """Each row's cumulative hazard, and the sum of that times the mean terms of those at risk."""
            return hazards[passed] - is_tied[:, None] * spared[passed]

        def scores(x: Floats, outcomes: Floats) -> Floats:
            exposed = exposure(*(found := places(outcomes)))
            expected = np.exp(x @ beta)[:, None] * (x * exposed[:, :1] - exposed[:, 1:])
            return outcomes[:, :1] * (x - centres[found[0], 1:]) - expected

        return Point(
            float(weights[events] @ eta[events] - masses[:, 0] @ np.log(sums[:, 0])),
            weights[events] @ x[events] - masses[:, 0] @ means[:, 1:],
            (x.T * (risks * exposure(*own)[:, 0])) @ x - (masses * means[:, 1:]).T @ means[:, 1:],
            scores,
        )

    return at


MODELS: dict[str, Model] = {
    "linear": _glm(lambda eta: eta**2 / 2, lambda eta: eta, np.ones_like),
    "logistic": _glm(lambda eta: np.logaddexp(0, eta), expit, lambda mean: mean * (1 - mean)),
    "poisson": _glm(np.exp, np.exp, lambda mean: mean),
    "cox": cox,
}


def fit_outcome(model: str, x: Floats, outcomes: Floats, weights: Floats) -> tuple[Floats, Scores]:
    """The coefficients, NaN where there is none, and each row's influence on them. The first term is 1."""
    weights, is_cox = weights / weights.sum(), model == "cox"
    basis = orthonormal_basis(x * np.sqrt(np.abs(weights))[:, None])
    # Without the constant, the other coordinates are centred.
    transform = basis.transform[:, is_cox:]
    found = None
    if transform.size and (model == "linear" or outcomes[weights > 0, 0].any()):
        start = np.zeros(transform.shape[1])
        start[0] = np.log(np.abs(weights) @ outcomes[:, 0]) / transform[0, 0] if model == "poisson" else 0
        found = _maximum(MODELS[model](x @ transform, outcomes, weights), start)
    if found is None:
        return np.full(x.shape[1], np.nan), lambda x, outcomes: np.zeros_like(x)
    coordinates, point = found
    values, vectors = np.linalg.eigh(point.information)
    known, moves = values > LEAST_INFORMATION, transform @ vectors
    runs_off = np.linalg.norm(moves[:, ~known], axis=1) > 1e-3 * np.linalg.norm(moves, axis=1)
    turn = (vectors[:, known] / values[known]) @ moves[:, known].T
    beta = np.where(basis.kept & ~runs_off, transform @ coordinates, np.nan)
    return beta, lambda x, outcomes: point.scores(x @ transform, outcomes) @ turn


def _maximum(likelihood: Callable[[Floats], Point], beta: Floats) -> tuple[Floats, Point] | None:
    """By Newton's method. None where weights below 0 leave no maximum."""
    with np.errstate(all="ignore"):
        point = likelihood(beta)
        for _ in range(MOST_STEPS):
            if (
                not np.isfinite(point.value + point.information.sum())
                or np.linalg.eigvalsh(point.information)[0] < -1e-9
            ):
                return None
            step = np.linalg.lstsq(point.information, point.slope, rcond=1e-13)[0]
            if (
                point.slope @ step <= 1e-13 * max(abs(point.value), 1e-300)
                or np.abs(point.information).max() < 1e-13
            ):
                return beta + step, point
            for _ in range(20):
                if (further := likelihood(beta + step)).value >= point.value - 1e-12 * abs(point.value):
                    break
                step /= 2
            else:
                return None
            beta, point = beta + step, further
    return None
