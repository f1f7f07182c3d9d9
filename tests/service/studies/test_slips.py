import io
import json

import pandas as pd
import pytest

from tests.lab import answer, ids_of, problem, synthetic_table

TABLE = synthetic_table(120)
DATED = "id,x,seen\na,1,2026-03-31\nb,2,2026-04-01\nc,4,2026-04-30 18:30\nd,3,2026-05-01\ne,5,\n"


def test_a_dataset_is_renamed_and_no_name_is_blank(lab):
    study = lab.synthetic_study()
    dataset, http = f"/v1/datasets/{study.body['dataset_id']}", lab.http
    assert answer(http.patch(dataset, json={"name": "Spring"}), 200) == lab.get(dataset)
    assert [one["id"] for one in lab.get("/v1/studies", search="spring")["items"]] == [study.id]
    problem(http.patch("/v1/datasets/ds_none", json={"name": "Spring"}), 404, "not_found")
    for refused in (
        http.patch(dataset, json={"name": " "}),
        http.patch(study.path, json={"name": "\t "}),
        http.post("/v1/datasets", params={"name": " "}, content=DATED),
        http.post(
            "/v1/studies", json={"dataset_id": study.body["dataset_id"], "family": "linear", "name": " "}
        ),
    ):
        assert "cannot be blank" in problem(refused, 422, "invalid_request")["detail"]


def test_an_upload_says_when_it_repeats_a_dataset(lab):
    assert lab.upload(TABLE, name="first")["notices"] == []
    assert "repeats the dataset 'first'" in lab.upload(TABLE.to_csv(sep="\t"))["notices"][0]
    assert lab.upload(TABLE.assign(x=[0.5, *TABLE["x"][1:]]))["notices"] == []


def test_excluded_rows_are_listed_with_their_latest_reason(lab):
    study = lab.synthetic_study()
    for path, row_ids, reason in (
        ("/exclusions", ["r1", "r2", "r3"], "Spilt"),
        ("/restorations", ["r1", "r2"], None),
        ("/exclusions", ["r1"], "Cracked"),
    ):
        answer(study.post(path, row_ids=row_ids, reason=reason), 200)
    listed = study.get("/exclusions")
    assert [(one["row_id"], one["reason"]) for one in listed["items"]] == [("r1", "Cracked"), ("r3", "Spilt")]
    assert listed["total"] == 2


def test_candidates_are_appended_without_the_result_columns(sqlite_lab):
    dataset = sqlite_lab.upload(TABLE[["linear", "x", "poisson", "z"]][:100])
    study = sqlite_lab.study(dataset, response="linear", result_columns=["poisson"])
    path, http = f"/v1/datasets/{dataset['id']}", sqlite_lab.http
    refused = http.post(f"{path}/rows", content=TABLE[["x"]][100:].to_csv())
    assert "lacks 'z'." in problem(refused, 422, "invalid_table")["detail"]
    added = answer(http.post(f"{path}/rows", content=TABLE[["z", "x"]][100:].to_csv()), 200)
    assert "lacks the result columns 'linear'" in added["notices"][-1] and study.get()["pool_rows"] == 120
    assert [one["missing"] for one in sqlite_lab.get(path)["columns"]] == [20, 0, 20, 0]
    [last] = sqlite_lab.get(f"{path}/rows", offset=119)["items"]
    assert last["covariates"] == {"linear": None, "poisson": None, **TABLE.loc["r119", ["x", "z"]]}
    assert answer(study.post("/imports"), 200)["accepted"] == 100


def test_a_range_of_days_includes_both_of_them_whole(sqlite_lab):
    dataset, april = sqlite_lab.upload(DATED), {"seen": {"min": "2026-04-01", "max": "2026-04-30"}}
    batch = sqlite_lab.study(dataset, covariates=["x"]).draw(size=2, where=april)
    assert (sorted(ids_of(batch)), batch["where"]) == (["b", "c"], april)
    later = sqlite_lab.study(dataset, covariates=["x"], where={"seen": {"min": "2026-04-01"}})
    assert later.body["pool_rows"] == 3
    later.ask("mean", where=april)
    assert later.answer("mean")["items"][0]["rows"] == 2


@pytest.mark.parametrize(
    ("where", "words"),
    [
        ({"seen": {"min": 3}}, "must be days"),
        ({"x": {"max": "2026-04-01"}}, "must be numbers"),
        ({"seen": {"min": "2026-02-30"}}, "day is out of range"),
        ({"seen": {"min": "2026-05-01", "max": "2026-04-01"}}, "Swap the two days"),
    ],
)
def test_a_range_of_the_wrong_kind_is_refused(sqlite_lab, where, words):
    study = sqlite_lab.study(sqlite_lab.upload(DATED), covariates=["x"])
    assert words in json.dumps(problem(study.post("/batches", size=1, where=where), 422, "invalid_request"))


def test_the_ranking_takes_a_filter_and_marks_waiting_rows(sqlite_lab):
    study = sqlite_lab.synthetic_study(rows=120)
    study.measure(study.draw(size=40))
    every = ids_of(study.get("/ranking", limit=1000))
    where = {"solvent": ["water"], "z": {"max": 2}}
    matching = [one for one in every if TABLE["solvent"][one] == "water" and TABLE["z"][one] <= 2]
    found = study.get("/ranking", where=json.dumps(where))
    assert (ids_of(found), found["total"]) == (matching, len(matching))
    drawn = ids_of(study.draw(size=2, where=where))
    marked = study.get("/ranking", where=json.dumps(where))["items"]
    assert {one["row_id"] for one in marked if one["pending"]} == {*drawn}
    sheet = pd.read_csv(io.BytesIO(sqlite_lab.http.get(f"{study.path}/ranking/export").content))
    assert {*sheet["row_id"][sheet["(waiting)"] == "yes"]} == {*drawn}
    for wrong in ("solvent=water", '{"solvent": ["wine"]}'):
        problem(sqlite_lab.http.get(f"{study.path}/ranking", params={"where": wrong}), 422, "invalid_request")
