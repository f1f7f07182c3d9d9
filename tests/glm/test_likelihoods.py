"""The families that are not of the form yη − b(η), against statsmodels and finite differences."""

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats
from scipy.optimize import approx_fprime

from fewlabels.glm.diagnostics.dispersion import spread_of
from fewlabels.glm.families.gamma import Gamma
from fewlabels.glm.families.logistic import Binomial
from fewlabels.glm.families.multinomial import Multinomial
from fewlabels.glm.families.negative_binomial import NegativeBinomial
from fewlabels.glm.fitting import fit_glm, likelihood_of
from fewlabels.glm.predictive import CountSpread

ETA = np.linspace(-3, 3, 13)
THREE = Multinomial(("a", "b", "c"))


def terms(rows=300, seed=0):
    random = np.random.default_rng(seed)
    x = np.column_stack([np.ones(rows), random.normal(size=(rows, 2))])
    return random, x, x @ [0.5, 0.7, -0.4]


def classes(random, x):
    chances = THREE.mean(x @ np.array([[0.3, 1, 0], [-0.5, -0.5, 0.8]]).T)
    return random.multinomial(1, chances).astype(float)


def covariance(root):
    return root @ root.T


def sandwich(fit):
    return covariance(fit.root @ (fit.influence * fit.weights[:, None]).T)


def slope(function, at=ETA):
    return pytest.approx((function(at + 1e-5) - function(at - 1e-5)) / 2e-5, rel=1e-6, abs=1e-7)


@pytest.mark.parametrize("family", [Gamma(), NegativeBinomial(1.7), Binomial(7.0)], ids=lambda one: one.name)
def test_derivatives_match_finite_differences(family):
    y = np.full(13, 3.0)
    assert family.score(y, ETA) == slope(lambda eta: family.log_likelihood(y, eta))
    assert -family.curvature(y, ETA) == slope(lambda eta: family.score(y, eta))
    assert family.mean_slope(ETA) == slope(family.mean)
    assert family.information_slope(ETA) == slope(lambda eta: np.log(family.information(eta)))
    assert family.information(ETA) == pytest.approx(family.curvature(family.expected(ETA), ETA))


@pytest.mark.parametrize("s", [-2.0, 0.5, 4.7])
def test_derivatives_by_the_negative_binomial_shape(s):
    y, at = np.arange(13.0) % 5, NegativeBinomial().at_shape
    first, cross, second = at(s).shape_derivatives(y, ETA)
    assert first == slope(lambda s: stats.nbinom.logpmf(y, np.exp(s), 1 / (1 + np.exp(ETA - s))), s)
    assert -cross == slope(lambda s: at(s).score(y, ETA), s)
    assert -second == slope(lambda s: at(s).shape_derivatives(y, ETA)[0], s)


def test_derivatives_of_the_multinomial_and_of_its_penalty():
    random, x, _ = terms(40)
    likelihood = likelihood_of(x, classes(random, x), THREE, np.zeros(40), random.uniform(1, 2, 40))
    gamma = random.normal(size=6)

    def score(at):
        return (THREE.score(likelihood.y, likelihood.eta(at)).T * likelihood.weights @ x).ravel()

    triangle = likelihood.information_root(likelihood.eta(gamma))
    assert score(gamma) == pytest.approx(
        approx_fprime(gamma, lambda at: likelihood.value(likelihood.eta(at))), abs=1e-4
    )
    assert triangle.T @ triangle == pytest.approx(-approx_fprime(gamma, score), abs=1e-4)
    assert likelihood.penalised(gamma)[1] == pytest.approx(
        approx_fprime(gamma, lambda at: likelihood.penalised(at)[0]), abs=1e-4
    )


def test_gamma_matches_statsmodels():
    random, x, eta = terms()
    y, weights = random.gamma(2, np.exp(eta) / 2), random.uniform(0.5, 2, 300)
    model = sm.GLM(y, x, sm.families.Gamma(sm.families.links.Log()), var_weights=weights)
    fit, oracle = fit_glm(x, y, Gamma(), weights=weights), model.fit(tol=1e-14, scale=1.0)
    assert fit.coefficients == pytest.approx(oracle.params, rel=1e-7)
    assert covariance(fit.model_root) == pytest.approx(oracle.cov_params(), rel=1e-7)
    assert sandwich(fit) == pytest.approx(model.fit(tol=1e-14, cov_type="HC0").cov_params(), rel=1e-6)


def test_negative_binomial_matches_statsmodels():
    random, x, eta = terms()
    offset = np.log(random.uniform(1, 3, 300))
    y = random.poisson(random.gamma(1.5, np.exp(eta + offset) / 1.5))
    fit, model = fit_glm(x, y, NegativeBinomial(), offset=offset), sm.NegativeBinomial(y, x, offset=offset)
    oracle = model.fit(model.fit(disp=0).params, method="newton", tol=1e-13, disp=0)
    assert [*fit.coefficients, 1 / fit.family.shape] == pytest.approx(oracle.params, rel=1e-7)
    assert covariance(fit.model_root) == pytest.approx(oracle.cov_params()[:3, :3], rel=1e-6)
    robust = model.fit(oracle.params, method="newton", cov_type="HC0", disp=0)
    assert sandwich(fit) == pytest.approx(robust.cov_params()[:3, :3], rel=1e-5)


def test_counts_that_vary_less_than_poisson_counts_give_the_poisson_fit():
    random, x, eta = terms()
    y = random.binomial(5, 1 / (1 + np.exp(-eta)))
    fit, poisson = fit_glm(x, y, NegativeBinomial()), fit_glm(x, y, "poisson")
    assert fit.coefficients == pytest.approx(poisson.coefficients, rel=1e-5)
    assert covariance(fit.model_root) == pytest.approx(covariance(poisson.root), rel=1e-5)


def test_successes_of_trials_match_statsmodels():
    random, x, eta = terms()
    trials = random.integers(1, 20, 300).astype(float)
    y = random.binomial(trials.astype(int), 1 / (1 + np.exp(-eta)))
    fit = fit_glm(x, y, Binomial(trials))
    oracle = sm.GLM(np.column_stack([y, trials - y]), x, sm.families.Binomial()).fit(tol=1e-14)
    assert fit.coefficients == pytest.approx(oracle.params, rel=1e-8)
    assert covariance(fit.model_root) == pytest.approx(oracle.cov_params(), rel=1e-6)
    assert not spread_of(fit).overdispersed
    clumped = fit_glm(x, trials * (y > trials / 2), Binomial(trials))
    assert spread_of(clumped).overdispersed


def test_multinomial_matches_statsmodels():
    random, x, _ = terms()
    y = classes(random, x)
    fit, model = fit_glm(x, y, THREE), sm.MNLogit(y.argmax(axis=1), x)
    oracle = model.fit(tol=1e-13, disp=0)
    assert fit.coefficients == pytest.approx(oracle.params.T.ravel(), rel=1e-8)
    assert covariance(fit.model_root) == pytest.approx(oracle.cov_params(), rel=1e-6)
    assert sandwich(fit) == pytest.approx(model.fit(cov_type="HC0", disp=0).cov_params(), rel=1e-6)
    assert fit.leverage.sum() == pytest.approx(3)


@pytest.mark.parametrize("separated", [False, True])
def test_two_classes_are_a_logistic_model(separated):
    random, x, eta = terms(60)
    y = (eta + (0 if separated else random.logistic(size=60)) > 0).astype(float)
    fit, logistic = (
        fit_glm(x, np.column_stack([1 - y, y]), Multinomial(("a", "b"))),
        fit_glm(x, y, "logistic"),
    )
    assert fit.separated == logistic.separated == separated
    assert fit.coefficients == pytest.approx(logistic.coefficients, rel=1e-5)
    assert fit.leverage == pytest.approx(logistic.leverage, abs=1e-6)
    factor = random.uniform(size=60)
    assert covariance(fit.added_scores(factor)) == pytest.approx(
        covariance(logistic.added_scores(factor)), abs=1e-5
    )


def test_firth_adds_half_a_reading_to_each_class_seen_or_not():
    fit = fit_glm(np.ones((9, 1)), np.eye(3)[[0] * 6 + [2] * 3], THREE)
    assert fit.separated
    assert fit.coefficients == pytest.approx(np.log([0.5 / 6.5, 3.5 / 6.5]))


@pytest.mark.parametrize("seed", range(25))
def test_small_and_lopsided_pilots_always_give_a_finite_fit(seed):
    random, x, eta = terms(4 + seed, seed)
    x[:, 2] = x[:, 2] > 0.5
    trials = random.integers(1, 4, len(x))
    for family, y in [
        (THREE, classes(random, 4 * x)),
        (NegativeBinomial(), random.poisson(random.gamma(0.3, np.exp(3 * eta - seed % 5)))),
        (Gamma(), random.gamma(0.1, np.exp(3 * eta))),
        (Binomial(trials), random.binomial(trials, 1 / (1 + np.exp(-5 * eta)))),
    ]:
        fit = fit_glm(x, y, family)
        assert np.isfinite(fit.model_root).all() and np.isfinite(fit.influence).all()


def test_a_gamma_reading_falls_where_it_is_predicted():
    predicted = Gamma().predictive(np.zeros(1), np.zeros(1), 0.25, 1e9, CountSpread())
    ends = stats.gamma.ppf([0.025, 0.975], 4, scale=0.25)
    assert np.ravel(predicted.interval(0.95)) == pytest.approx(ends, rel=1e-5)
    assert predicted.tail(ends) == pytest.approx([0.025, 0.025], rel=1e-4)
