import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from fewlabels.learning import learner
from fewlabels.service.datasets.datasets import register_dataset
from tests.lab import answer, problem

ROWS = 600
USABLE = ["x", "assay", "shelf", "day", "old"]


def untidy_table():
    random = np.random.default_rng(0)
    x, assay, days = random.normal(size=ROWS), random.normal(size=ROWS), random.integers(300, size=ROWS)
    shelf, gaps = random.choice(["top", "low", ""], ROWS), random.random(ROWS) < 0.1
    y = random.normal(x + assay + (shelf == "top") + days / 100, np.where(shelf == "", 1, 0.1))
    columns = {
        "x": x,
        "assay": np.where(gaps, np.nan, assay),
        "shelf": shelf,
        "day": pd.Timestamp("2024-01-01") + pd.to_timedelta(days, "D"),
        "old": np.where(np.arange(ROWS) < 5, y, np.nan),
        "remark": [f"flask {number} of the day" for number in range(ROWS)],
        "yield": np.nan,
    }
    index = pd.Index([f"r{number}" for number in range(ROWS)], name="id")
    return pd.DataFrame(columns, index=index), pd.Series(y, index=index)


def helped_study(lab, **fields):
    table, y = untidy_table()
    dataset = lab.upload(table, id_column="id", types="remark:text")
    return lab.study(dataset, "linear", y, response="yield", covariates=["x"], **fields)


def test_a_study_is_assisted_from_its_batches_to_its_dashboards(lab):
    study = helped_study(lab, estimator="assisted")
    assert (study.body["helpers"], study.body["pool_rows"]) == (USABLE, ROWS)
    study.measure(study.draw(size=100, seed=1))
    study.measure(study.draw("optimal", 60, method="assisted", seed=1))
    fit, weighted = study.fit(), study.fit(estimator="weighted")
    assert (fit["estimator"], fit["variance"], weighted["assistance"]) == ("assisted", "robust", None)
    assert fit["assistance"]["variance_ratio"] < 0.6
    slope, truth = fit["coefficients"][1], np.polyfit(untidy_table()[0]["x"], study.truth, 1)[0]
    assert abs(slope["estimate"] - truth) < 3 * slope["std_error"]

    (contrast,) = answer(study.post("/contrasts", contrasts=[{"x": 1}]), 200)["contrasts"]
    (prediction,) = answer(study.post("/predictions", rows=[{"x": 0}]), 200)["predictions"]
    assert contrast["std_error"] == pytest.approx(slope["std_error"])
    assert prediction["mean"] == pytest.approx(fit["coefficients"][0]["estimate"])
    target = 0.7 * study.fit(scope="pool")["coefficients"][1]["std_error"]
    helped, plain = (
        study.get("/forecast", estimator=name, scope="pool", target_se=target)["target"]["more_rows"]
        for name in ("assisted", "weighted")
    )
    assert 0 < helped < plain
    assert fit["assistance"]["message"] in lab.http.get(f"/studies/{study.id}").text


def test_a_revision_keeps_its_fit_and_a_batch_its_chances_whatever_the_model_becomes(sqlite_lab):
    study = helped_study(sqlite_lab, estimator="assisted")
    study.measure(study.draw(size=100, seed=1))
    study.measure(study.draw("optimal", 60, method="assisted", seed=1))
    first, weights = study.fit(), sqlite_lab.http.get(f"{study.path}/export").text
    answer(sqlite_lab.http.patch(study.path, json={"helpers": ["ASSAY"], "covariates": []}), 200)
    assert study.fit()["assistance"]["helpers"] == ["assay"]
    assert sqlite_lab.http.get(f"{study.path}/export").text == weights
    assert study.fit(revision=first["revision"], level=0.9)["covariance"] == first["covariance"]


def test_no_response_is_a_helper_by_default_from_when_it_became_one(sqlite_lab):
    study = helped_study(sqlite_lab, estimator="assisted")
    study.measure(study.draw(size=20, seed=1))
    revision = study.fit()["revision"]
    answer(study.post("/imports", column="old"), 200)
    answer(study.post("/responses", name="assay", family="linear"), 201)
    study.measure(study.draw(size=5, seed=1))
    assert study.get()["helpers"] == study.fit()["assistance"]["helpers"] == ["x", "shelf", "day"]
    assert study.fit(revision=revision, level=0.9)["assistance"]["helpers"] == USABLE


@pytest.mark.parametrize(
    ("helper", "cause"),
    [("remark", "free text"), ("asay", "Did you mean 'assay'"), ("yield", "is the response")],
)
def test_a_column_that_cannot_help_is_refused_by_name(sqlite_lab, helper, cause):
    response = sqlite_lab.http.patch(helped_study(sqlite_lab).path, json={"helpers": [helper]})
    assert cause in problem(response, 422, "invalid_request")["detail"]


def test_a_post_grows_no_tree(sqlite_lab, monkeypatch):
    grown, grow = [], learner.grow_trees
    monkeypatch.setattr(learner, "grow_trees", lambda *a, **k: grown.append(1) or grow(*a, **k))
    study = helped_study(sqlite_lab, estimator="assisted", target_se=0.01)
    for _ in range(2):
        study.measure(study.draw(size=60))
    assert not grown
    study.fit()
    assert grown


def test_the_server_starts_without_scikit_learn():
    script = "import sys, fewlabels.web.app; sys.exit('sklearn' in sys.modules)"
    subprocess.run([sys.executable, "-c", script], check=True)


def test_a_registered_file_that_is_gone_stops_only_the_assisted_fit(sqlite_lab, tmp_path):
    table, y = untidy_table()
    table[["x", "assay"]].reset_index().to_parquet(file := tmp_path / "pool.parquet")
    dataset = register_dataset(sqlite_lab.context, str(file), None, "id")
    study = sqlite_lab.study({"id": dataset.id}, "linear", y, covariates=["x"], estimator="assisted")
    study.measure(study.draw(size=60))
    file.unlink()
    problem(sqlite_lab.http.get(f"{study.path}/fit"), 409, "source_changed")
    assert study.fit(estimator="weighted")["rows_measured"] == 60
    assert study.id in sqlite_lab.http.get("/metrics").text


def test_a_model_with_nothing_to_learn_from_is_fitted_and_drawn_for(sqlite_lab):
    table, y = untidy_table()
    study = sqlite_lab.study(sqlite_lab.upload(table[["x"]]), "linear", y, covariates=[], helpers=[])
    study.measure(study.draw(size=60, seed=1))
    study.measure(study.draw("optimal", 20, method="assisted", seed=1))
    fit, weighted = (study.fit(estimator=name)["coefficients"][0] for name in ("assisted", "weighted"))
    assert fit["estimate"] == pytest.approx(weighted["estimate"], abs=0.2 * weighted["std_error"])
    assert fit["std_error"] == pytest.approx(weighted["std_error"], rel=0.05)
