"""With nothing set, a study draws what it needs, and says truly why it stops."""

import pytest

from tests.lab import answer, ids_of, problem, synthetic_table

TABLE = synthetic_table(2000)


def step_of(study, **query):
    return study.get("/status", **query)["next_step"]


def report_of(study):
    return study.lab.http.get(f"{study.path}/report").text


@pytest.mark.parametrize(("fields", "method"), [({}, "assisted"), ({"estimator": "unweighted"}, "sample")])
def test_a_size_is_a_whole_request(sqlite_lab, fields, method):
    study = sqlite_lab.synthetic_study(**fields)
    first = answer(study.post("/batches", size=30), 201)
    study.measure(first)
    second = answer(study.post("/batches", size=30), 201)
    assert [(one["kind"], one["method"]) for one in (first, second)] == [
        ("pilot", "sample"),
        ("optimal", method),
    ]
    assert study.get("/forecast")["method"] == method
    assert answer(study.post("/batches", size=9, stratify_by="solvent"), 201)["kind"] == "pilot"


def test_old_results_alone_are_followed_by_a_pilot(sqlite_lab):
    study = sqlite_lab.synthetic_study()
    study.measure(list(study.truth.nlargest(40).index))
    assert (
        "Measure a pilot"
        in problem(sqlite_lab.http.get(f"{study.path}/fit"), 422, "invalid_request")["detail"]
    )
    assert answer(study.post("/batches", size=30), 201)["kind"] == "pilot"


@pytest.mark.parametrize("method", ["design", "osumc"])
def test_a_batch_that_the_estimator_can_barely_use_says_so(sqlite_lab, method):
    [notice] = sqlite_lab.synthetic_study().draw(None, 20, method=method)["notices"]
    assert "assisted estimator can make little use" in notice and "Before you measure" in notice
    assert sqlite_lab.synthetic_study(estimator="unweighted").draw(None, 20, method=method)["notices"] == []


def test_a_study_is_not_finished_while_another_response_is_short_of_its_target(sqlite_lab):
    study = sqlite_lab.synthetic_study(rows=2000, target_se=0.5)
    answer(study.post("/responses", name="count", family="poisson", target_se=0.02), 201)
    pilot = ids_of(study.draw(size=80, seed=1))
    study.measure(pilot)
    answer(
        study.send(
            *({"row_id": one, "value": int(TABLE["poisson"][one])} for one in pilot), response="count"
        ),
        200,
    )
    step = step_of(study)
    assert (step["action"], step["response"]) == ("draw_optimal", "count") and "count has not" in step[
        "message"
    ]
    assert "Finished" not in sqlite_lab.http.get(f"/studies/{study.id}").text

    answer(sqlite_lab.http.patch(f"{study.path}/responses/count", json={"target_se": 0.5}), 200)
    assert (step_of(study)["action"], step_of(study)["reason"]) == ("stop", "target")
    assert "Finished" in sqlite_lab.http.get(f"/studies/{study.id}").text
    assert "standard error of 0.5" in report_of(study) and "because the target was reached" in report_of(
        study
    )


def test_a_spent_budget_is_no_finish(sqlite_lab):
    study = sqlite_lab.synthetic_study(rows=2000, target_se=0.05, budget=40)
    study.measure(study.draw(size=40, seed=1))
    step, page = step_of(study), sqlite_lab.http.get(f"/studies/{study.id}").text
    assert (step["action"], step["reason"]) == ("stop", "budget") and "not reached" in step["message"]
    assert "Out of budget" in page and "Finished" not in page
    assert "budget was spent, before the target was reached" in report_of(study)


def test_a_filter_of_the_study_ends_the_call_for_rows_out_of_reach(lab):
    study, water = lab.synthetic_study(rows=2000, covariates=["x"], target_se=0.2), {"solvent": ["water"]}
    study.measure(study.draw(size=80, where=water, seed=1))
    assert "give the study a filter" in step_of(study)["message"]
    assert study.get("/mean")["stands_for"] == "Rows that could be drawn"

    changed = answer(lab.http.patch(study.path, json={"where": water}), 200)
    assert (changed["where"], changed["pool_rows"]) == (water, (TABLE["solvent"] == "water").sum())
    assert step_of(study)["reason"] == "target" and study.get("/mean")["stands_for"] == "Whole pool"
    assert {one["covariates"]["solvent"] for one in study.draw(None, 50)["items"]} == {"water"}
    assert "those with solvent water" in report_of(study)
    assert answer(study.post("/responses", name="purity", family="linear"), 201)["where"] == water
    assert answer(study.post("/predictions", rows=[{"x": 0}]), 200)["predictions"][0]["mean"] > 9
    assert answer(lab.http.patch(study.path, json={"where": None}), 200)["pool_rows"] == 2000


def test_a_study_can_keep_to_a_list_of_rows_or_a_range(sqlite_lab):
    listed = list(TABLE.index[:60])
    study = sqlite_lab.synthetic_study(rows=2000, where={"id": listed, "x": {"min": -5}})
    assert study.body["where"]["row_id"] == listed
    for _ in range(2):
        study.measure(study.draw(None, 25))
    assert set(ids_of(study.get("/ranking"))) < set(listed) and study.get("/mean")["items"][0]["rows"] == 60
    assert "filter does not match" in study.send({"row_id": "r70", "value": 1}).json()["detail"]
    assert answer(sqlite_lab.http.patch(study.path, json={"covariates": ["x"]}), 200)["pool_rows"] == 60
    assert (
        "Did you mean 'water'"
        in sqlite_lab.http.patch(study.path, json={"where": {"solvent": ["watr"]}}).text
    )


def test_skipped_rows_are_not_answered_for(sqlite_lab):
    study = sqlite_lab.synthetic_study(rows=2000, covariates=["x"], target_se=0.5)
    batch = study.draw(size=150, seed=1)
    study.measure([one["row_id"] for one in batch["items"] if one["covariates"]["solvent"] != "water"])
    answer(sqlite_lab.http.post(f"/v1/batches/{batch['id']}/cancellation", json={}), 200)
    mean = study.get("/mean")
    [warning] = [one["message"] for one in mean["warnings"] if one["code"] == "skipped_rows"]
    assert "'solvent'" in warning and f"{(TABLE['solvent'] == 'water').sum()} rows" in warning
    assert mean["stands_for"] == "Rows like those measured" and "like those" in study.fit()["about"]
    assert step_of(study)["action"] == "draw_optimal" and "skip none" in step_of(study)["message"]
