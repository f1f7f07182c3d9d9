import io
from functools import partial

import pandas as pd
import pytest

from tests.lab import answer, ids_of, problem, synthetic_table
from tests.servers import wait_until


@pytest.mark.parametrize("method", ["sample", "poisson", "design"])
def test_no_row_is_issued_twice(lab, method):
    study = lab.synthetic_study("logistic")
    pilot = study.draw(size=60)
    study.measure(pilot)
    batches = [pilot, *(study.draw("optimal", 40, method=method) for _ in range(3))]
    issued = [row_id for batch in batches for row_id in ids_of(batch)]
    assert len(issued) == len(set(issued)) == 60 + study.progress["pending"]
    assert lab.get(f"/v1/batches/{batches[-1]['id']}") == batches[-1]
    assert (batches[-1]["items"][0]["probability"] is None) == (method == "design")
    assert [batch["counts"] for batch in study.get("/batches")["items"]][0] == {"measured": 60}


def test_a_seed_gives_the_batch_again(lab):
    first, second = lab.synthetic_study(), lab.synthetic_study()
    batch = first.draw("optimal")
    assert second.draw("optimal", seed=batch["seed"])["items"] == batch["items"]


def test_osumc_counts_repeats_and_issues_a_known_row_no_more(lab):
    study = lab.synthetic_study(rows=60, budget=90)
    measured, pending = study.draw(size=20), study.draw(size=10)
    study.measure(measured)
    batch = study.draw("optimal", 60, method="osumc", seed=1)
    assert sum(item["draws"] for item in batch["items"]) == 60 > len(batch["items"])
    assert {item["row_id"] for item in batch["items"] if item["status"] == "measured"} == {*ids_of(batch)} & {
        *ids_of(measured)
    }
    awaited = {*ids_of(batch), *ids_of(pending)} - {*ids_of(measured)}
    assert study.progress["pending"] == len(awaited)
    # Rows of the cancelled batch that the other batch drew too stay in the queue.
    answer(lab.http.post(f"/v1/batches/{pending['id']}/cancellation"), 200)
    assert sorted(ids_of(study.claim(100))) == sorted({*ids_of(batch)} - {*ids_of(measured)})


def test_asking_too_early_or_for_too_much_says_what_to_do(sqlite_lab):
    study = sqlite_lab.synthetic_study("poisson", rows=50)
    assert "pilot" in problem(study.post("/batches", kind="optimal", size=5), 409, "pilot_needed")["detail"]
    study.draw(size=45)
    assert (
        "at most 5" in problem(study.post("/batches", kind="pilot", size=6), 409, "pool_exhausted")["detail"]
    )
    problem(study.post("/batches", kind="pilot"), 422, "invalid_request")


def test_the_budget_holds_and_a_cancellation_refunds_it(lab):
    study = lab.synthetic_study(budget=30)
    batch = study.draw(size=25)
    study.measure(ids_of(batch)[:5])
    assert "5 left" in problem(study.post("/batches", kind="pilot", size=6), 409, "budget_exceeded")["detail"]
    cancelled = answer(
        lab.http.post(f"/v1/batches/{batch['id']}/cancellation", json={"reason": "Plate lost"}), 200
    )
    assert cancelled["counts"] == {"measured": 5, "cancelled": 20}
    assert study.claim()["items"] == []
    assert study.measure(ids_of(batch)[5:6])["accepted"] == 1
    for seed in range(5):
        if study.progress["spent"] < 30:
            study.draw("optimal", 30 - study.progress["spent"], method="poisson", seed=seed)
        assert study.progress["spent"] <= 30


def test_a_cancelled_batch_does_not_count_what_a_later_one_measures(lab):
    study = lab.synthetic_study(rows=20)
    first = study.draw(size=20)
    path = f"/v1/batches/{first['id']}"
    study.measure(ids_of(first)[:3])
    answer(lab.http.post(f"{path}/cancellation"), 200)
    study.measure(ids_of(first)[3:5])
    study.measure(second := study.draw(size=10))
    answer(lab.http.post(f"/v1/batches/{second['id']}/cancellation"), 200)
    counts = [{"measured": 5, "cancelled": 15}, {"measured": 10}]
    assert [one["counts"] for one in study.get("/batches")["items"]] == counts
    assert [item["status"] for item in lab.get(path)["items"]] == ["measured"] * 5 + ["cancelled"] * 15

    for format, read in [("xlsx", partial(pd.read_excel, engine="openpyxl")), ("csv", pd.read_csv)]:
        download = lab.http.get(f"{path}/worksheet", params={"format": format})
        sheet = read(io.BytesIO(download.content))
        assert "cancelled" in download.headers["content-disposition"]
        assert set(sheet["status"]) == {"cancelled"}
    late = sheet[~sheet["id"].isin(ids_of(second))][5:].assign(value=9.5)
    assert answer(study.send_file(late.to_csv(index=False)), 200)["accepted"] == 5


def test_a_batch_sized_by_money(lab):
    table = synthetic_table()
    study = lab.study(lab.upload(table[["x", "z"]]), cost="z", cost_budget=100)
    batch = answer(study.post("/batches", kind="optimal", spend=60), 201)
    cost = table.loc[ids_of(batch), "z"].sum()
    assert 54 < cost <= 60
    assert batch["cost"] == pytest.approx(cost) == study.progress["cost_spent"]
    problem(study.post("/batches", kind="optimal", spend=60), 409, "budget_exceeded")


def test_a_stratified_pilot_balances_a_known_column(sqlite_lab):
    dataset = sqlite_lab.upload(
        "x,Screen\n" + "".join(f"{n},{'pos' if n < 30 else 'neg'}\n" for n in range(1000))
    )
    batch = sqlite_lab.study(dataset, "logistic", covariates=["x"]).draw(size=40, stratify_by="screen")
    assert sum(item["covariates"]["Screen"] == "pos" for item in batch["items"]) == 20


def test_a_background_draw_ends_in_a_batch_or_a_problem(lab):
    study = lab.synthetic_study(rows=50)

    def drawn(size):
        started = study.post("/batches", headers={"Prefer": "respond-async"}, kind="pilot", size=size)
        assert answer(started, 202)["status"] == "running"
        wait_until(lambda: lab.get(started.headers["Location"])["status"] != "running")
        return lab.get(started.headers["Location"])

    done = drawn(40)
    assert (done["progress"], lab.get(f"/v1/batches/{done['batch_id']}")["size"]) == (1, 40)
    assert drawn(40)["problem"]["code"] == "pool_exhausted"
