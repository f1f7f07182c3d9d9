import json

import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize

from fewlabels.glm.families import FAMILIES
from fewlabels.glm.family import FitError
from fewlabels.glm.fitting import fit_glm
from fewlabels.glm.likelihood import is_separated
from fewlabels.stats.basis import orthonormal_basis
from tests.shared_data import shared_file

ORACLES = {"linear": sm.families.Gaussian, "logistic": sm.families.Binomial, "poisson": sm.families.Poisson}


def synthetic(family, rows=300, terms=5, seed=0):
    rng = np.random.default_rng(seed)
    x = np.column_stack([np.ones(rows), rng.normal(size=(rows, terms - 1))])
    mean = FAMILIES[family].mean(x @ np.linspace(0.5, -0.5, terms))
    if family == "linear":
        return x, mean + rng.normal(size=rows)
    return x, (rng.binomial(1, mean) if family == "logistic" else rng.poisson(mean)).astype(float)


@pytest.mark.parametrize("family", ORACLES)
def test_matches_statsmodels_with_weights_and_offset(family):
    x, y = synthetic(family)
    weights, offset = np.random.default_rng(1).uniform(0.2, 2, (2, len(y)))
    fit = fit_glm(x, y, family, offset=offset, weights=weights)
    oracle = sm.GLM(y, x, ORACLES[family](), offset=offset, var_weights=weights).fit(tol=1e-14, scale=1.0)
    assert fit.coefficients == pytest.approx(oracle.params, rel=1e-9)
    assert fit.root @ fit.root.T == pytest.approx(oracle.cov_params(), rel=1e-6)
    assert fit.leverage.sum() == pytest.approx(5)
    assert not fit.separated and not fit.bias_reduced


@pytest.mark.parametrize(
    ("name", "degree", "digits"), [("Longley", 1, 9), ("Norris", 1, 9), ("Pontius", 2, 9), ("Filip", 10, 6)]
)
def test_nist_certified_values(name, degree, digits):
    certified = json.loads(shared_file("nist/certified.json").read_text())[name]
    data = np.loadtxt(shared_file(f"nist/{name}.csv"), delimiter=",", skiprows=1)
    x = np.column_stack([np.ones(len(data)), *(data[:, 1:] ** power for power in range(1, degree + 1))])
    fit = fit_glm(x, data[:, 0], "linear")
    errors = np.linalg.norm(fit.root, axis=1) * np.linalg.norm(fit.residuals) / np.sqrt(len(x) - fit.rank)
    np.testing.assert_allclose(fit.coefficients, np.array(certified["coefficients"], float), 10.0**-digits)
    np.testing.assert_allclose(errors, np.array(certified["standard_errors"], float), 10.0**-digits)


@pytest.mark.parametrize("family", ORACLES)
def test_dependent_and_empty_columns_are_left_out(family):
    x, y = synthetic(family)
    dummy = (x[:, 1] > 0).astype(float)
    wide = np.column_stack([x[:, 0], dummy, 1 - dummy, np.zeros(len(y)), x[:, 2]])
    fit = fit_glm(wide, y, family)
    assert fit.estimable.tolist() == [True, True, False, False, True]
    assert fit.coefficients[fit.estimable] == pytest.approx(
        fit_glm(wide[:, [0, 1, 4]], y, family).coefficients
    )
    assert pytest.approx(np.array([[-1, 1, 1, 0, 0], [0, 0, 0, 1, 0]])) == fit.null_space.T


def test_a_small_difference_of_large_columns_is_dependent():
    rng = np.random.default_rng(0)
    start, duration = 1.7e9 + rng.uniform(0, 1e6, 50), rng.uniform(0, 10, 50)
    basis = orthonormal_basis(np.column_stack([np.ones(50), start, start + duration, duration]))
    assert basis.kept.tolist() == [True, True, True, False]


@pytest.mark.parametrize("family", ORACLES)
def test_units_do_not_matter(family):
    x, y = synthetic(family)
    units = np.array([1, 1e200, 1e-200, 1e9, 1e-9])
    assert fit_glm(x * units, y, family).coefficients * units == pytest.approx(
        fit_glm(x, y, family).coefficients
    )


@pytest.mark.parametrize(
    ("family", "covariate", "y"),
    [
        ("logistic", [0, 0, 2, 1], [1, 1, 0, 0]),
        ("logistic", [0, 1, 1, 2], [0, 0, 1, 1]),
        ("logistic", [0, 1, 2, 3], [1, 1, 1, 1]),
        ("logistic", [0, 1, 2], [0, 0.5, 1]),
        ("poisson", [0, 0, 1, 1], [3, 5, 0, 0]),
        ("poisson", [0, 1, 2, 3], [0, 0, 0, 0]),
    ],
)
def test_separation_gives_firths_estimate(family, covariate, y):
    x, y, model = np.column_stack([np.ones(len(y)), covariate]), np.array(y, float), FAMILIES[family]

    def loss(beta):
        eta = x @ beta
        penalty = np.linalg.slogdet(x.T @ (x * model.variance(eta)[:, None]))[1] / 2
        return model.cumulant(eta).sum() - y @ eta - penalty

    fit = fit_glm(x, y, family)
    assert fit.separated and fit.bias_reduced
    assert fit.coefficients == pytest.approx(minimize(loss, [0.0, 0.0], tol=1e-10).x, abs=1e-5)
    with pytest.raises(FitError, match="bias_reduction"):
        fit_glm(x, y, family, bias_reduction="never")


def test_firth_adds_a_half_to_each_cell_of_a_table():
    x = np.column_stack([np.ones(10), np.repeat([0, 1], 5)])
    fit = fit_glm(x, np.array([1, 0, 0, 0, 0, 1, 1, 1, 0, 0.0]), "logistic", bias_reduction="always")
    assert fit.bias_reduced and not fit.separated
    assert fit.coefficients == pytest.approx([np.log(1.5 / 4.5), np.log(3.5 / 2.5 * 4.5 / 1.5)], rel=1e-7)


@pytest.mark.parametrize("counts", [[2.0, 7.0], [1.0, 9e15]])
def test_saturated_poisson_is_not_separated(counts):
    fit = fit_glm(np.array([[1.0, 0], [1, 1]]), np.array(counts), "poisson")
    assert not fit.separated
    assert np.exp(fit.eta) == pytest.approx(counts, rel=1e-5)


def test_huge_counts_among_zeros_do_not_derail_the_start():
    x = np.column_stack([np.ones(6), [0, 0.01, 0.02, 1, 5, 90]])
    y = np.array([6e4, 0, 1.5e6, 0, 0, 0])
    fit = fit_glm(x, y, "poisson")
    assert not fit.separated and x.T @ fit.residuals == pytest.approx(0, abs=1e-4)


@settings(max_examples=300, derandomize=True, deadline=None)
@given(st.sampled_from(["logistic", "poisson"]), st.integers(1, 25), st.integers(1, 6), st.integers(0, 10**6))
def test_any_small_pilot_fits_and_separation_agrees_with_the_exact_test(family, rows, terms, seed):
    rng = np.random.default_rng(seed)
    x = np.where(rng.random(terms) < 0.5, rng.random((rows, terms)) < 0.3, rng.standard_t(2, (rows, terms)))
    x[:, 0] = 1
    y = rng.binomial(1, rng.random(), rows) * (1.0 if family == "logistic" else rng.geometric(0.02, rows))
    fit = fit_glm(x, y, family)
    edges = 2.0 * y - 1 if family == "logistic" else -1.0 * (y == 0)
    assert fit.separated == is_separated(orthonormal_basis(x).columns, edges)
    if not fit.separated:
        assert x.T @ fit.residuals == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("x", [np.zeros((3, 2)), np.zeros((0, 2)), np.full((3, 2), np.inf)])
def test_nothing_to_fit_is_an_error(x):
    with pytest.raises(FitError):
        fit_glm(x, np.ones(len(x)), "linear")
