"""Every route is asked for what a study hides, so that a new one cannot give it away unnoticed."""

import re
from io import BytesIO

import pandas as pd
import pytest

from fewlabels.service.base.settings import Settings
from fewlabels.web.app import create_app
from tests.lab import answer, ids_of, problem, synthetic_table
from tests.routes import route_table
from tests.service.bench.people import seen_by

ROUTES = [
    route
    for route in route_table(create_app(Settings()))
    if route.role != "public" and (route.method == "GET" or route.method == "POST" and route.role != "admin")
    if not route.path.endswith("/events")
]


def bodies_for(row_id):
    """By the route's name. The row r299 is in no batch."""
    wild = [{"row_id": one, "value": 900, "mode": "replicate"} for one in (row_id, "r299")]
    return {
        "post_measurements": [
            {"json": {"measurements": wild}, "params": {"dry_run": True}},
            {"json": {"measurements": wild[:1]}},
            {"content": "id,tag,ward,value\nr299,guess,guess,9\n", "params": {"dry_run": True}},
        ],
        "retract": [{"json": {"row_id": "r299", "reason": "None"}}],
        "create_batch": [
            {"json": {"kind": "optimal", "size": 2, "seed": 1, "where": {"id": ["r0", "r1", "r2"]}}}
        ],
        "create_claim": [{"json": {"size": 2}}],
        "claim_scanned_row": [{"json": {"row_id": one}} for one in (row_id, "r299")],
        "bench_changes": [{"json": {"stamps": {row_id: "", "r299": "old"}}}],
        "renew_claim": [{"json": {}}],
        "requeue_rows": [{"json": {}}],
        "predict_rows": [{"json": {"row_ids": [row_id]}}],
        "estimate_contrasts": [{"json": {"contrasts": [{"x": 1}]}}],
        "try_model": [{"json": {}}],
        "trial_panel": [{"json": {}}],
    }


def all_that_is_read(study, batch, claim):
    """By the route's path. A new route that takes a body fails here until it is given one."""
    ids = {
        "study_id": study.id,
        "dataset_id": study.body["dataset_id"],
        "batch_id": batch["id"],
        "claim_id": claim["id"],
        "name": "value",
    }
    row_id = ids_of(batch)[0]
    queries = [{}, {"row_id": row_id}, {"row_id": "r299"}, {"by": "ward"}, {"limit": 300}]
    queries += [{"column": "ward", "purpose": "filter"}]
    texts = {}
    for route in sorted(ROUTES, key=lambda route: route.method):
        path = re.sub(r"\{(\w+)(:path)?\}", lambda name: ids.get(name[1], "x"), route.path)
        sent = (
            [{"params": one} for one in queries if one.keys() <= route.parameters]
            if route.method == "GET"
            else bodies_for(row_id)[route.name]
        )
        answers = [study.lab.http.request(route.method, path, follow_redirects=False, **one) for one in sent]
        assert all(one.status_code < 500 for one in answers), route
        texts[f"{route.method} {route.path}"] = " ".join(one.text for one in answers)
    return texts


def routes_with(secret, texts):
    return {route for route, text in texts.items() if secret in text}


@pytest.fixture
def wards(sqlite_lab):
    table = synthetic_table().assign(ward=[f"hidden-{number % 3}" for number in range(300)])
    table["tag"] = [f"{'undrawn' if number > 290 else 'free'}-text {number}" for number in range(300)]
    table["first"] = [10.654321 if number < 3 else None for number in range(300)]
    table.loc["r7", "z"] = 987654
    dataset = sqlite_lab.upload(table.drop(columns=["linear", "logistic", "poisson"]), types="tag:text")
    study = sqlite_lab.study(dataset, truth=table.linear, covariates=["x"], shown_columns=["x", "solvent"])
    batch = study.draw(size=40, seed=1, where={"id": [f"r{number}" for number in range(8, 290)]})
    study.measure(ids_of(batch)[:30])
    return study, batch, study.claim()


def change(study, **fields):
    answer(study.lab.http.patch(study.path, json=fields), 200)


def assert_kept_from(limited, things, secrets):
    """Someone who is not limited must meet each, or the marks prove nothing."""
    everything = all_that_is_read(seen_by(limited, "lead", "admin"), *things)
    texts = all_that_is_read(limited, *things)
    assert [secret for secret in secrets if not routes_with(secret, everything)] == []
    assert {secret: routes for secret in secrets if (routes := routes_with(secret, texts))} == {}
    return texts


def digits(number):
    return repr(number)[:12]


@pytest.mark.parametrize(("role", "only"), [("technician", False), ("viewer", True)])
def test_no_route_gives_a_hidden_column_or_what_follows_from_it(wards, role, only):
    """The model has a column that was hidden later, and batches were drawn by others."""
    study, pilot, claim = wards
    change(study, covariates=["x", "z"], estimator="unweighted")
    row_id, others = (
        ids_of(pilot)[0],
        {"ward": ["hidden-1"], "id": [f"r{number}" for number in range(8, 290)]},
    )
    study.draw(size=3, stratify_by="ward", strata={"hidden-2": 3}, seed=1)
    batch = study.draw("optimal", 5, method="sample", where=others, seed=1)
    study.record(ids_of(batch)[0], 10)
    expected = study.record(ids_of(pilot)[35], 900)["flags"][0]["message"]
    answer(study.post("/retractions", row_id=ids_of(pilot)[35], reason="A slip"), 200)
    exported = pd.read_csv(BytesIO(study.lab.http.get(f"{study.path}/export").content), dtype=str)
    secrets = [
        "hidden-",
        "987654",
        expected,
        digits(batch["items"][0]["probability"]),
        exported.set_index("row_id").weight[ids_of(batch)[0]][:12],
        digits(study.get("/residuals", revision=study.get()["revision"])["items"][0]["fitted"]),
        '"expected":1',
        '"prediction_low":',
        "predicted mean",
        "Residuals</h",
    ]
    limited = seen_by(study, "limited", role, only=only)
    texts = assert_kept_from(limited, (batch, claim), secrets)
    assert len(routes_with("MeOH", texts)) >= 6 and limited.fit()["coefficients"]
    problem(limited.post("/trials", covariates=["ward"]), 403, "forbidden")
    assert answer(limited.post("/predictions", rows=[{"x": 1, "z": 2}]), 200)["predictions"]

    lead = seen_by(study, "lead", "admin")
    revision = lead.get()["revision"]
    change(lead, covariates=None)
    assert limited.post("/predictions", row_ids=[row_id]).is_success and limited.get("/ranking")["items"]
    problem(limited.post("/predictions", {"revision": revision}, row_ids=[row_id]), 403, "forbidden")


@pytest.mark.parametrize("role", ["technician", "admin"])
def test_no_route_gives_a_token_for_one_study_the_rows_that_it_never_took(wards, role):
    study, *things = wards
    change(study, shown_columns=None)
    texts = assert_kept_from(seen_by(study, "limited", role, only=True), things, ["undrawn-text"])
    assert len(routes_with("free-text", texts)) >= 6


def test_no_route_gives_a_second_reader_the_column_of_first_readings(wards):
    study, *_ = wards
    change(study, shown_columns=None, second_share=1)
    batch = study.draw(size=2, where={"id": ["r0", "r1"]})
    assert "10.654321" in str(batch)
    assert answer(study.post("/imports", column="first"), 200)["accepted"] == 3
    reader = seen_by(study, "reader")
    claim = reader.claim(50)
    assert {"r0", "r1", "r2"} <= {*ids_of(claim)} and "10.654321" not in str(claim)
    assert_kept_from(reader, (batch, claim), ["10.654321"])
    guess = {"first": {"min": 10}}
    problem(reader.post("/batches", kind="pilot", size=1, where=guess), 403, "forbidden")


def test_a_technician_cannot_guess_at_a_hidden_column(wards):
    study, batch, _ = wards
    technician = seen_by(study, "bench")
    for guess in ({"where": {"Ward": ["hidden-1"]}}, {"stratify_by": "ward"}):
        problem(technician.post("/batches", kind="pilot", size=5, **guess), 403, "forbidden")
    done = answer(technician.send_file(f"id,ward,value\n{ids_of(batch)[-1]},guess,9\n", dry_run=True), 200)
    assert "hidden-" not in str(done)


def test_no_route_gives_a_reader_the_others_reading_or_the_fit(wards):
    study, batch, claim = wards
    answer(study.lab.http.patch(study.path, json={"second_share": 0.5}), 200)
    study.record(ids_of(batch)[0], 10.123456, mode="correction", reason="Misread", note="first-note")
    slope = f"{study.fit()['coefficients'][1]['estimate']:.12f}"[:7]
    reader, viewer = seen_by(study, "reader"), seen_by(study, "viewer", "viewer")
    open_texts, texts = (all_that_is_read(one, batch, claim) for one in (viewer, reader))
    for secret in ("10.123456", "first-note", slope):
        assert routes_with(secret, texts) == set() != routes_with(secret, open_texts)
    for part, body in {
        "/predictions": {"row_ids": ["r0"]},
        "/contrasts": {"contrasts": [{"x": 1}]},
        "/trials": {},
    }.items():
        problem(reader.post(part, **body), 403, "forbidden")
    assert (
        reader.lab.http.get(f"/studies/{study.id}", follow_redirects=False)
        .headers["location"]
        .endswith("/bench")
    )
