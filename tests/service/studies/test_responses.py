import io
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import openpyxl
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf

from tests.lab import answer, ids_of, problem, synthetic_table

pytestmark = pytest.mark.usefixtures("trusted_model")

TABLE = synthetic_table(400).rename(columns={"linear": "yield", "poisson": "colonies", "logistic": "active"})


def new_study(lab, *further, table=None, **fields):
    dataset = lab.upload(TABLE[["x", "z", "solvent"]] if table is None else table)
    study = lab.study(dataset, "linear", TABLE["yield"], response="yield", **fields)
    for name in further:
        add(study, name)
    return study


def add(study, name="colonies", **fields):
    family = {"colonies": "poisson", "active": "logistic"}.get(name, "linear")
    return answer(study.post("/responses", name=name, **{"family": family} | fields), 201)


def measure(study, batch, *responses):
    row_ids = ids_of(batch) if isinstance(batch, dict) else batch
    lines = (
        {"row_id": one, "response": name, "value": float(TABLE[name][one])}
        for one in row_ids
        for name in responses
    )
    return answer(study.send(*lines), 200)


def requeue(study, name="colonies", **body):
    return study.post(f"/responses/{name}/requeue", **body)


def counts(study, response):
    progress = study.get(response=response)["progress"]
    return {name: progress[name] for name in ("measured", "pending", "failed", "not_asked") if progress[name]}


def download(study, path, **params):
    return study.lab.http.get(path, params=params).content


def estimates(fit):
    return {
        one["term"].replace("[", "[T.").replace("(Intercept)", "Intercept"): one["estimate"]
        for one in fit["coefficients"]
    }


def test_a_response_is_added_requeued_and_fitted(lab):
    study = new_study(lab, budget=100)
    study.measure(pilot := study.draw(size=40, seed=1))
    before = study.fit()
    added = add(study)
    assert (added["covariates"], added["progress"]["not_asked"]) == (["x", "z", "solvent"], 40)
    assert (
        [one["name"] for one in study.get("/responses")["items"]]
        == study.get()["responses"]
        == ["yield", "colonies"]
    )
    assert study.fit()["coefficients"] == before["coefficients"]
    assert "back in the queue" in study.get("/status", response="colonies")["next_step"]["message"]

    again = answer(requeue(study), 201)
    assert (again["kind"], sorted(ids_of(again))) == ("requeue", sorted(ids_of(pilot)))
    assert (counts(study, "yield"), counts(study, "colonies")) == ({"measured": 40}, {"pending": 40})
    assert (study.progress["spent"], lab.get(f"/v1/batches/{pilot['id']}")["counts"]) == (
        40,
        {"measured": 40},
    )
    step = study.get("/status")["next_step"]
    assert (step["action"], step["size"], study.progress["pending_for_others"]) == ("measure", 40, 40)
    assert ids_of(study.claim(3)) == ids_of(again)[:3]
    measure(study, again, "colonies")
    problem(requeue(study), 409, "pool_exhausted")
    measure(study, study.draw("optimal", 60, responses=["colonies", "yield"]), "yield", "colonies")
    problem(study.post("/batches", kind="pilot", size=1), 409, "budget_exceeded")

    exports = {
        name: pd.read_csv(io.BytesIO(download(study, f"{study.path}/export", response=name)))
        for name in ("yield", "colonies")
    }
    assert exports["yield"]["weight"].tolist() == pytest.approx(exports["colonies"]["weight"].tolist())
    for name, family in [("yield", sm.families.Gaussian()), ("colonies", sm.families.Poisson())]:
        for estimator, weights in [("unweighted", None), ("weighted", exports[name]["weight"])]:
            refit = smf.glm(
                "value ~ x + z + solvent", exports[name], family=family, var_weights=weights
            ).fit()
            assert estimates(study.fit(response=name, estimator=estimator)) == pytest.approx(
                dict(refit.params), abs=1e-6
            )
        back = answer(study.send_file(download(study, f"{study.path}/export", response=name)), 200)
        assert (back["accepted"], back["unchanged"]) == (0, 100)


def test_only_cells_that_were_waiting_count_as_left_blank(sqlite_lab):
    study = new_study(sqlite_lab)
    study.measure(study.draw(size=6))
    add(study), add(study, "active")
    again = answer(requeue(study), 201)
    sheet = pd.read_csv(io.BytesIO(download(study, f"/v1/batches/{again['id']}/worksheet", format="csv")))
    for counts, expected in [([None, None, 3, 4, 5, 6], (4, 0, 2)), ([1, 2, 3, 4, 5, 6], (2, 4, 0))]:
        found = answer(study.send_file(sheet.assign(colonies=counts).to_csv(index=False)), 200)
        assert (found["accepted"], found["unchanged"], found["blank"]) == expected


@pytest.mark.parametrize("format", ["csv", "xlsx"])
def test_one_worksheet_holds_every_response(sqlite_lab, format):
    study = new_study(sqlite_lab, "colonies")
    batch = study.draw(size=6, seed=1)
    path = f"/v1/batches/{batch['id']}/worksheet"

    def fill(cells):
        content = download(study, path, format=format)
        if format == "csv":
            sheet = pd.read_csv(io.BytesIO(content), dtype=object)
            shown = sheet[["yield", "colonies"]].fillna("").to_numpy().tolist()
            for at, line in enumerate(cells):
                for name, cell in zip(["yield", "colonies", "status", "note"], line, strict=False):
                    sheet.loc[at, name] = sheet.loc[at, name] if cell is None else cell
            return shown, sheet.to_csv(index=False)
        book = openpyxl.load_workbook(io.BytesIO(content))
        header, *rows = book.active.iter_rows()
        assert [cell.value for cell in header[-4:]] == ["yield", "colonies", "status", "note"]
        shown = [[cell.value or "" for cell in row[-4:-2]] for row in rows]
        for row, line in zip(rows, cells, strict=False):
            for place, cell in zip(row[-4:], line, strict=False):
                place.value = place.value if cell is None else cell
        book.save(saved := io.BytesIO())
        return shown, saved.getvalue()

    _, first = fill(
        [
            ("Failed", 4),
            (9.5, 3),
            (9.7, None),
            (9.8, None, "failed", "Mould"),
            (None, None, "failed"),
            (None, 2),
        ]
    )
    assert answer(study.send_file(first), 200)["accepted"] == 10
    assert counts(study, "yield") == {"measured": 3, "failed": 2, "pending": 1}
    assert counts(study, "colonies") == {"measured": 3, "failed": 2, "pending": 1}
    assert sqlite_lab.get(f"/v1/batches/{batch['id']}")["counts"] == {
        "measured": 3,
        "pending": 2,
        "failed": 1,
    }
    assert answer(study.send_file(first), 200)["accepted"] == 0

    shown, second = fill([(None, None, "unmeasurable"), (), (9.9,)])
    assert shown == [["done", ""], ["", ""], ["", "done"]]
    assert answer(study.send_file(second), 200)["accepted"] == 2
    assert counts(study, "yield") == {"measured": 4, "failed": 2}


def test_faults_name_their_response_and_nothing_is_stored(sqlite_lab):
    study = new_study(sqlite_lab, "colonies")
    sheet = "id,yield,colonies,status\nr1,9.5,2.5,\nnobody,1,1,\nr3,high,1,\nr4,9,1,failed\n"
    faults = problem(study.send_file(sheet), 422, "invalid_measurements")["errors"]
    assert [(one["line"], one["column"]) for one in faults] == [
        (2, "colonies"),
        (3, "row_id"),
        (4, "yield"),
        (5, "status"),
    ]
    unknown = problem(
        study.send({"row_id": "r1", "value": 1, "response": "purity"}), 422, "invalid_measurements"
    )
    assert "'yield', 'colonies'" in unknown["detail"]
    problem(study.send_file("id,value,colonies\nr1,9.5,2\n", response="colonies"), 422, "invalid_table")
    problem(sqlite_lab.http.get(f"{study.path}/fit?response=purity"), 404, "not_found")
    problem(study.post("/batches", kind="pilot", size=1, responses=["purity"]), 422, "invalid_request")
    for name in ("Colonies", "value", "id", " "):
        problem(study.post("/responses", name=name, family="linear"), 422, "invalid_request")
    assert study.progress["spent"] == 0


def test_a_worksheet_from_before_a_response_does_not_fill_it_from_the_dataset(sqlite_lab):
    study = new_study(sqlite_lab, table=TABLE[["x", "colonies"]])
    batch = study.draw(size=5)
    sheet = pd.read_csv(io.BytesIO(download(study, f"/v1/batches/{batch['id']}/worksheet")))
    added = add(study)
    assert added["covariates"] == ["x"] and "goes on taking it" in added["notices"][0]
    taken = answer(study.send_file(sheet.assign(value=9.5).to_csv(index=False)), 200)
    assert taken["accepted"] == 5 and "Nothing was read for colonies" in taken["notices"][0]
    assert counts(study, "colonies") == {"pending": 5}
    assert list(study.claim()["items"][0]["covariates"]) == ["x"]
    assert answer(study.post("/imports", response="colonies"), 200)["accepted"] == 400


def test_a_row_waits_until_every_response_has_a_result(lab):
    study = new_study(lab, "colonies")
    batch = study.draw(size=3)
    one, two, three = ids_of(batch)
    claim = study.claim(2)
    measure(study, [one, two], "yield")
    study.record(two, status="failed", response="colonies")
    assert ids_of(lab.get(f"/v1/claims/{claim['id']}")) == [one]
    sent = measure(study, [one, three], "colonies")
    answer(study.post("/retractions", submission_id=sent["submission_id"], reason="x"), 200)
    answer(study.post("/retractions", row_id=one, reason="x"), 200)
    assert (counts(study, "yield"), counts(study, "colonies")) == (
        {"measured": 1, "pending": 2},
        {"failed": 1, "pending": 2},
    )
    measure(study, [one], "yield")
    answer(lab.http.post(f"/v1/batches/{batch['id']}/cancellation", json={}), 200)
    assert (counts(study, "colonies"), study.progress["spent"]) == ({"failed": 1, "not_asked": 1}, 2)
    again = answer(requeue(study, include_failed=True), 201)
    assert sorted(ids_of(again)) == sorted([one, two])
    answer(lab.http.post(f"/v1/batches/{again['id']}/cancellation", json={}), 200)
    assert (counts(study, "yield"), counts(study, "colonies")) == (
        {"measured": 2},
        {"failed": 1, "not_asked": 1},
    )
    events = study.get("/history", row_id=two)["items"]
    assert [(event["action"], event["response"]) for event in events] == [
        ("measured", "yield"),
        ("failed", "colonies"),
    ]


def test_undoing_leaves_a_row_that_was_not_asked_for_out_of_the_queue(sqlite_lab):
    study = new_study(sqlite_lab)
    study.measure(pilot := study.draw(size=5))
    add(study)
    study.post("/retractions", submission_id=measure(study, pilot, "colonies")["submission_id"], reason="x")
    assert counts(study, "colonies") == {"not_asked": 5}
    assert not set(ids_of(study.draw(size=395, responses=["colonies"]))) & set(ids_of(pilot))


def test_each_response_has_its_own_model(lab):
    table = TABLE[["x", "z", "solvent"]].assign(price=2.0, rare=TABLE["x"].where(TABLE["z"] > 2))
    study = new_study(lab, table=table[:300], covariates=["x", "rare"])
    add(study, "mg/L", covariates=["x", "z"])
    path, outside = f"{study.path}/responses/mg%2FL", table.index[table["rare"].isna()][0]
    row_ids = ids_of(study.draw(size=40, responses=["yield", "mg/L"]))
    measure(study, row_ids, "yield")
    answer(
        study.send(*({"row_id": one, "value": TABLE["yield"][one]} for one in row_ids), response="mg/L"), 200
    )
    first, before = study.fit(), study.fit(response="mg/L")
    assert before["rows_measured"] == 40 > first["rows_measured"] == table["rare"][row_ids].count()
    assert study.get("/row", row_id=outside)["covariates"]["rare"] is None

    trial = answer(study.post("/trials", response="mg/L", transform="log"), 200)
    changed = answer(
        lab.http.patch(path, json={"transform": "log", "variance": "model", "target_se": 0.1}), 200
    )
    assert (changed["transform"], study.get()["transform"], study.get()["target_se"]) == ("log", None, None)
    assert study.fit(response="mg/L")["coefficients"] == trial["coefficients"] != before["coefficients"]
    assert study.fit(response="mg/L", revision=before["revision"])["coefficients"] == before["coefficients"]
    problem(lab.http.patch(path, json={"family": "poisson"}), 422, "invalid_request")
    problem(lab.http.patch(path, json={"cost": "price"}), 422, "invalid_request")

    answer(lab.http.patch(study.path, json={"cost": "price"}), 200)
    answer(lab.http.post(f"/v1/datasets/{study.body['dataset_id']}/rows", content=table[300:].to_csv()), 200)
    second = answer(lab.http.get(path), 200)
    assert (second["cost"], second["pool_rows"], second["progress"]["cost_spent"]) == ("price", 400, 80)
    assert study.fit()["coefficients"] == first["coefficients"]


def test_reads_are_by_response(sqlite_lab):
    study = new_study(sqlite_lab, "active")
    row_ids = ids_of(study.draw(size=60, seed=3))
    measure(study, row_ids, "yield")
    measure(study, row_ids[:50], "active")
    for name, rows in [("yield", 60), ("active", 50)]:
        fit = study.fit(response=name)
        assert (fit["response"], fit["rows_measured"]) == (name, rows)
        for part in ("/residuals", "/measurements"):
            assert study.get(part, response=name)["total"] == rows
        for table in ("coefficients", "covariance", "fit-history"):
            assert study.get(f"/tables/{table}.json", response=name)[-1]["rows_measured"] == rows
        assert study.get("/tables/progress.json", response=name)[0]["measured"] == rows
        assert study.get("/forecast", response=name)["rows_measured"] == rows
        [mean] = answer(study.post("/predictions", {"response": name}, row_ids=["r1"]), 200)["predictions"]
        assert (0 < mean["mean"] < 1) == (name == "active")
        assert (
            f'response="{name}",status="measured",study_id="{study.id}"}} {rows}.0'
            in sqlite_lab.http.get("/metrics").text
        )
    assert sqlite_lab.http.get("/metrics").text.count("fewlabels_study_spent_rows{") == 1


def test_adding_a_response_races_draws_and_posts(lab):
    study = new_study(lab)
    row_ids = ids_of(study.draw(size=12))
    with ThreadPoolExecutor(4) as threads:
        work = [threads.submit(study.measure, [one]) for one in row_ids[:6]]
        work += [
            threads.submit(study.draw, size=5),
            threads.submit(add, study),
            threads.submit(add, study, "active"),
        ]
        work += [threads.submit(study.measure, [one]) for one in row_ids[6:]]
        for one in work:
            one.result()
    assert counts(study, "yield") == {"measured": 12, "pending": 5}
    for name in ("colonies", "active"):
        assert np.sum(list(counts(study, name).values())) == 17 and counts(study, name)["pending"] >= 5
