"""Readings that give limits in the place of a value, from their way in to the fit and the export."""

import io

import numpy as np
import openpyxl
import pandas as pd
import pytest

from tests.lab import answer, ids_of, problem
from tests.shared_data import shared_file
from tests.survreg import survreg

pytestmark = pytest.mark.usefixtures("trusted_model")


def said(found):
    return found["value"], found["below"], found["above"]


def standing(study):
    return {one["row_id"]: said(one) for one in study.get("/measurements")["items"]}


def with_limit(study, row_ids, limit=9.5):
    truth = study.truth
    lines = (
        {"row_id": one, **({"below": limit} if truth[one] < limit else {"value": truth[one]})}
        for one in row_ids
    )
    return answer(study.send(*lines), 200)


def exported(study):
    return study.lab.http.get(f"{study.path}/export").content


def test_limits_come_from_json_and_files_and_are_never_given_as_values(lab):
    study = lab.synthetic_study(detection_limit=0.2)
    sent = [{"below": 0.05}, {"above": 200}, {"above": 1, "below": 2}, {"value": "<0.5"}, {"value": "ND"}]
    answer(study.send(*({"row_id": f"r{at}", **one} for at, one in enumerate(sent))), 200)
    recorded = answer(study.send_file("id,value\nr5,> 200\nr6,<LOD\nr7,3.5\n"), 200)
    answer(study.send_file("id,qualifier,value\nr8,<,0.7\nr9,,0.7\n"), 200)
    assert list(standing(study).values()) == [
        (None, 0.05, None),
        (None, None, 200),
        (None, 2, 1),
        (None, 0.5, None),
        (None, 0.2, None),
        (None, None, 200),
        (None, 0.2, None),
        (3.5, None, None),
        (None, 0.7, None),
        (0.7, None, None),
    ]
    assert said(recorded["examples"][0]) == (None, None, 200)
    assert said(study.get("/history", row_id="r2")["items"][0]) == (None, 2, 1)
    assert said(study.get("/row", row_id="r0")["measurements"][0]) == (None, 0.05, None)
    assert said(study.get("/residuals")["items"][1]) == (None, None, 200)
    assert list(pd.read_csv(io.BytesIO(exported(study))).value[:3]) == ["<0.05", ">200", ">1 <2"]
    assert study.progress["measured"] == 10


@pytest.mark.parametrize(
    ("family", "sent", "code", "words"),
    [
        ("linear", {"value": "ND"}, "invalid_measurements", "detection limit"),
        ("linear", {"value": 1, "below": 2}, "invalid_request", "not both"),
        ("linear", {"above": 2, "below": 2}, "invalid_request", "`above` is the less"),
        ("linear", {"below": 1e200}, "invalid_measurements", "not a finite number"),
        ("linear", {"below": 1, "status": "failed"}, "invalid_measurements", "Clear one"),
        ("poisson", {"above": 300}, "invalid_measurements", "only a linear study"),
        ("logistic", {"below": 1}, "invalid_measurements", "is not one of"),
    ],
)
def test_a_limit_that_means_nothing_is_refused(sqlite_lab, family, sent, code, words):
    refused = sqlite_lab.synthetic_study(family, rows=20).send({"row_id": "r0", **sent})
    assert refused.json()["code"] == code and words in refused.text


def test_corrections_replicates_and_undoing_know_limits(lab):
    study = lab.synthetic_study()
    study.record("r0", below=0.5)
    assert study.record("r0", "< 0.5")["unchanged"] == 1
    assert "already has the value <0.5, not 0.5" in study.send({"row_id": "r0", "value": 0.5}).text
    correction = study.record("r0", 0.4, mode="correction", reason="Run again")
    answer(study.post("/retractions", submission_id=correction["submission_id"], reason="Wrong vial"), 200)
    assert standing(study) == {"r0": (None, 0.5, None)}
    study.record("r0", 0.75, mode="replicate")
    assert b",<0.625,measured," in exported(study)
    for format in ("csv", "xlsx"):
        again = study.send_file(lab.http.get(f"{study.path}/export", params={"format": format}).content)
        assert answer(again, 200)["unchanged"] == 1
    first = study.get("/measurements")["items"][0]["id"]
    answer(study.post("/retractions", measurement_id=first, reason="Spoiled"), 200)
    assert standing(study) == {"r0": (0.75, None, None)}


def test_a_study_of_nothing_but_limits_is_not_deleted_unasked(sqlite_lab):
    study = sqlite_lab.synthetic_study(rows=20)
    study.record("r0", below=1)
    assert sqlite_lab.http.delete(study.path).status_code == 409


@pytest.mark.parametrize("transform", [None, "log10"])
def test_both_estimators_equal_survreg_on_the_export(sqlite_lab, transform):
    study = sqlite_lab.synthetic_study(rows=600, covariates=["x", "z"], transform=transform)
    for kind in ("pilot", "optimal"):
        with_limit(study, ids_of(study.draw(kind, 60)))
    table = pd.read_csv(io.BytesIO(exported(study)))
    ends = table.value.str.lstrip("<").astype(float)
    ends = np.log10(ends) if transform else ends
    y = np.column_stack([np.where(table.value.str[0] == "<", -np.inf, ends), ends])
    x = np.column_stack([np.ones(120), table.x, table.z])
    plain, weighted = (
        pd.DataFrame(study.fit(estimator=one)["coefficients"]) for one in ("unweighted", "weighted")
    )
    oracle = survreg(x, y)
    assert list(plain.estimate) == pytest.approx(oracle["coefficients"], rel=1e-6)
    assert list(plain.std_error) == pytest.approx(oracle["errors"], rel=1e-6)
    assert study.fit()["dispersion"] == pytest.approx(oracle["scale"][0] ** 2, rel=1e-6)
    assert list(weighted.estimate) == pytest.approx(survreg(x, y, table.weight)["coefficients"], rel=1e-6)


def test_a_change_of_model_keeps_the_limits_and_the_chances(sqlite_lab):
    study = sqlite_lab.synthetic_study()
    for kind in ("pilot", "optimal"):
        with_limit(study, ids_of(study.draw(kind, 40)))
    before = exported(study)
    refused = problem(sqlite_lab.http.patch(study.path, json={"family": "gamma"}), 422, "invalid_request")
    assert "<9.5 is only a limit" in refused["detail"]
    answer(sqlite_lab.http.patch(study.path, json={"transform": "log", "covariates": ["x"]}), 200)
    assert exported(study) == before and study.fit()["rows_measured"] == 80
    refused = sqlite_lab.http.patch(study.path, json={"detection_limit": 0})
    assert "detection limit 0 has no logarithm" in problem(refused, 422, "invalid_request")["detail"]


def test_a_limit_far_from_the_fit_is_flagged(sqlite_lab):
    study = sqlite_lab.synthetic_study()
    with_limit(study, [f"r{at}" for at in range(80)])
    assert not study.record("r90", below=100)["flags"]
    [flag] = study.record("r91", below=1)["flags"]
    assert said(flag) == (None, 1, None) and flag["message"].startswith("<1 is far from")


def test_a_worksheet_lets_a_limit_be_typed(sqlite_lab):
    study = sqlite_lab.synthetic_study()
    batch = study.draw(size=2)
    file = sqlite_lab.http.get(f"/v1/batches/{batch['id']}/worksheet", params={"format": "xlsx"}).content
    workbook = openpyxl.load_workbook(io.BytesIO(file))
    assert workbook.active.data_validations.dataValidation[0].errorStyle == "information"
    workbook.active["E2"], workbook.active["E3"] = "<0,5", 7.5
    workbook.save(filled := io.BytesIO())
    answer(study.send_file(filled.getvalue()), 200)
    assert list(standing(study).values()) == [(None, 0.5, None), (7.5, None, None)]


@pytest.mark.parametrize(
    ("name", "response", "covariates"),
    [
        ("wells.csv.gz", "As", ["WELL_DEPTH", "DIVISION"]),
        ("fish_mercury.csv", "reading", ["Length", "LandUse"]),
    ],
)
def test_a_real_column_is_imported_and_fitted_as_by_survreg(sqlite_lab, name, response, covariates):
    dataset = sqlite_lab.upload(shared_file(name).read_bytes())
    study = sqlite_lab.study(dataset, response=response, covariates=covariates, transform="log")
    answer(study.post("/imports"), 200)
    table = pd.read_csv(shared_file(name), dtype={response: str}).dropna(subset=[response, *covariates])
    x = np.column_stack(
        [np.ones(len(table)), pd.get_dummies(table[covariates], drop_first=True, dtype=float)]
    )
    logs = np.log(table[response].str.lstrip("< ").astype(float))
    oracle = survreg(x, np.column_stack([np.where(table[response].str[0] == "<", -np.inf, logs), logs]))
    fit = pd.DataFrame(study.fit()["coefficients"])
    assert list(fit.estimate) == pytest.approx(oracle["coefficients"], rel=1e-7)
    assert list(fit.std_error) == pytest.approx(oracle["errors"], rel=1e-7)
