import pytest
from sklearn.metrics import f1_score

from tests.lab import answer, problem
from tests.service.questions.judged import F1, ROWS, TABLE, TRUTH, draw, judged_study


def names(study):
    return [one["name"] for one in study.get("/questions")["items"]]


def patch(study, name, /, **fields):
    return study.lab.http.patch(f"{study.path}/questions/{name}", json=fields)


def test_a_question_is_asked_changed_answered_and_deleted(lab):
    study = judged_study(lab, F1)
    assert (study.body["measures"], study.body["covariates"], names(study)) == ("yes_no", [], ["f1"])
    assert "Draw a batch" in study.answer("f1")["items"][0]["reason"]
    study.measure(draw(study, 150))
    [item] = (before := study.answer("f1"))["items"]
    assert item["ci_low"] < f1_score(TRUTH, TABLE["score"] >= 0.5) < item["ci_high"]
    assert before["equivalent_random_rows"] > 150 == before["rows_measured"]

    assert study.ask("mean", by="flag")["name"] == "mean" and study.ask("mean")["name"] == "mean_2"
    assert [one["group"] for one in study.answer("mean")["items"]] == [0, 1]
    assert study.answer("f1") == before
    changed = answer(patch(study, "F1", kind="auc", name="area", by=["site", "flag"]), 200)
    assert (changed["threshold"], changed["title"]) == (None, "AUC of score")
    assert study.answer("area")["items"][1]["group"] == ["north", 1]
    assert answer(patch(study, "area", by=None), 200)["by"] == []
    assert lab.http.delete(f"{study.path}/questions/mean").status_code == 204
    assert names(study) == [one["name"] for one in study.get()["questions"]] == ["area", "mean_2"]
    problem(lab.http.get(f"{study.path}/questions/mean/answer"), 404, "not_found")


def test_an_earlier_answer_can_be_had_again(sqlite_lab):
    study = judged_study(sqlite_lab, F1)
    study.measure(draw(study, 60))
    before = study.answer("f1")
    study.measure(draw(study, 60))
    assert study.answer("f1", revision=before["revision"]) == before != study.answer("f1")


def test_a_study_with_a_family_has_its_regression_as_a_question(sqlite_lab):
    study = sqlite_lab.synthetic_study()
    assert (study.body["measures"], names(study)) == ("number", ["regression"])
    assert all(one["reason"] for one in study.answer("regression")["items"])
    study.measure(study.draw(size=80))
    fields = ("term", "estimate", "ci_low", "p_value")
    assert [[one[name] for name in fields] for one in study.answer("regression")["items"]] == [
        [one[name] for name in fields] for one in study.fit()["coefficients"]
    ]
    study.ask("regression", name="simple", covariates=["x"])
    assert [one["term"] for one in study.answer("simple")["items"]] == ["(Intercept)", "x"]
    assert study.get()["terms"] == study.body["terms"]


def test_a_first_regression_becomes_the_model(sqlite_lab):
    study = judged_study(sqlite_lab, F1)
    study.measure(draw(study, 200))
    problem(
        study.post("/questions", kind="regression", name="f1", covariates=["days"]), 422, "invalid_request"
    )
    assert study.get()["covariates"] == []
    study.ask("regression", covariates=["grade"])
    assert [one["term"] for one in study.fit()["coefficients"]] == ["(Intercept)", "grade"]
    made = judged_study(sqlite_lab, {"kind": "regression", "covariates": ["grade"]})
    assert (made.body["family"], made.body["covariates"], names(made)) == (
        "logistic",
        ["grade"],
        ["regression"],
    )


def test_predictions_may_be_in_the_labs_own_words(sqlite_lab):
    study = judged_study(
        sqlite_lab, {"kind": "f1", "prediction": "OLD"}, labels={"negative": "Ham", "positive": "Spam"}
    )
    study.measure(draw(study, ROWS))
    [item] = study.answer("f1")["items"]
    assert item["estimate"] == pytest.approx(f1_score(TRUTH, TABLE["old"] == "spam")) == item["ci_low"]


COX = {"kind": "effect", "model": "cox", "outcome": "ill"}


@pytest.mark.parametrize(
    ("question", "cause"),
    [
        ({"kind": "f1"}, "needs `prediction`"),
        ({"kind": "mean", "threshold": 1}, "takes no `threshold`"),
        ({"kind": "f1", "prediction": "scor"}, "Did you mean 'score'"),
        ({"kind": "f1", "prediction": "grade"}, "threshold"),
        ({"kind": "f1", "prediction": "old"}, "labels"),
        ({"kind": "f1", "prediction": "flag", "versus": "flag"}, "itself"),
        ({"kind": "auc", "prediction": "site"}, "holds text"),
        ({"kind": "quantile", "level": 0.5}, "needs a number"),
        ({"kind": "mean", "by": "value"}, "what is measured"),
        ({"kind": "mean", "by": "score"}, "more than 200 values"),
        ({"kind": "mean", "where": {"days": {"min": 100}}}, "No row is left"),
        ({"kind": "mean", "response": "purity"}, "no response 'purity'"),
        ({"kind": "mean", "name": "F 1"}, "already"),
        ({"kind": "mean", "name": "a/b"}, "name"),
        ({"kind": "precision", "prediction": "grade", "threshold": 20}, "at most 3"),
        ({"kind": "accuracy", "prediction": "flag", "target_margin": 3}, "give 0.03"),
        (COX | {"time": "days", "by": "flag", "adjust": ["flag"]}, "same within each group"),
        (COX, "needs `time`"),
        (COX | {"time": "site"}, "duration"),
        (COX | {"time": "days", "outcome": "grade"}, "1 or yes"),
        ({"kind": "regression", "family": "linear"}, "does not suit"),
    ],
)
def test_a_question_that_cannot_be_answered_is_refused_with_the_cause(sqlite_lab, question, cause):
    study = judged_study(sqlite_lab, F1)
    refused = study.post("/questions", **question)
    assert refused.status_code in (413, 422) and cause in refused.json()["detail"], refused.text
    assert names(study) == ["f1"]


def test_a_study_whose_question_is_refused_is_not_made(sqlite_lab):
    request = {"dataset_id": sqlite_lab.upload(TABLE)["id"], "measures": "class", "classes": ["0", "1", "2"]}
    refused = sqlite_lab.http.post(
        "/v1/studies", json=request | {"questions": [{"kind": "accuracy", "prediction": "grade"}]}
    )
    assert (
        "'grade' holds '3', and the classes are 0, 1 and 2"
        in problem(refused, 422, "invalid_request")["detail"]
    )
    assert sqlite_lab.get("/v1/studies")["total"] == 0


def test_rows_that_lack_a_value_or_hold_a_code_are_left_out_and_named(sqlite_lab):
    table = TABLE.astype({"days": float})
    table.iloc[:30, table.columns.get_loc("days")] = [float("nan")] * 25 + [-9999] * 5
    study = judged_study(sqlite_lab, COX | {"time": "days"}, table=table)
    study.measure(draw(study, 200))
    found = study.answer("effect")
    assert (found["items"][0]["rows"], found["stands_for"]) == (
        ROWS - 30,
        "Rows that have the values that it needs",
    )
    assert [one["message"][:33] for one in found["warnings"]] == [
        "This answer leaves out 5 rows bec",
        "This answer leaves out 25 rows be",
    ]
    assert (
        found["items"][0]["ratio_low"] < 4.2 < found["items"][0]["ratio_high"]
        and found["scope"] == "population"
    )


def test_with_no_positive_yet_recall_says_so(sqlite_lab):
    study = judged_study(sqlite_lab, F1 | {"kind": "recall"})
    study.truth = 0 * TRUTH
    study.measure(draw(study, 50))
    [item] = study.answer("f1")["items"]
    assert item["estimate"] is None and "No measured row is a positive" in item["reason"]


def test_shares_and_quantiles_above_a_detection_limit_are_exact(sqlite_lab):
    readings = ["<0.5"] * 30 + [">90"] * 5 + [float(at) for at in range(1, 66)]
    asked = [
        {"kind": "share", "above": 0.5},
        {"kind": "share", "below": 0.5},
        {"kind": "quantile", "level": 0.5},
    ]
    study = judged_study(
        sqlite_lab,
        *asked,
        {"kind": "quantile", "level": 0.1},
        {"kind": "total"},
        table=TABLE[:100],
        measures="number",
    )
    draw(study, 100)
    answer(study.send(*({"row_id": f"r{at}", "value": one} for at, one in enumerate(readings))), 200)
    ends = [[study.answer(name)["items"][0][end] for end in ("ci_low", "ci_high")] for name in names(study)]
    assert ends == [[0.7, 0.7], [0.3, 0.3], [20, 20], [0, 0.5], [None, None]]


def test_a_hidden_column_is_not_given_away_by_its_groups(sqlite_lab):
    study = judged_study(
        sqlite_lab, F1, {"kind": "mean", "by": "site", "where": {"old": ["ham"]}}, shown_columns=["days"]
    )
    make = {"name": "lead", "role": "admin"}
    admin = {"Authorization": f"Bearer {answer(sqlite_lab.http.post('/v1/tokens', json=make), 201)['token']}"}
    made = sqlite_lab.http.post(
        "/v1/tokens", json={"name": "board", "role": "viewer", "study_id": study.id}, headers=admin
    )
    sqlite_lab.http.headers["Authorization"] = f"Bearer {answer(made, 201)['token']}"
    assert study.answer("f1")["items"] and "ham" not in str([study.get(), study.get("/questions")])
    problem(sqlite_lab.http.get(f"{study.path}/questions/mean/answer"), 403, "forbidden")


@pytest.mark.parametrize("slips", [[-9999] * 5, [450]])
def test_a_wild_reading_is_named_by_each_answer_and_before_stopping(sqlite_lab, slips):
    asked = COX | {"time": "days", "target_margin": 5}
    study = judged_study(sqlite_lab, asked, {"kind": "total"}, measures="number")
    study.truth = 30 + 10 * TABLE["score"] + TABLE["days"] / 10
    study.measure(batch := draw(study, 300))
    assert not study.answer("effect")["warnings"]
    ids = [one["row_id"] for one in batch["items"]]
    lines = ({"row_id": ids[at], "value": slip, "reason": "Read again"} for at, slip in enumerate(slips))
    answer(study.send(*(one | {"mode": "correction"} for one in lines)), 200)
    for found in (study.answer("effect"), study.answer("total"), study.get("/mean")):
        [warning] = found["warnings"]
        assert warning["code"] == "dominant_row" and f"'{ids[0]}' ({slips[0]})" in warning["message"]
    step = study.get("/status")["next_step"]
    assert step["action"] == "stop" and warning["message"] in step["message"]


def test_a_reading_with_no_logarithm_is_named(sqlite_lab):
    study = judged_study(sqlite_lab, COX | {"time": "days", "log": True}, measures="number")
    answer(study.send({"row_id": "r3", "value": 2}, {"row_id": "r7", "value": 0}), 200)
    assert "1 row ('r7')" in sqlite_lab.http.get(f"{study.path}/questions/effect/answer").json()["detail"]


def test_a_pool_that_was_measured_whole_keeps_its_answer_after_an_append(sqlite_lab):
    study = judged_study(sqlite_lab, {"kind": "mean"}, table=TABLE[:100])
    study.measure(draw(study, 100))
    rows = f"/v1/datasets/{study.body['dataset_id']}/rows"
    assert sqlite_lab.http.post(rows, content=TABLE[100:150].to_csv()).is_success
    found = study.answer("mean")
    assert found["items"][0]["estimate"] == pytest.approx(TRUTH[:100].mean())
    assert found["stands_for"] == "Rows that could be drawn"


def test_classes_may_be_numbers(sqlite_lab):
    assert judged_study(sqlite_lab, measures="class", classes=[0, 1, 2]).body["classes"] == ["0", "1", "2"]


def test_rows_are_not_ranked_without_a_regression(sqlite_lab):
    study = judged_study(sqlite_lab, F1)
    study.measure(draw(study, 60))
    assert (
        "has none" in problem(sqlite_lab.http.get(f"{study.path}/ranking"), 422, "invalid_request")["detail"]
    )


def test_the_rest_of_a_colleagues_claim_is_not_taken_for_skipped_rows(sqlite_lab):
    study = judged_study(sqlite_lab, {"kind": "total"})
    draw(study, 150)
    claims = [study.claim(50, holder=name) for name in "abc"]
    study.measure([one["row_id"] for claim in claims for one in claim["items"][:12]])
    assert study.answer("total")["warnings"] == []


def test_a_column_that_never_varies_adjusts_for_nothing(sqlite_lab):
    study = judged_study(sqlite_lab, COX | {"time": "days", "adjust": ["flag"], "where": {"flag": [1]}})
    assert [one["term"] for one in study.answer("effect")["items"]] == ["value"]
