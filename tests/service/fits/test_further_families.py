"""Gamma, negative binomial, k of n and multinomial studies, over HTTP."""

import io

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy.special import expit, softmax

from tests.api.test_metrics import scrape
from tests.lab import answer, ids_of, problem, synthetic_table

pytestmark = pytest.mark.usefixtures("trusted_model")

CLASSES = ["moss", "None", "2"]
MODELS = {
    "gamma": {"family": "gamma"},
    "negative_binomial": {"family": "negative_binomial", "exposure": "sown"},
    "trials": {"family": "logistic", "trials": "sown"},
    "multinomial": {"family": "multinomial", "classes": CLASSES},
}


def study_of(lab, kind, **changes):
    table, random = synthetic_table(400)[["x", "z"]], np.random.default_rng(1)
    table["sown"], eta = random.integers(1, 12, 400), 0.6 + 0.8 * table.x - 0.4 * table.z
    chances = softmax(np.column_stack([0 * eta, eta, -table.x / 2]), axis=1)
    truth = {
        "gamma": random.gamma(3, np.exp(eta)),
        "negative_binomial": random.poisson(random.gamma(2, table.sown * np.exp(eta))),
        "trials": random.binomial(table.sown, expit(eta)),
        "multinomial": np.take(CLASSES, random.multinomial(1, chances).argmax(axis=1)),
    }[kind]
    truth = dict(zip(table.index, truth.tolist(), strict=True))
    return lab.study(lab.upload(table), truth=truth, **{"covariates": ["x", "z"]} | MODELS[kind] | changes)


def measure(study, *draws):
    for kind, method in draws or [("pilot", "sample")]:
        batch = study.draw(kind, 60, method=method, seed=1)
        answer(study.send(*({"row_id": one, "value": study.truth[one]} for one in ids_of(batch))), 200)


def exported(study):
    content = study.lab.http.get(f"{study.path}/export").content
    return pd.read_csv(io.BytesIO(content), keep_default_na=False)


def oracle(kind, table):
    x = sm.add_constant(table[["x", "z"]].to_numpy())
    if kind == "gamma":
        return sm.GLM(table.value, x, sm.families.Gamma(sm.families.links.Log())).fit(tol=1e-13)
    if kind == "trials":
        outcomes = np.column_stack([table.value, table.sown - table.value])
        return sm.GLM(outcomes, x, sm.families.Binomial()).fit(tol=1e-13)
    if kind == "multinomial":
        return sm.MNLogit(table.value.map(CLASSES.index), x).fit(tol=1e-13, disp=0)
    model = sm.NegativeBinomial(table.value, x, exposure=table.sown)
    return model.fit(model.fit(disp=0).params, method="newton", tol=1e-13, disp=0)


@pytest.mark.parametrize("kind", MODELS)
def test_a_study_runs_from_pilot_to_fit(sqlite_lab, kind):
    study = study_of(sqlite_lab, kind, target_se={"x": 0.05})
    measure(study, ("pilot", "sample"), ("optimal", "sample"), ("optimal", "poisson"))
    fit, expected = study.fit(), oracle(kind, exported(study))
    found, count = pd.DataFrame(fit["coefficients"]), len(fit["coefficients"])
    assert list(found.estimate) == pytest.approx(np.ravel(expected.params.T)[:count], rel=1e-6)
    assert list(found.std_error) == pytest.approx(np.ravel(expected.bse.T)[:count], rel=1e-6)
    assert list(found.ratio) == pytest.approx(np.exp(found.estimate))
    assert ("class" in found) == (kind == "multinomial") and fit["model_check"]["p_value"] is not None
    assert fit["shape"] == (
        pytest.approx(1 / expected.params.iloc[-1]) if kind == "negative_binomial" else None
    )
    for estimator in ("weighted", "assisted"):
        other = pd.DataFrame(study.fit(estimator=estimator)["coefficients"])
        assert (abs(other.estimate - found.estimate) < 3 * found.std_error).all()
    assert len(study.get("/forecast")["steps"][0]["std_errors"]) == count
    assert study.get("/status")["next_step"]["action"] in ("draw_optimal", "stop")
    assert len(study.get("/residuals")["items"]) > 0
    [row] = answer(study.post("/predictions", row_ids=["r0"]), 200)["predictions"]
    assert row["ci_low"] < row["mean"] < row["ci_high"]
    designed = study.post("/batches", kind="optimal", method="design", size=5)
    assert "Use method sample" in designed.text if kind == "multinomial" else designed.status_code == 201
    for page in ("", "/precision", "/history", "/model", "/bench", "/bench/entries?row_id=r0"):
        assert sqlite_lab.http.get(f"/studies/{study.id}{page}").status_code == 200


@pytest.mark.parametrize(
    ("kind", "value", "words"),
    [
        ("gamma", 0, "above 0"),
        ("negative_binomial", 2.5, "a whole number"),
        ("trials", 12, "more than the row's"),
        ("trials", "yes", "not a number"),
        ("multinomial", "fern", "not one of the classes 'moss', 'None', '2'"),
    ],
)
def test_a_reading_that_the_family_cannot_have_is_refused(sqlite_lab, kind, value, words):
    assert (
        words
        in study_of(sqlite_lab, kind).send({"row_id": "r0", "value": value}).json()["errors"][0]["message"]
    )


@pytest.mark.parametrize(
    ("model", "words"),
    [
        ({"family": "multinomial"}, "needs its classes"),
        ({"family": "multinomial", "classes": ["a", " A"]}, "must differ"),
        ({"family": "linear", "classes": ["a", "b"]}, "Only a multinomial study"),
        ({"family": "gamma", "detection_limit": 1}, "Only a linear study"),
        ({"family": "logistic", "trials": "z"}, "'z' is not a whole number"),
        (
            {"family": "logistic", "trials": "x", "labels": {"negative": "a", "positive": "b"}},
            "has no labels",
        ),
    ],
)
def test_a_model_that_makes_no_sense_is_refused(sqlite_lab, model, words):
    dataset = sqlite_lab.upload(synthetic_table(30)[["x", "z"]])
    refused = sqlite_lab.http.post("/v1/studies", json={"dataset_id": dataset["id"], **model})
    assert refused.status_code == 422 and words in refused.text


def test_trials_cannot_be_changed_to_fewer_than_the_successes(sqlite_lab):
    table = pd.DataFrame({"id": ["a", "b"], "x": [1, 2], "sown": [10, 10], "pots": [2, 20]}).set_index("id")
    study = sqlite_lab.study(sqlite_lab.upload(table), "logistic", covariates=["x"], trials="sown")
    study.record("a", 7)
    refused = problem(sqlite_lab.http.patch(study.path, json={"trials": "pots"}), 422, "invalid_request")
    assert "7 successes are more than the row's 2 trials" in refused["detail"]


def test_a_chance_is_predicted_without_the_number_of_trials(sqlite_lab):
    study = study_of(sqlite_lab, "trials")
    measure(study)
    [row] = answer(study.post("/predictions", rows=[{"x": 0, "z": 0}]), 200)["predictions"]
    assert row["mean"] == pytest.approx(expit(study.fit()["coefficients"][0]["estimate"]))


def test_overdispersion_offers_the_negative_binomial(sqlite_lab):
    study = study_of(sqlite_lab, "negative_binomial", family="poisson")
    measure(study)
    assert "Change the family to negative_binomial" in study.fit()["warnings"][0]["message"]
    assert "/model?family=negative_binomial" in sqlite_lab.http.get(f"/studies/{study.id}").text
    changed = answer(sqlite_lab.http.patch(study.path, json={"family": "negative_binomial"}), 200)
    assert changed["exposure"] == "sown" and not study.fit()["warnings"]


def test_labels_are_stored_as_the_study_spells_them(lab):
    study = study_of(lab, "multinomial")
    answer(study.send({"row_id": "r0", "value": " MOSS"}, {"row_id": "r1", "value": 2}), 200)
    answer(study.send_file("id,value\nr2,None\nr3,2.0\nr4,\n"), 200)
    assert [one["value"] for one in study.get("/measurements")["items"]] == ["moss", "2", "None", "2"]
    study.record("r0", "2", mode="replicate")
    assert list(exported(study).value) == ["", "2", "None", "2"]
    assert "'r0'" in next(one for one in study.fit()["warnings"] if one["code"] == "disputed_rows")["message"]
    for format in ("csv", "xlsx"):
        again = study.send_file(lab.http.get(f"{study.path}/export", params={"format": format}).content)
        assert answer(again, 200)["unchanged"] == 3


def test_classes_can_be_reordered_and_added_to_but_not_lost(sqlite_lab):
    study = study_of(sqlite_lab, "multinomial")
    measure(study, ("pilot", "sample"), ("optimal", "sample"))
    before, weights = study.fit()["coefficients"], exported(study).weight
    assert [(one["class"], one["term"]) for one in before[2:4]] == [("None", "z"), ("2", "(Intercept)")]
    answer(sqlite_lab.http.patch(study.path, json={"classes": ["None", "moss", "2"]}), 200)
    assert study.fit()["coefficients"][1]["estimate"] == pytest.approx(-before[1]["estimate"])
    answer(sqlite_lab.http.patch(study.path, json={"classes": [*CLASSES, "fern"]}), 200)
    assert study.fit()["warnings"][0]["code"] == "unseen_class" and exported(study).weight.equals(weights)
    assert len(study.draw("optimal", 10, focus=["x"])["items"]) == 10
    refused = problem(
        sqlite_lab.http.patch(study.path, json={"classes": CLASSES[:2]}), 422, "invalid_request"
    )
    assert "'2' is not one of the classes" in refused["detail"]


def test_every_table_tells_the_classes_apart(sqlite_lab):
    study = study_of(sqlite_lab, "multinomial")
    measure(study)
    fit = study.fit()["coefficients"]
    for name, keys in (("coefficients", ["class"]), ("covariance", ["class", "other_term", "other_class"])):
        content = sqlite_lab.http.get(f"{study.path}/tables/{name}.csv").content
        assert not pd.read_csv(io.BytesIO(content), keep_default_na=False).duplicated(["term", *keys]).any()
    assert 'class="None"' in scrape(sqlite_lab)
    [found] = answer(study.post("/contrasts", contrasts=[{"None: x": 1, "2: x": -1}]), 200)["contrasts"]
    assert found["estimate"] == pytest.approx(fit[1]["estimate"] - fit[4]["estimate"])
    assert "such as 'None: x'" in study.post("/contrasts", contrasts=[{"x": 1}]).json()["detail"]
    [row] = answer(study.post("/predictions", rows=[{"x": -4, "z": 2}]), 200)["predictions"]
    assert row["class"] == "2" and [one["class"] for one in row["classes"]] == CLASSES
    assert sum(one["mean"] for one in row["classes"]) == pytest.approx(1)
