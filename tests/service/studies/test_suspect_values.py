"""A covariate that holds a code for "missing" is taken for a blank, until a lead says that it is real."""

import numpy as np
import pandas as pd
import pytest
from sqlalchemy import select, update

from fewlabels.chunks.source import Source
from fewlabels.store.schema import pools
from tests.lab import LabStudy, answer, ids_of, open_lab, problem

pytestmark = pytest.mark.usefixtures("trusted_model")


def patients(rows=5000, first=0):
    """Synthetic, with a slope of 1 on bmi."""
    random = np.random.default_rng(first)
    index = pd.Index([f"p{number}" for number in range(first, first + rows)], name="id")
    table = pd.DataFrame(
        {"bmi": random.normal(27, 4, rows).round(1), "age": random.integers(18, 90, rows)}, index
    )
    return table, table["bmi"] + random.normal(0, 2, rows)


def coded_study(lab, code=-9999, count=1):
    table, truth = patients()
    coded = list(table.index[17::90][:count])
    table.loc[coded, "bmi"] = code
    dataset = lab.upload(table)
    return dataset, lab.study(dataset, truth=truth), coded


def as_released(lab):
    """Release 1.3.0 took no value for a blank, and the studies that it stored still do not."""
    with lab.context.database.write() as connection:
        summary = connection.scalar(select(pools.c.summary))
        del summary["blanks"]
        connection.execute(update(pools).values(summary=summary | {"faults": {}}))


def naming(notices, *words):
    return [notice for notice in notices if all(word in notice for word in words)]


@pytest.mark.parametrize(("code", "count"), [(-9999, 1), (999, 1), (-9999, 50), (999, 50)])
def test_upload_and_study_name_the_value_and_one_action_excludes_its_rows(lab, code, count):
    dataset, study, coded = coded_study(lab, code, count)
    words = f"'bmi' is {code} in {count} row", coded[0]
    assert naming(dataset["notices"], *words, "blank")
    assert naming(study.body["notices"], *words)
    [suspect] = study.get()["suspect_values"]
    assert (suspect["column"], suspect["value"], suspect["row_ids"]) == ("bmi", code, coded)

    assert answer(study.post("/exclusions/suspects"), 200)["changed"] == count
    assert (study.get()["suspect_values"], study.progress["excluded"]) == ([], count)
    assert not set(coded) & set(ids_of(study.draw("optimal", 60, method="design")))
    assert answer(study.post("/exclusions/suspects"), 200)["changed"] == 0
    assert answer(study.post("/restorations/suspects"), 200)["changed"] == count
    assert naming(study.get()["notices"], *words)


def test_a_dry_run_and_an_append_name_their_own_rows(sqlite_lab):
    lab, (table, _), (more, _) = sqlite_lab, patients(500), patients(3, first=500)
    dataset = lab.upload(table)
    study = lab.study(dataset)
    assert study.body["notices"] == []
    more.loc["p501", "age"] = table.loc["p3", "age"] = 999
    tried = lab.http.post("/v1/datasets", content=table.to_csv(), params={"dry_run": True}).json()
    assert naming(tried["notices"], "'age' is 999 in 1 row (p3)")
    appended = lab.http.post(f"/v1/datasets/{dataset['id']}/rows", content=more.to_csv()).json()
    assert naming(appended["notices"], "'age' is 999 in 1 row (p501)")
    assert naming(study.get()["notices"], "'age' is 999 in 1 row (p501)", "blank")
    assert study.get()["rows_outside_model"] == 1


def test_a_code_is_a_blank_until_it_is_called_real_value_by_value(lab):
    table, truth = patients(500)
    table.loc["p1", "bmi"], table.loc["p2", "bmi"], table.loc["p3", "age"] = -9999, 999, 999
    study = lab.study(lab.upload(table), truth=truth)
    answer(study.post("/responses", name="waist", family="linear"), 201)
    assert study.body["rows_outside_model"] == 3
    study.measure(study.draw(None, 300))
    study.measure(["p1", "p2", "p3"])
    assert study.fit()["coefficients"][1]["estimate"] == pytest.approx(1, abs=0.1)
    assert study.get("/mean")["stands_for"] == "Whole pool"

    for real, rows in (({"BMI": [999]}, 2), ({"age": [999]}, 1)):
        changed = answer(lab.http.patch(study.path, json={"real_values": real}), 200)
        assert changed["rows_outside_model"] == study.get(response="waist")["rows_outside_model"] == rows
    assert [(one["value"], one["blank"]) for one in changed["suspect_values"]] == [(-9999, True)]
    assert answer(lab.http.patch(study.path, json={"real_values": None}), 200)["rows_outside_model"] == 3
    refused = problem(
        lab.http.patch(study.path, json={"real_values": {"height": [1]}}), 422, "invalid_request"
    )
    assert "'height'" in refused["detail"]


def test_only_the_rows_and_columns_of_the_pool_are_a_studys_concern(sqlite_lab):
    dataset, _, _ = coded_study(sqlite_lab)
    assert sqlite_lab.study(dataset, covariates=["age"]).body["suspect_values"] == []
    assert sqlite_lab.study(dataset, covariates=[{"log": "bmi"}]).body["suspect_values"] == []


def test_one_value_can_be_chosen_and_a_wrong_choice_is_refused(sqlite_lab):
    table, _ = patients(500)
    table.loc["p1", "bmi"], table.loc["p2", "bmi"], table.loc[["p2", "p3"], "age"] = -9999, 999, 999
    study = sqlite_lab.study(sqlite_lab.upload(table))
    assert "999 is a real age" in sqlite_lab.http.get(f"/studies/{study.id}").text
    refusal = problem(study.post("/exclusions/suspects", column="age", value=-9999), 422, "invalid_request")
    assert "bmi -9999; bmi 999; age 999" in refusal["detail"]
    assert answer(study.post("/exclusions/suspects", column="BMI", value=999), 200)["changed"] == 1
    left = [(one["column"], one["row_ids"]) for one in study.get()["suspect_values"]]
    assert left == [("bmi", ["p1"]), ("age", ["p3"])]


def test_more_rows_than_a_request_may_name_are_excluded_at_once(tmp_path, monkeypatch):
    monkeypatch.setattr("fewlabels.service.studies.exclusions.ROWS_AT_ONCE", 150)
    table, _ = patients(70_000)
    table.iloc[::175, 0] = -9999
    with open_lab(tmp_path, max_measurement_rows=100) as lab:
        study = lab.study(lab.upload(table))
        assert naming(study.body["notices"], "in 400 rows (p0, p175,", "and 390 more")
        key = {"Idempotency-Key": "once"}
        for _ in range(2):
            assert answer(study.post("/exclusions/suspects", headers=key), 200)["changed"] == 400
        assert study.get("/row", row_id="p69825")["excluded"]
        assert study.progress["excluded"] == 400


def suspect_warnings(study, **params):
    return [one["message"] for one in study.fit(**params)["warnings"] if one["code"] == "suspect_value"]


@pytest.mark.parametrize(("code", "count"), [(-9999, 1), (999, 50)])
def test_an_older_study_names_the_rows_and_excluding_them_mends_the_slope(sqlite_lab, code, count):
    _, study, coded = coded_study(sqlite_lab, code, count)
    as_released(sqlite_lab)
    assert f"bmi is {code}" in sqlite_lab.http.get(f"/studies/{study.id}/bench").text
    pilot = study.draw("pilot", 20, seed=3)
    assert not set(coded) & set(ids_of(pilot))
    assert naming(pilot["notices"], f"'bmi' is {code}", coded[0], "no such row")
    study.measure(pilot)
    assert naming(suspect_warnings(study), f"'bmi' is {code}", "no such row")

    batch = study.draw("optimal", 100, seed=1)
    drawn = [row_id for row_id in ids_of(batch) if row_id in coded]
    assert naming(batch["notices"], f"In this batch, 'bmi' is {code} in {len(drawn)} row", drawn[0])
    study.measure(batch)
    spoiled = study.fit()
    assert spoiled["warnings"][0]["code"] == "suspect_value"
    assert naming(suspect_warnings(study, estimator="weighted"), "In this fit", min(drawn, key=coded.index))
    assert abs(spoiled["coefficients"][1]["estimate"]) < 0.1

    answer(study.post("/exclusions/suspects"), 200)
    assert suspect_warnings(study) == []
    assert study.fit()["coefficients"][1]["estimate"] == pytest.approx(1, abs=0.15)
    assert suspect_warnings(study, revision=spoiled["revision"])


def test_a_pool_stored_without_findings_is_examined_once_at_the_start(tmp_path, monkeypatch):
    with open_lab(tmp_path) as lab:
        _, study, coded = coded_study(lab)
        as_released(lab)
        study.measure([*coded, *study.truth.index[100:130]])
        with lab.context.database.write() as connection:
            summary = connection.scalar(select(pools.c.summary))
            del summary["findings"], summary["frame_faults"]
            connection.execute(update(pools).values(summary=summary))
    passes, scan = [], Source.scan
    monkeypatch.setattr(Source, "scan", lambda *given, **named: passes.append(1) or scan(*given, **named))
    for is_first_start in (True, False):
        with open_lab(tmp_path) as lab:
            study = LabStudy(lab, study.body, study.truth)
            assert bool(passes) == is_first_start
            passes.clear()
            assert naming(suspect_warnings(study), "-9999", coded[0])
            assert naming(study.get()["notices"], "-9999", coded[0])
            assert not passes
