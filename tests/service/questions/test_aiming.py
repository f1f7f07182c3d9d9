import io

import numpy as np
import pandas as pd
import pytest

from tests.lab import answer, ids_of, problem
from tests.service.questions.judged import F1, ROWS, TABLE, TRUTH, draw, judged_study


def rows_of(batch):
    return TABLE.loc[ids_of(batch)]


def test_the_first_batch_goes_where_the_classifier_is_unsure(lab):
    batch = draw(judged_study(lab, F1), 150)
    assert (batch["kind"], batch["questions"]) == ("optimal", ["f1"])
    assert rows_of(batch)["score"].between(0.2, 0.8).mean() > 1.7 * TABLE["score"].between(0.2, 0.8).mean()


def test_the_first_batch_for_an_effect_goes_across_the_outcome(sqlite_lab):
    study = judged_study(sqlite_lab, {"kind": "effect", "model": "logistic", "outcome": "ill"})
    assert TABLE["ill"].mean() < 0.1 and 0.35 < rows_of(draw(study, 150))["ill"].mean() < 0.6


def test_a_batch_serves_the_question_that_is_far_from_its_target(sqlite_lab):
    def share_from_north(near, far, **fields):
        asked = [
            {"name": site, "kind": "mean", "where": {"site": [site]}, "target_margin": margin}
            for site, margin in ((near, 0.2), (far, 0.02))
        ]
        study = judged_study(sqlite_lab, *asked)
        study.measure(draw(study, 120))
        return np.mean(rows_of(draw(study, 100, **fields))["site"] == "north")

    assert share_from_north("south", "north") > 0.8 and share_from_north("north", "south") < 0.2
    assert share_from_north("north", "south", questions=["north"]) > 0.8


def test_a_pilot_stays_a_simple_random_sample(sqlite_lab):
    study = judged_study(sqlite_lab, F1)
    batch = draw(study, 20, kind="pilot")
    assert batch["questions"] is None and {item["probability"] for item in batch["items"]} == {1 / ROWS}
    assert (
        "pilot"
        in problem(study.post("/batches", size=5, kind="pilot", questions=["f1"]), 422, "invalid_request")[
            "detail"
        ]
    )
    assert (
        "no question 'f2'"
        in problem(study.post("/batches", size=5, questions=["f2"]), 422, "invalid_request")["detail"]
    )


def test_stated_chances_are_the_real_ones_and_every_row_has_one(sqlite_lab):
    dataset, sums = sqlite_lab.upload(TABLE), []
    for seed in range(16):
        study = sqlite_lab.study(dataset, None, TRUTH, measures="yes_no", questions=[F1])
        for size in (100, 100):
            study.measure(draw(study, size, seed=seed))
        exported = pd.read_csv(io.BytesIO(sqlite_lab.http.get(f"{study.path}/export").content))
        sums.append(exported["weight"].sum() / ROWS)
    assert np.mean(sums) == pytest.approx(1, abs=3 * np.std(sums) / 4) and np.std(sums) < 0.15


def test_targets_are_in_the_answers_own_units_and_told_before_any_label(sqlite_lab):
    study = judged_study(sqlite_lab, {"kind": "mean", "target_margin": 0.03}, helpers=[])
    # 1.96² × 0.25 / 0.03² rows, less for a pool of 2,000.
    assert study.get("/status")["next_step"]["rows_to_target"] == pytest.approx(696, rel=0.05)
    study.measure(draw(study, 200))
    wanted = 1 / (0.03**2 / 1.96**2 / TRUTH.var() + 1 / ROWS)
    assert study.get("/questions/mean/forecast")["target"]["more_rows"] + 200 == pytest.approx(
        wanted, rel=0.2
    )
    while (step := study.get("/status")["next_step"])["action"] != "stop":
        study.measure(draw(study, step["size"]))
    [item] = study.answer("mean")["items"]
    assert step["reason"] == "target" and 0.027 < (item["ci_high"] - item["ci_low"]) / 2 <= 0.03


def test_a_number_has_no_forecast_before_its_first_readings(sqlite_lab):
    study = judged_study(sqlite_lab, {"kind": "total", "target_margin": 100}, measures="number")
    step = study.get("/status")["next_step"]
    assert (step["action"], step["rows_to_target"]) == (
        "draw_optimal",
        None,
    ) and "once a first batch" in step["message"]


def test_a_target_beyond_the_pool_says_so(sqlite_lab):
    study = judged_study(sqlite_lab, F1 | {"scope": "population", "target_margin": 0.002})
    assert "Relax the target" in study.get("/questions/f1/forecast")["target"]["reason"]


def test_one_batch_serves_a_regression_and_the_questions_of_two_responses(sqlite_lab):
    study = judged_study(sqlite_lab, F1, covariates=["grade"])
    answer(study.post("/responses", name="hours", measures="number"), 201)
    study.ask("mean", response="hours", by="site")
    for _ in range(2):
        batch = draw(study, 80)
        study.measure(batch)
        answer(
            study.send(
                *(
                    {"row_id": one, "response": "hours", "value": int(TABLE["days"][one]) + 1}
                    for one in ids_of(batch)
                )
            ),
            200,
        )
    assert (batch["questions"], batch["responses"]) == (["regression", "f1", "mean"], ["value", "hours"])
    truth = TABLE.groupby("site")["days"].mean() + 1
    assert all(one["ci_low"] < truth[one["group"]] < one["ci_high"] for one in study.answer("mean")["items"])


def test_a_question_that_appended_rows_spoil_says_why_and_holds_up_no_batch(sqlite_lab):
    study = judged_study(sqlite_lab, F1, {"kind": "accuracy", "prediction": "flag", "target_margin": 0.1})
    more = TABLE[:1].assign(flag=7).rename(index={"r0": "new"})
    answer(sqlite_lab.http.post(f"/v1/datasets/{study.body['dataset_id']}/rows", content=more.to_csv()), 200)
    assert (
        "cannot be answered" in study.get("/status")["next_step"]["message"] and draw(study, 30)["size"] == 30
    )
    assert (
        "'7'"
        in problem(sqlite_lab.http.get(f"{study.path}/questions/accuracy/answer"), 422, "invalid_request")[
            "detail"
        ]
    )
