"""Logarithms and joint tests, against statsmodels."""

import numpy as np
import pytest
import statsmodels.formula.api as smf

from tests.lab import answer, problem
from tests.service.studies.refits import (
    ORACLES,
    assert_refits,
    change,
    codes,
    exported,
    figures,
    fitted_rows,
    untidy_study,
    untidy_table,
)

pytestmark = pytest.mark.usefixtures("trusted_model")

# In the order of patsy's terms.
COVARIATES = ["solvent", "x", {"interaction": ["x", "solvent"]}, "z"]
TERMS = "solvent + x + x:solvent + z"


def measured_study(lab, family="linear", rows=200, **fields):
    study = untidy_study(lab, family, **{"covariates": COVARIATES} | fields)
    study.measure(study.draw(size=rows // 2, seed=1))
    study.measure(study.draw("optimal", rows // 2, seed=2))
    return study


def close(expected):
    return pytest.approx(np.asarray(expected, dtype=float).ravel(), rel=1e-6)


@pytest.mark.parametrize(("transform", "base"), [("log", np.e), ("log10", 10.0)])
def test_a_logarithm_gives_ratios_and_predictions_as_measured(sqlite_lab, transform, base):
    study = measured_study(sqlite_lab)
    change(study, transform=transform)
    assert_refits(study, f"np.{transform}(value) ~ {TERMS}")
    rows, fit = fitted_rows(study), study.fit()
    oracle = smf.ols(f"np.{transform}(value) ~ {TERMS}", rows).fit()
    assert figures(fit, "ratio") == close(base**oracle.params)
    assert figures(fit, "ratio_high") == close(base ** oracle.conf_int()[1])
    contrast = answer(study.post("/contrasts", contrasts=[{"z": 2}]), 200)["contrasts"][0]
    assert [contrast["ratio"]] == close(base ** (2 * oracle.params["z"]))

    frame = oracle.get_prediction(untidy_table().loc[["r7"]]).summary_frame()
    [found] = answer(study.post("/predictions", row_ids=["r7"]), 200)["predictions"]
    ours = [found[name] for name in ("mean", "ci_low", "ci_high", "prediction_low", "prediction_high")]
    assert ours == close(base ** frame.drop(columns="mean_se"))
    assert [found["std_error"]] == close(base ** frame["mean"] * frame["mean_se"] * np.log(base))
    residual = study.get("/residuals")["items"][0]
    assert residual["value"] == rows["value"][residual["row_id"]]
    assert [residual["fitted"]] == close(base ** oracle.fittedvalues[residual["row_id"]])

    fresh = next(one for one in untidy_table().index if one not in rows.index)
    [flag] = study.record(fresh, 1000 * study.truth[fresh])["flags"]
    assert "1,000 times smaller" in flag["message"]
    assert [flag["expected"]] == close(base ** oracle.predict(untidy_table().loc[[fresh]]))


def test_the_scatter_of_replicates_is_taken_on_the_scale_of_the_logarithm(sqlite_lab):
    study = untidy_study(sqlite_lab, covariates=[], transform="log")
    readings = np.random.default_rng(0).lognormal(5, 0.2, (300, 4))
    lines = [{"row_id": f"r{row}", "value": value} for (row, _), value in np.ndenumerate(readings)]
    answer(study.send(*lines, mode="replicate"), 200)
    [found] = answer(study.post("/predictions", row_ids=["r0"]), 200)["predictions"]
    assert np.log(found["prediction_high"] / found["prediction_low"]) == pytest.approx(
        2 * 1.96 * 0.2, rel=0.06
    )


def test_a_zero_that_comes_after_the_logarithm_is_kept_and_named(sqlite_lab):
    study = measured_study(sqlite_lab, transform="log")
    batch = study.draw("optimal", 10, seed=3)
    zero, *others = [item["row_id"] for item in batch["items"]]
    study.measure(others)
    assert f"{zero} (0 has no logarithm)" in study.record(zero, 0)["notices"][0]
    worst = study.fit()["warnings"][0]
    assert (worst["code"], f"'{zero}'" in worst["message"]) == ("unfit_values", True)
    assert exported(study).loc[zero, ["value", "status"]].tolist() == [0, "unused"]
    change(study, covariates=["x", "z"])
    assert_refits(study, "np.log(value) ~ x + z")
    study.draw("optimal", 5)
    change(study, transform=None)
    assert (study.fit()["rows_measured"], "unfit_values" in codes(study.fit())) == (210, False)


@pytest.mark.parametrize("family", ORACLES)
def test_errors_and_joint_tests_are_those_of_statsmodels(sqlite_lab, family):
    study = measured_study(sqlite_lab, family)
    rows, fit = fitted_rows(study), study.fit()
    oracle = smf.glm(f"value ~ {TERMS}", rows, family=ORACLES[family]()).fit(
        tol=1e-13, use_t=family == "linear"
    )
    assert (fit["cluster"], fit["variance"]) == (None, "model")
    assert np.ravel(fit["covariance"]) == close(oracle.cov_params())
    assert figures(fit, "p_value") == close(oracle.pvalues)
    table = oracle.wald_test_terms(scalar=True).table.drop("Intercept")
    assert [(one["covariate"], one["df"]) for one in fit["term_tests"]] == list(
        table["df_constraint"].items()
    )
    assert [one["p_value"] for one in fit["term_tests"]] == close(table["pvalue"])
    assert all(
        step["std_errors"][1] < fit["coefficients"][1]["std_error"]
        for step in study.get("/forecast")["steps"]
    )


def test_too_few_clusters_never_pass_for_certainty(sqlite_lab):
    study, table = untidy_study(sqlite_lab, covariates=["solvent", "x"], cluster="solvent"), untidy_table()
    study.measure(table.query("solvent == 'water'").index[:20])
    assert (
        "2 clusters"
        in problem(sqlite_lab.http.get(f"{study.path}/fit"), 409, "too_few_measurements")["detail"]
    )
    study.measure(table.index[:90])
    clustered = study.fit()
    change(study, cluster=None)
    assert all(
        one["ci_high"] - one["estimate"] > 4 * one["std_error"] for one in clustered["coefficients"][:3]
    )
    assert figures(clustered, "std_error")[:3] == pytest.approx(
        figures(study.fit(), "std_error")[:3], rel=0.1
    )


def test_a_row_with_no_cluster_stays_in_the_fit_as_its_own(sqlite_lab):
    study = measured_study(sqlite_lab, cluster="purity")
    fit = study.fit()
    assert (fit["rows_measured"], "unknown_cluster" in codes(fit)) == (200, True)


def test_a_trial_is_the_fit_that_keeping_it_gives_and_stores_nothing(sqlite_lab):
    study = measured_study(sqlite_lab)
    before, fields = study.get(), {"covariates": ["x", "purity"], "transform": "log"}
    trial = answer(study.post("/trials", estimator="weighted", **fields), 200)
    assert (study.get(), trial["present"]) == (before, study.fit(estimator="weighted"))
    assert trial["comparison"]["p_value"] is None
    assert trial["comparison"]["rows"] == trial["rows_measured"] < 200
    kept, fit = change(study, **fields), study.fit(estimator="weighted")
    assert {name: trial[name] for name in fit} == fit | {"revision": before["revision"]}
    assert trial["notices"][:-1] == kept["notices"]
    assert "'r" in problem(study.post("/trials", family="poisson"), 422, "invalid_request")["detail"]


def test_a_trial_is_compared_by_an_f_test_and_by_rows_left_out(sqlite_lab):
    study = measured_study(sqlite_lab, rows=40, covariates=["solvent", "x", "z"])
    rows = fitted_rows(study)

    def error(forward, back):
        x, y = smf.ols("value ~ solvent + x + z", rows).exog, rows["value"].to_numpy()
        others = ~np.eye(len(y), dtype=bool)
        fits = np.array([np.linalg.lstsq(x[kept], forward(y[kept]))[0] for kept in others])
        return np.sqrt(np.mean((y - back((x * fits).sum(axis=1))) ** 2))

    small, large = (smf.ols(f"value ~ {terms}", rows).fit() for terms in ("solvent + x + z", TERMS))
    found = answer(study.post("/trials", covariates=COVARIATES), 200)["comparison"]
    assert (found["added_terms"], found["df"]) == (["x:solvent[MeOH]", "x:solvent[water]"], 2)
    assert [found["p_value"]] == close(large.compare_f_test(small)[1])
    logged = answer(study.post("/trials", transform="log"), 200)["comparison"]
    assert [logged["present_error"], logged["trial_error"]] == close(
        [error(np.positive, np.positive), error(np.log, np.exp)]
    )


def test_a_duplicate_column_is_not_credited_with_the_effect_of_its_twin(sqlite_lab):
    table = untidy_table().assign(twin=lambda rows: 2 * rows["x"])
    study = sqlite_lab.study(sqlite_lab.upload(table[["x", "twin"]]), truth=table["linear"], covariates=["x"])
    study.measure(table.index[:30])
    for covariates in (["twin", "x"], ["x", "twin"]):
        assert answer(study.post("/trials", covariates=covariates), 200)["comparison"]["p_value"] is None
