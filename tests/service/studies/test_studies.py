import pytest

from tests.lab import answer, problem

pytestmark = pytest.mark.usefixtures("trusted_model")

TABLE = "id,x,plate,Yield,solvent,hot\n" + "".join(
    f"r{n},{'' if n == 3 else n + 1},7,{n % 5},{'ABC'[n % 3]},{n % 2 == 0}\n" for n in range(30)
)


def test_by_default_every_usable_column_is_a_covariate(lab):
    study = lab.study(lab.upload(TABLE, name="Runs"), response="yield")
    assert study.body["terms"] == ["(Intercept)", "x", "solvent[B]", "solvent[C]", "hot"]
    assert study.body["reference_levels"] == {"solvent": "A"}
    assert (study.body["name"], study.body["pool_rows"], study.body["rows_outside_model"]) == ("Runs", 30, 1)
    assert "'plate'" in study.body["notices"][0]
    assert study.get() == study.body == lab.get("/v1/studies")["items"][0]
    assert "Yield" not in study.draw(size=1)["items"][0]["covariates"]


def test_terms_keep_the_order_given(sqlite_lab):
    covariates = [{"log": "x"}, {"power": "x", "degree": 2}, {"interaction": ["x", "hot"]}]
    study = sqlite_lab.study(sqlite_lab.upload(TABLE), covariates=covariates, intercept=False)
    assert (study.body["terms"], study.body["covariates"]) == (["log(x)", "x^2", "x:hot"], covariates)


@pytest.mark.parametrize(
    ("fields", "named"),
    [
        ({"covariates": ["nope"]}, "nope"),
        ({"covariates": [{"sqrt": "x"}]}, "power, log or interaction"),
        ({"covariates": [{"log": "solvent"}]}, "solvent"),
        ({"covariates": ["Yield"], "response": "yield"}, "response"),
        ({"exposure": "x"}, "exposure"),
        ({"labels": {"negative": "no", "positive": "yes"}}, "logistic"),
        ({"cost_budget": 3}, "column of costs"),
        ({"target_se": {"y": 1}}, "no term 'y'"),
        ({"famliy": "linear"}, "famliy"),
    ],
)
def test_a_bad_study_is_refused_with_its_cause(sqlite_lab, fields, named):
    request = {"dataset_id": sqlite_lab.upload(TABLE)["id"], "family": "linear", **fields}
    assert (
        named in problem(sqlite_lab.http.post("/v1/studies", json=request), 422, "invalid_request")["detail"]
    )


def test_a_change_touches_only_its_fields_and_is_in_the_history(lab):
    study = lab.synthetic_study(budget=10, target_se=0.5)
    changed = answer(lab.http.patch(study.path, json={"budget": None, "variance": "robust"}), 200)
    assert changed == study.body | {"budget": None, "variance": "robust"}
    assert [event["note"] for event in study.get("/history")["items"]] == ["variance: robust", "budget: none"]


def test_the_status_leads_through_the_loop(sqlite_lab):
    study = sqlite_lab.synthetic_study(rows=2000, target_se=0.06)
    actions = []
    while (step := study.get("/status")["next_step"])["action"] != "stop":
        actions.append(step["action"])
        if step["action"] == "measure":
            claim = study.claim(step["size"])
            assert len(claim["items"]) == step["size"]
            study.measure(claim)
        else:
            study.draw(step["action"].removeprefix("draw_"), step["size"], seed=1)
    assert actions[:4] == ["draw_pilot", "measure", "draw_optimal", "measure"]
    errors = [coefficient["std_error"] for coefficient in study.fit()["coefficients"][1:]]
    assert 0.045 < max(errors) <= 0.06


@pytest.mark.parametrize(("fields", "cause"), [({"budget": 12}, "budget"), ({"rows": 12}, "pool")])
def test_the_status_stops_when_nothing_is_left(sqlite_lab, fields, cause):
    study = sqlite_lab.synthetic_study(**fields)
    assert study.get("/status")["next_step"]["size"] <= 12
    study.measure(study.draw(size=12))
    step = study.get("/status")["next_step"]
    assert (step["action"], cause in step["message"]) == ("stop", True)


def test_errors_outside_the_routes_are_problems_too(sqlite_lab):
    http = sqlite_lab.http
    problem(http.get("/v1/nothing"), 404, "not_found")
    problem(http.put("/v1/studies"), 405, "method_not_allowed")
    problem(http.post("/v1/studies", content="{"), 400, "malformed_request")
    problem(http.post("/v1/studies", content='{"name": "\\ud800"}'), 400, "malformed_request")
    problem(http.get("/v1/studies?limt=3"), 422, "invalid_request")
    problem(http.get("/v1/studies/st_1?verbose=1"), 422, "invalid_request")


def test_a_nul_character_never_reaches_the_database(lab):
    problem(lab.http.get("/v1/studies/a%00b"), 404, "not_found")
    assert lab.synthetic_study(name="a\x00b").get()["name"] == "a\ufffdb"
