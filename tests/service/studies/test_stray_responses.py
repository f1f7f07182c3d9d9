import pytest

from fewlabels.service.base.callers import LOCAL
from fewlabels.service.base.errors import Refusal
from fewlabels.service.datasets.deletion import digest_of
from fewlabels.service.records.studies import study_now
from fewlabels.service.studies.responses import remove_response, response_loss
from tests.lab import answer, ids_of, problem, synthetic_table

TABLE = synthetic_table()


def add(study, name):
    answer(study.post("/responses", name=name, family="linear"), 201)


def remove(study, name, **params):
    return study.lab.http.delete(f"{study.path}/responses/{name}", params=params)


def rename(study, old, new):
    return study.lab.http.patch(f"{study.path}/responses/{old}", json={"name": new})


def send(study, row_ids, response):
    lines = ({"row_id": one, "value": TABLE["z"][one] + at % 3} for at, one in enumerate(row_ids))
    return study.send(*lines, response=response)


def test_a_stray_response_keeps_no_row_waiting_once_it_is_removed(lab):
    study, twin = lab.synthetic_study(), lab.synthetic_study()
    add(study, "stray")
    for one in (study, twin):
        one.measure(ids_of(one.draw(seed=1))[:25])
    assert study.progress["pending_for_others"] == 25
    assert remove(study, "stray").status_code == 204
    assert study.progress == twin.progress and study.get()["responses"] == ["value"]
    assert [one["response"] for one in study.get("/questions")["items"]] == ["value"]
    for one in (study, twin):
        one.measure(one.claim(5))
        one.measure(batch := one.draw("optimal", 20, seed=2, method="sample"))
        assert lab.get(f"/v1/batches/{batch['id']}")["counts"] == {"measured": 20}
    assert study.fit()["coefficients"] == twin.fit()["coefficients"]
    assert "stray" not in lab.http.get("/metrics").raise_for_status().text
    problem(send(study, ["r1"], "stray"), 404, "not_found")
    problem(remove(study, "value", confirm=True), 422, "invalid_request")

    batch = study.draw("optimal", 2)
    header, *lines = lab.http.get(f"/v1/batches/{batch['id']}/worksheet").text.splitlines()
    at, filled = header.split(",").index("value"), [line.split(",") for line in lines]
    sheet = [header, *(",".join([*cells[:at], "10", *cells[at + 1 :]]) for cells in filled)]
    assert "stray" not in header and answer(study.send_file("\n".join(sheet)), 200)["accepted"] == 2


def test_measurements_go_only_as_confirmed_and_later_responses_keep_theirs(sqlite_lab):
    study, context = sqlite_lab.synthetic_study(), sqlite_lab.context
    for name in ("stray", "purity"):
        add(study, name)
    study.measure(drawn := ids_of(study.draw()))
    for name, row_ids in (("stray", drawn[:2]), ("purity", drawn)):
        answer(send(study, row_ids, name), 200)
    before = study.fit(response="purity")
    assert "2 of them" in problem(remove(study, "stray"), 409, "confirmation_needed")["detail"]
    seen = digest_of([response_loss(context, study_now(context, study.id, "stray"))])
    answer(send(study, drawn[2:3], "stray"), 200)
    with pytest.raises(Refusal, match="has changed since"):
        remove_response(context, LOCAL, study.id, "stray", confirm=seen)
    assert remove(study, "stray", confirm=True).status_code == 204
    assert study.fit(response="purity")["coefficients"] == before["coefficients"]
    history = study.get("/history", row_id=drawn[0])["items"]
    assert [one["response"] for one in history] == ["value", "stray", "purity"]
    add(study, "stray")
    assert study.get("/measurements", response="stray")["total"] == 0


def test_no_row_waits_for_a_second_reading_of_a_removed_response(sqlite_lab):
    study = sqlite_lab.synthetic_study(second_share=1)
    add(study, "stray")
    answer(send(study, ["r1"], "stray"), 200)
    assert "r1" in sqlite_lab.http.get(f"{study.path}/second-readings/worksheet").text
    assert remove(study, "stray", confirm=True).status_code == 204
    assert "r1" not in sqlite_lab.http.get(f"{study.path}/second-readings/worksheet").text


def test_a_renamed_response_keeps_its_results_and_its_earlier_fits(lab):
    dataset = lab.upload(TABLE[["x", "z", "linear", "poisson"]])
    study = lab.study(dataset, truth=TABLE["linear"], response="linear", covariates=["x"], name="Mine")
    add(study, "purity")
    for kind in ("pilot", "optimal"):
        study.measure(study.draw(kind, 40))
    before = study.fit()
    for taken in ("Purity", "x", "id", " "):
        problem(rename(study, "linear", taken), 422, "invalid_request")
    assert answer(rename(study, "linear", "poisson"), 200)["name"] == "poisson"
    now = study.get()
    assert (now["name"], now["responses"], now["helpers"]) == ("Mine", ["poisson", "purity"], ["x", "z"])
    assert study.fit(revision=before["revision"]) == before | {"response": "poisson"}
    assert study.get("/batches")["items"][1]["responses"] == ["poisson"]
    assert study.get("/questions")["items"][0]["response"] == "poisson"
    problem(lab.http.get(f"{study.path}/responses/linear"), 404, "not_found")
