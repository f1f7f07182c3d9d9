import json

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from tests.lab import answer, ids_of, problem, synthetic_table
from tests.shared_data import shared_file

pytestmark = pytest.mark.usefixtures("trusted_model")


def column(fit, name):
    return [coefficient[name] for coefficient in fit["coefficients"]]


def codes(fit):
    return {warning["code"] for warning in fit["warnings"]}


def measured_study(lab, table, family, **fields):
    study = lab.study(lab.upload(table.to_csv(index=False)), family, response="y", **fields)
    answer(study.post("/imports"), 200)
    return study


@pytest.mark.parametrize("family", ["linear", "logistic", "poisson"])
def test_fit_predictions_and_contrasts_match_statsmodels(sqlite_lab, family):
    exposure = {"exposure": "z"} if family == "poisson" else {}
    study = sqlite_lab.synthetic_study(family, covariates=["x", {"log": "z"}, "solvent"], **exposure)
    measured = []
    for kind in ("pilot", "optimal"):
        batch = study.draw(kind, 80, seed=1)
        study.measure(batch)
        measured += ids_of(batch)
    table = synthetic_table()
    x = np.column_stack(
        [np.ones(len(table)), table.x, np.log(table.z), *(table.solvent == s for s in ("MeOH", "water"))]
    )
    rows = table.index.get_indexer(measured)
    y = table[family].to_numpy()[rows]
    models = {
        "linear": lambda: sm.OLS(y, x[rows]).fit(),
        "logistic": lambda: sm.GLM(y, x[rows], sm.families.Binomial()).fit(tol=1e-13),
        "poisson": lambda: sm.GLM(y, x[rows], sm.families.Poisson(), exposure=table.z.to_numpy()[rows]).fit(
            tol=1e-13
        ),
    }
    oracle, fit = models[family](), study.fit(level=0.9)
    for name, expected in (
        ("estimate", oracle.params),
        ("std_error", oracle.bse),
        ("ci_low", oracle.conf_int(0.1)[:, 0]),
        ("p_value", oracle.pvalues),
    ):
        assert column(fit, name) == pytest.approx(expected, rel=1e-6, abs=1e-12)
    assert np.allclose(fit["covariance"], oracle.cov_params(), rtol=1e-6, atol=1e-12)
    assert column(fit, "ratio") == (
        [None] * 5 if family == "linear" else pytest.approx(np.exp(oracle.params))
    )

    among_all = answer(study.post("/predictions", row_ids=list(table.index)), 200)["predictions"]
    expected = oracle.get_prediction(x, **{name: table.z.to_numpy() for name in exposure}).summary_frame()
    assert [one["mean"] for one in among_all] == pytest.approx(expected["mean"], rel=1e-6)
    assert [one["ci_high"] for one in among_all] == pytest.approx(expected["mean_ci_upper"], rel=1e-6)
    (alone,) = answer(study.post("/predictions", rows=[table.iloc[7, :3].to_dict()]), 200)["predictions"]
    assert alone == pytest.approx(among_all[7] | {"row_id": None})

    difference = {"solvent[water]": 1, "solvent[MeOH]": -1}
    named, listed = answer(study.post("/contrasts", contrasts=[difference, [0, 0, 0, -1, 1]]), 200)[
        "contrasts"
    ]
    assert named == listed
    assert named["std_error"] == pytest.approx(oracle.t_test([0, 0, 0, -1, 1]).sd.item(), rel=1e-6)
    residuals = study.get("/residuals", limit=1000)["items"]
    assert {one["row_id"]: one["fitted"] for one in residuals} == pytest.approx(
        expected["mean"].set_axis(table.index)[measured].to_dict()
    )


@pytest.mark.parametrize(
    ("name", "degree", "digits"), [("Longley", 0, 9), ("Norris", 1, 9), ("Pontius", 2, 9), ("Filip", 10, 6)]
)
def test_nist_certified_values(sqlite_lab, name, degree, digits):
    certified = json.loads(shared_file("nist/certified.json").read_text())[name]
    powers = [{"power": "x", "degree": power} for power in range(1, degree + 1)]
    study = sqlite_lab.study(
        sqlite_lab.upload(shared_file(f"nist/{name}.csv").read_bytes()),
        response="y",
        covariates=powers or None,
    )
    answer(study.post("/imports"), 200)
    for ours, theirs in (("estimate", "coefficients"), ("std_error", "standard_errors")):
        assert column(study.fit(), ours) == pytest.approx(
            np.array(certified[theirs], float), rel=10.0**-digits, abs=0
        )


def test_dummies_that_sum_to_one_lose_one_term_by_name(sqlite_lab):
    table = pd.DataFrame({"a": [1, 0] * 4, "b": [0, 1] * 4, "y": [1.0, 3, 2, 5, 1.5, 4, 1, 3.5]})
    fit = measured_study(sqlite_lab, table, "linear").fit()
    without = measured_study(sqlite_lab, table[["a", "y"]], "linear").fit()
    assert column(fit, "std_error") == [*map(pytest.approx, column(without, "std_error")), None]
    assert fit["covariance"][2] == [None] * 3
    assert "dependent_term" in codes(fit)


def test_separation_is_named_and_never_claimed_of_positive_counts(sqlite_lab):
    separated = measured_study(
        sqlite_lab, pd.DataFrame({"x": [0, 0, 2, 1], "y": [1, 1, 0, 0]}), "logistic"
    ).fit()
    assert "separation" in codes(separated) and separated["bias_reduced"]
    assert max(map(abs, column(separated, "estimate"))) < 5
    saturated = measured_study(sqlite_lab, pd.DataFrame({"x": [1, 2], "y": [3, 6]}), "poisson").fit()
    assert "separation" not in codes(saturated)
    assert column(saturated, "estimate") == pytest.approx(np.log([1.5, 2]))


def test_too_few_measurements_says_how_many(sqlite_lab):
    study = sqlite_lab.synthetic_study()
    study.measure(["r1", "r2"])
    assert (
        "4 more" in problem(sqlite_lab.http.get(f"{study.path}/fit"), 409, "too_few_measurements")["detail"]
    )


def test_one_osumc_batch_has_the_papers_estimator_and_variance(lab):
    study = lab.synthetic_study(covariates=["x", "z"], standardize=False)
    batch = study.draw("optimal", 150, method="osumc", seed=3)
    study.measure(batch)
    table = synthetic_table()
    pool = np.column_stack([np.ones(len(table)), table.x, table.z])
    scores = np.linalg.norm(pool @ np.linalg.inv(pool.T @ pool), axis=1)
    rows = table.index.get_indexer(ids_of(batch))
    assert [item["probability"] for item in batch["items"]] == pytest.approx(
        scores[rows] / scores.sum(), rel=1e-4
    )

    rows = np.repeat(rows, [item["draws"] for item in batch["items"]])
    x, y, pi = pool[rows], table.linear.to_numpy()[rows], scores[rows] / scores.sum()
    fit, inverse = study.fit(batch=batch["id"]), np.linalg.inv(x.T @ x)
    oracle = sm.OLS(y, x).fit()
    assert column(fit, "estimate") == pytest.approx(oracle.params)
    expected = oracle.scale * (inverse + 150 * inverse @ (x.T * pi) @ x @ inverse)
    assert np.allclose(fit["covariance"], expected, rtol=1e-4, atol=0)
    weighted = study.fit(batch=batch["id"], estimator="weighted")
    assert column(weighted, "estimate") == pytest.approx(sm.WLS(y, x, 1 / pi).fit().params, rel=1e-4)
    problem(lab.http.get(f"{study.path}/fit?batch=ba_none"), 404, "not_found")


def test_new_covariates_are_checked(sqlite_lab):
    study = sqlite_lab.synthetic_study()
    study.measure(study.draw())
    refused = problem(
        study.post("/predictions", rows=[{"x": "hot", "solvent": "DMF", "q": 1}]), 422, "invalid_request"
    )
    assert [fault["column"] for fault in refused["errors"]] == ["x", "q", "z"]
    (unknown,) = answer(study.post("/predictions", rows=[{"x": 1, "z": 1, "solvent": "oil"}]), 200)[
        "predictions"
    ]
    assert unknown["mean"] is None and "oil" in unknown["reason"]


def test_the_forecast_comes_true(sqlite_lab):
    study = sqlite_lab.synthetic_study(rows=5000)
    study.measure(study.draw(size=300, seed=1))
    (step,) = study.get("/forecast", more=600, method="design")["steps"]
    study.measure(study.draw("optimal", 600, method="design"))
    assert column(study.fit(), "std_error") == pytest.approx(step["std_errors"], rel=0.15)
