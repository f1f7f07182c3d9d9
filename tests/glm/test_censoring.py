"""Censored normal readings, against R's survreg and finite differences."""

import numpy as np
import pytest
from scipy import integrate, stats

from fewlabels.glm.families import FAMILIES
from fewlabels.glm.families.linear import CensoredLinear
from fewlabels.glm.family import FitError
from fewlabels.glm.fitting import fit_glm
from fewlabels.measures.readings import Censored
from fewlabels.pool.catalogue import CATALOGUE
from tests.survreg import survreg

LINEAR = FAMILIES["linear"]
ETA = np.linspace(-4, 6, 12)
# Exact, below, above and between.
Y = np.tile([[1.0, 1.0], [-np.inf, 0.5], [2, np.inf], [0, 1.5]], (3, 1))


def slope(function, at=ETA):
    return pytest.approx((function(at + 1e-5) - function(at - 1e-5)) / 2e-5, rel=1e-6, abs=1e-8)


def synthetic(rows=200, seed=0, limit=0.5):
    random = np.random.default_rng(seed)
    x = np.column_stack([np.ones(rows), random.normal(size=rows), random.uniform(size=rows) < 0.3])
    y = random.normal(x @ [0.5, 1, -0.5])
    return x, np.column_stack([np.where(y < limit, -np.inf, y), np.maximum(y, limit)])


def assert_matches_survreg(x, y, weights=None):
    fit, oracle = fit_glm(x, y, LINEAR, weights=weights), survreg(x, y, weights)
    assert fit.coefficients == pytest.approx(oracle["coefficients"], rel=1e-7)
    assert fit.family.sigma == pytest.approx(oracle["scale"][0], rel=1e-7)
    assert fit.family.sigma * np.linalg.norm(fit.model_root, axis=1) == pytest.approx(
        oracle["errors"], rel=1e-7
    )
    robust = np.linalg.norm(fit.root @ fit.influence.T * fit.weights, axis=1)
    assert robust == pytest.approx(oracle["robust_errors"], rel=1e-6)


def test_derivatives_match_finite_differences():
    family, s = CensoredLinear(1.3, low=0.5, high=2), np.log(1.3)
    assert family.score(Y, ETA) == slope(lambda eta: family.log_likelihood(Y, eta))
    assert -family.curvature(Y, ETA) == slope(lambda eta: family.score(Y, eta))
    assert family.information_slope(ETA) == slope(lambda eta: np.log(family.information(eta)))

    def whole(s):
        reading = stats.norm(ETA, np.exp(s))
        exact = Y[:, 0] == Y[:, 1]
        return np.log(np.where(exact, reading.pdf(Y[:, 0]), reading.cdf(Y[:, 1]) - reading.cdf(Y[:, 0])))

    first, cross, second = family.shape_derivatives(Y, ETA)
    assert first == slope(whole, s)
    assert -cross == slope(lambda s: family.at_shape(s).score(Y, ETA) / np.exp(2 * s), s)
    assert -second == slope(lambda s: family.at_shape(s).shape_derivatives(Y, ETA)[0], s)


@pytest.mark.parametrize("eta", [-3.0, 0.5, 1.2, 5.0])
def test_information_is_the_expected_squared_score(eta):
    family, reading = CensoredLinear(1.3, low=0.5, high=2), stats.norm(eta, 1.3)
    ends = family.score(Y[1:3], np.full(2, eta)) ** 2 @ [reading.cdf(0.5), reading.sf(2)]
    between = integrate.quad(lambda y: (y - eta) ** 2 * reading.pdf(y), 0.5, 2)[0]
    assert family.information(np.array([eta])) == pytest.approx((ends + between) / 1.3**2)


def test_weighted_readings_below_above_and_between_match_survreg():
    x, y = synthetic()
    y[y[:, 0] > 2] = 2, np.inf
    binned = np.isfinite(y).all(axis=1) & (np.arange(200) % 3 == 0)
    y[binned] = np.floor(y[binned]) + np.array([0, 1])
    assert_matches_survreg(x, y, np.random.default_rng(1).uniform(0.5, 3, 200))


@pytest.mark.parametrize(("scale", "shift"), [(1e-12, 0), (1e12, 0), (1, 1e6)])
def test_units_change_nothing(scale, shift):
    x, y = synthetic()
    fit, moved = fit_glm(x, y, LINEAR), fit_glm(x, scale * y + shift, LINEAR)
    assert (moved.coefficients - [shift, 0, 0]) / scale == pytest.approx(fit.coefficients, rel=1e-6)


def test_a_level_that_is_always_censored_has_a_finite_estimate():
    x, y = synthetic()
    y[x[:, 2] == 1] = -np.inf, 0.5
    fit = fit_glm(x, y, LINEAR)
    assert fit.separated and -6 < fit.coefficients[2] < -2


@pytest.mark.parametrize("seed", range(40))
def test_few_exact_readings_give_a_finite_fit_or_say_so(seed):
    x, y = synthetic(5 + seed, seed, limit=seed % 4)
    try:
        fit = fit_glm(x, y, LINEAR)
    except FitError as error:
        assert "readings are exact" in str(error) and np.isfinite(y[:, 0]).sum() <= 3
    else:
        assert np.isfinite(fit.model_root).all() and np.isfinite(fit.influence).all()


def test_replicates_give_the_limits_of_their_mean():
    rows = [
        [1.0, 2.0],
        [Censored(below=0.5), 0.7],
        [Censored(2, 1), 3.0],
        [Censored(above=1), Censored(below=0)],
    ]
    measure = CATALOGUE["linear"].measure
    readings = [measure.reading_of(response) for response in measure.responses(rows)]
    assert readings == [1.5, Censored(below=0.6), Censored(2.5, 2), None]


def test_one_diluted_sample_does_not_set_the_limit_that_draws_expect():
    y = np.array([*([value, value] for value in range(1, 12)), [-np.inf, 1000]])
    assert LINEAR.given(y).low == 2
