import pickle

import numpy as np
import pytest

from fewlabels.errors import PoolError
from fewlabels.glm.families import FAMILIES
from fewlabels.regression.estimation import estimate
from fewlabels.sampling.request import DrawRequest
from tests.regression.labs import (
    ORACLES,
    after,
    figures,
    lab_of,
    measured,
    oracle,
    synthetic_lab,
    warnings_of,
)


def fit_all(columns, responses, family="linear", variance="model", **options):
    lab = lab_of(columns, responses, family, **options)
    return estimate(lab.pool, measured(lab, range(len(responses))), variance=variance)


@pytest.mark.parametrize("family", ORACLES)
def test_matches_statsmodels(family):
    lab = synthetic_lab(family, **({"exposure": "hours"} if family == "poisson" else {}))
    history = after(lab, ("pilot", 100), ("sample", 100))
    fit = pickle.loads(pickle.dumps(estimate(lab.pool, history, level=0.9)))
    expected = oracle(lab, history.measured_positions)
    low, high = expected.conf_int(0.1).T
    wanted = {"estimate": expected.params, "std_error": expected.bse, "ci_low": low, "ci_high": high}
    for name, values in (wanted | {"p_value": expected.pvalues}).items():
        assert figures(fit.coefficients, name) == pytest.approx(values, rel=1e-6)
    assert np.array(fit.covariance) == pytest.approx(expected.cov_params(), rel=1e-6)
    assert fit.dispersion == pytest.approx(expected.scale)
    assert fit.rows.fitted == pytest.approx(expected.fittedvalues)
    assert fit.rows.residuals == pytest.approx(expected.get_influence().resid_studentized, rel=1e-5)
    ratios = np.full(5, np.nan) if family == "linear" else np.exp(high)
    assert figures(fit.coefficients, "ratio_high") == pytest.approx(ratios, nan_ok=True)


def test_robust_is_hc3():
    lab = synthetic_lab("linear")
    fit = estimate(lab.pool, measured(lab, range(60)), variance="robust")
    assert figures(fit.coefficients, "std_error") == pytest.approx(oracle(lab, np.arange(60)).HC3_se)


@pytest.mark.parametrize("family", ORACLES)
def test_an_osumc_batch_has_the_papers_estimators_and_variance(family):
    lab = synthetic_lab(family, rows=600, bias_reduction="always")
    history = after(lab, ("pilot", 100), ("osumc", 300))
    batch = history.batches[-1]
    assert batch.draws.max() > 1
    positions, pi = np.repeat(batch.positions, batch.draws), np.repeat(batch.probabilities, batch.draws)
    expected, x = oracle(lab, positions), lab.pool.encode(lab.source.take(positions)).x
    v, n, r, m = FAMILIES[family].variance(x @ expected.params), 600, 300, 1.7
    gamma, omega = m / r * (x.T * v) @ x, n * m**2 / r * (x.T * pi * v) @ x
    inverse = np.linalg.inv(gamma)

    fit = estimate(lab.pool, history, batch=batch.id)
    assert figures(fit.coefficients, "estimate") == pytest.approx(expected.params)
    covariance = expected.scale * (m / r * inverse + inverse @ omega @ inverse / n)
    assert np.array(fit.covariance) == pytest.approx(covariance, rel=1e-6)
    assert fit.rows_measured == len(batch.positions)
    weighted = estimate(lab.pool, history, batch=batch.id, estimator="weighted")
    assert figures(weighted.coefficients, "estimate") == pytest.approx(
        oracle(lab, positions, var_weights=1 / pi).params
    )


def test_any_other_batch_is_fitted_alone():
    lab = synthetic_lab("linear")
    history = after(lab, ("pilot", 30), ("design", 40))
    fit = estimate(lab.pool, history, batch="2")
    assert figures(fit.coefficients, "std_error") == pytest.approx(
        oracle(lab, history.batches[1].positions).bse
    )


def test_dummies_that_sum_to_one_leave_one_term_out():
    dummy, y = np.arange(8.0) % 2, [1, 4, 2, 5, 1, 7, 3, 4]
    fit, without = fit_all({"on": dummy, "off": 1 - dummy}, y), fit_all({"on": dummy}, y)
    assert fit.coefficients[2].estimate is None and fit.covariance[2] == [None] * 3
    for name in ("estimate", "std_error", "p_value"):
        assert figures(fit.coefficients[:2], name) == pytest.approx(figures(without.coefficients, name))
    assert "combination of (Intercept) and on" in warnings_of(fit)["dependent_term"]


@pytest.mark.parametrize(
    ("missing", "code", "words"),
    [("q", "unmeasured_term", "group[q]"), ("p", "unmeasured_reference", "compared with 'r'")],
)
def test_an_unmeasured_level_is_named(missing, code, words):
    lab = synthetic_lab("linear")
    groups = np.array(lab.source.take(range(100))["group"])
    assert words in warnings_of(estimate(lab.pool, measured(lab, np.flatnonzero(groups != missing))))[code]


def test_separation_warns_or_is_refused():
    study = {"x": [0.0, 0, 2, 1]}, [1, 1, 0, 0], "logistic"
    fit = fit_all(*study)
    assert fit.bias_reduced and "separation" in warnings_of(fit)
    assert np.isfinite(figures(fit.coefficients, "ci_high")).all()
    with pytest.raises(PoolError, match="fit_failed"):
        fit_all(*study, bias_reduction="never")


def test_a_saturated_poisson_fit_is_given():
    fit = fit_all({"x": [0.0, 1]}, [2, 6], "poisson")
    assert fit.coefficients[1].ratio == pytest.approx(3) and not fit.warnings
    robust = fit_all({"x": [0.0, 1]}, [2, 6], "poisson", variance="robust")
    assert robust.coefficients[1].std_error == pytest.approx(np.sqrt(1 / 2 + 1 / 6))
    assert "lone_row" in warnings_of(robust)


@pytest.mark.parametrize("y", [[0, 0, 0, 0], [3, 3, 3, 3], [1, 3, 5, 7]])
def test_an_exact_fit_says_so(y):
    fit = fit_all({"x": [0.0, 1, 2, 3]}, y)
    assert "exact_fit" in warnings_of(fit)
    assert np.isfinite(figures(fit.coefficients, "p_value")).all()


def test_overflow_is_refused():
    with pytest.raises(PoolError, match="units"):
        fit_all({"x": [0.0, 1, 2, 3]}, [1e300, -1e300, 1e299, 0])


def test_only_overdispersed_counts_are_called_so():
    wide = synthetic_lab("poisson", noise=lambda random, mean, _: random.poisson(random.gamma(1, mean)))
    history = after(wide, ("pilot", 200))
    assert "robust errors" in warnings_of(estimate(wide.pool, history))["overdispersion"]
    assert not estimate(wide.pool, history, variance="robust").warnings
    labs = [synthetic_lab("poisson", rows=400, seed=seed) for seed in range(30)]
    assert sum(bool(estimate(lab.pool, after(lab, ("pilot", 200))).warnings) for lab in labs) <= 1


def test_a_pilot_balanced_on_a_column_outside_the_model_warns():
    random = np.random.default_rng(0)
    columns = {"x": random.normal(size=200), "batch_of_day": ["early"] * 30 + ["late"] * 170}
    lab = lab_of(columns, random.normal(size=200))
    history, _ = lab.measure(lab.start(), DrawRequest("pilot", size=40, stratify_by="batch_of_day"))
    assert "weighted estimator" in warnings_of(estimate(lab.pool, history))["stratified_pilot"]


@pytest.mark.parametrize(
    ("rows", "options", "code", "words"),
    [
        (0, {}, "too_few_measurements", "at least 6"),
        (5, {}, "too_few_measurements", "measure 1 more"),
        (30, {"estimator": "best"}, "invalid_request", "'best'"),
        (30, {"variance": "hc9"}, "invalid_request", "'hc9'"),
        (30, {"level": 95}, "invalid_request", "95"),
        (30, {"batch": "nope"}, "invalid_request", "'nope'"),
        (30, {"estimator": "weighted"}, "invalid_request", "drawn at random"),
    ],
)
def test_refusals_say_what_to_do(rows, options, code, words):
    lab = synthetic_lab("linear", rows=100)
    with pytest.raises(PoolError) as caught:
        estimate(lab.pool, measured(lab, range(rows)), **options)
    assert caught.value.code == code and words in caught.value.detail
