"""Tests of several terms at once, and two models of the same measurements side by side."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fewlabels.glm.variance import fitted_exactly
from fewlabels.pool.history import History
from fewlabels.pool.pool import Pool
from fewlabels.pool.terms import covariate_places
from fewlabels.regression.estimator import Evidence
from fewlabels.regression.result import Estimate, Solution
from fewlabels.regression.rows import rows_to_fit
from fewlabels.sampling.chances.weights import study_weights
from fewlabels.stats.arrays import Floats, Integers
from fewlabels.stats.joint_tests import joint_p_value

# A model that differs in one of these is no special case of the other, whatever its terms.
FREE_IN_A_NESTED_MODEL = {
    "covariates",
    "intercept",
    "standardize",
    "bias_reduction",
    "detection_limit",
    "reference_levels",
}


@dataclass(frozen=True)
class TermTest:
    covariate: str
    df: int
    p_value: float | None


class Candidate(NamedTuple):
    pool: Pool
    history: History
    estimate: Estimate


@dataclass(frozen=True)
class Comparison:
    added_terms: list[str]
    dropped_terms: list[str]
    df: int | None
    p_value: float | None
    rows: int
    present_error: float | None
    trial_error: float | None


def term_tests(pool: Pool, solution: Solution) -> list[TermTest]:
    return [
        TermTest(name, *_joint_test(pool, solution, places))
        for name, places in covariate_places(pool.model, pool.encoding.levels)
    ]


def compare(present: Candidate, trial: Candidate) -> Comparison:
    added, dropped = _own_terms(trial.pool, present.pool), _own_terms(present.pool, trial.pool)
    df, p_value = None, None
    if bool(added) != bool(dropped) and _differ_only_in_terms(present.pool, trial.pool):
        larger, places = (trial, added) if added else (present, dropped)
        if not _stands_in_for_others(larger.pool, larger.estimate.solution, places):
            df, p_value = _joint_test(larger.pool, larger.estimate.solution, places)
    return Comparison(
        [trial.pool.terms[at] for at in added],
        [present.pool.terms[at] for at in dropped],
        df,
        p_value,
        *_errors(present, trial),
    )


def _joint_test(pool: Pool, solution: Solution, places: Sequence[int]) -> tuple[int, float | None]:
    """Of those of the terms that can be estimated."""
    tested = _among_coefficients(pool, solution, places) & solution.estimable
    count, df, spread = int(tested.sum()), solution.df, 1.0
    if count == 1 and not solution.separated:
        return 1, solution.figures(np.eye(len(tested))[tested], 0.95)[0]["p_value"]
    if count and (solution.clustered or solution.influences):
        # Hotelling's T², as if the covariance came from so many rows.
        sums, limits = solution.to_terms[tested], []
        if solution.influences:
            limits.append(solution.influences.joint_df(sums))
        if solution.clustered:
            limits.append(float(np.median(solution.clustered.df(sums))))
        rows = min(*limits, 1e9)
        if (df := rows - count + 1) <= 0:
            return count, None
        spread = (rows / df) ** 0.5
    return count, joint_p_value(solution.beta[tested], spread * solution.root[tested], df)


def _among_coefficients(pool: Pool, solution: Solution, places: Sequence[int]) -> np.ndarray:
    """A family with several equations has each term once in each."""
    return np.isin(np.arange(len(solution.beta)) % len(pool.terms), places)


def _own_terms(pool: Pool, other: Pool) -> list[int]:
    shared = {frozenset(term.factors) for term in other.encoding.terms}
    return [at for at, term in enumerate(pool.encoding.terms) if frozenset(term.factors) not in shared]


def _differ_only_in_terms(one: Pool, other: Pool) -> bool:
    theirs = other.model.to_json()
    differing = {name for name, value in one.model.to_json().items() if value != theirs[name]}
    return differing <= FREE_IN_A_NESTED_MODEL


def _stands_in_for_others(pool: Pool, solution: Solution, places: Sequence[int]) -> bool:
    """Whether the terms took over the effect of a term that the smaller model has too."""
    own = _among_coefficients(pool, solution, places)
    return bool(solution.null_space[own][:, ~own[~solution.estimable]].any())


def _errors(present: Candidate, trial: Candidate) -> tuple[int, float | None, float | None]:
    """How many rows both models can predict from the others, and each one's root mean squared miss."""
    (positions, misses), (trial_positions, trial_misses) = _left_out_misses(present), _left_out_misses(trial)
    shared, first, second = np.intersect1d(positions, trial_positions, return_indices=True)
    if not len(shared):
        return 0, None, None
    errors = [
        float(np.hypot.reduce(found)) / len(shared) ** 0.5 for found in (misses[first], trial_misses[second])
    ]
    return len(shared), abs(errors[0]), abs(errors[1])


def _left_out_misses(candidate: Candidate) -> tuple[Integers, Floats]:
    """On the lab's scale, by β − influence/(1 − h): exact for least squares, else one Newton step."""
    pool, history, estimate = candidate
    rows = rows_to_fit(pool, history, study_weights(pool, history))
    fit = Evidence(pool, history, rows).plain_fit
    with np.errstate(all="ignore"):
        shifts = (fit.influence @ fit.root.T / (1 - fit.leverage[:, None])).reshape(
            len(rows.x), -1, rows.x.shape[1]
        )
        eta = fit.eta - np.einsum("ndp,np->nd", shifts, rows.x).reshape(fit.eta.shape)
        expected = pool.scale.back(fit.family.expected(eta))
        misses = pool.family.nearest(estimate.rows.responses, expected) - expected
        if misses.ndim > 1:  # The chance that one class lacks, the others have too much of.
            misses = np.sqrt(np.square(misses).sum(axis=1) / 2)
    usable = ~fitted_exactly(fit) & (np.abs(misses) < 1e150)
    return estimate.rows.positions[usable], misses[usable]
