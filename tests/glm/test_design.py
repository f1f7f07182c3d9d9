import numpy as np
import pytest
from scipy import optimize

from fewlabels.glm.design import assess, best_fill, relaxed_design
from fewlabels.glm.scores import information

RANDOM = np.random.default_rng(0)
ROWS, COSTS, GIVEN = RANDOM.standard_t(3, size=(25, 3)), RANDOM.uniform(1, 3, 25), np.eye(3) / 10
TARGETS = [np.eye(3), np.array([[1.0, -2.0, 0.0]]), None]


def plain_loss(weights, target):
    total = GIVEN + (ROWS.T * weights) @ ROWS
    return (
        np.linalg.det(total) ** (-1 / 3)
        if target is None
        else np.trace(target @ np.linalg.solve(total, target.T))
    )


@pytest.mark.parametrize("target", TARGETS)
def test_gains_are_the_slopes_of_the_log_loss(target):
    weights = np.full(25, 0.3)
    slopes = optimize.approx_fprime(weights, lambda w: np.log(plain_loss(w, target)))
    now = assess(GIVEN + information(ROWS, weights), target)
    assert now.loss == pytest.approx(plain_loss(weights, target))
    np.testing.assert_allclose(now.gains(ROWS), -slopes, atol=1e-6)


@pytest.mark.parametrize("target", TARGETS)
def test_the_relaxed_optimum_and_its_bound_enclose_what_a_general_solver_finds(target):
    budget = optimize.LinearConstraint(COSTS, 12, 12)
    options = {"method": "SLSQP", "bounds": [(0, 1)] * 25, "constraints": budget, "tol": 1e-13}
    best = optimize.minimize(plain_loss, np.full(25, 0.2), args=(target,), **options).fun
    weights = relaxed_design(ROWS, COSTS, 12, GIVEN, target)
    assert COSTS @ weights == pytest.approx(12)
    assert plain_loss(weights, target) == pytest.approx(best, rel=1e-3)
    for tried, lowest in ((weights, 0.998), (np.full(25, 0.1), 0)):
        now = assess(GIVEN + information(ROWS, tried), target)
        gains = now.gains(ROWS)
        assert lowest * best < now.bound(GIVEN, gains @ best_fill(gains, COSTS, 12)) <= best * (1 + 1e-9)
