"""Every route is asked for what a study hides, so that a new one cannot give it away unnoticed."""

import re

import pytest

from fewlabels.service.base.settings import Settings
from fewlabels.web.app import create_app
from tests.lab import answer, ids_of, problem, synthetic_table
from tests.routes import route_table
from tests.service.bench.people import seen_by

READS = [
    route.path
    for route in route_table(create_app(Settings()))
    if route.method == "GET" and not route.path.endswith("/events")
]


def all_that_is_read(study, batch, claim):
    """By the route's path."""
    ids = {
        "study_id": study.id,
        "dataset_id": study.body["dataset_id"],
        "batch_id": batch["id"],
        "claim_id": claim["id"],
        "name": "value",
    }
    row = {"row_id": ids_of(batch)[0]}
    queries = [{}, row, {"by": "ward"}, {"column": "ward", "purpose": "filter"}, {"row_id": "r299"}]
    texts = {}
    for route in READS:
        path = re.sub(r"\{(\w+)(:path)?\}", lambda name: ids.get(name[1], "x"), route)
        answers = [study.lab.http.get(path, params=query, follow_redirects=False) for query in queries]
        assert all(one.status_code < 500 for one in answers), route
        texts[route] = " ".join(one.text for one in answers if one.is_success)
    return texts


def routes_with(secret, texts):
    return {route for route, text in texts.items() if secret in text}


@pytest.fixture
def wards(sqlite_lab):
    table = synthetic_table().assign(ward=[f"hidden-{number % 3}" for number in range(300)])
    dataset = sqlite_lab.upload(table[["x", "z", "solvent", "ward"]])
    study = sqlite_lab.study(dataset, truth=table.linear, covariates=["x"], shown_columns=["x", "solvent"])
    batch = study.draw(size=40)
    study.measure(ids_of(batch)[:30])
    return study, batch, study.claim()


@pytest.mark.parametrize(("role", "only"), [("technician", False), ("viewer", True)])
def test_no_route_gives_a_hidden_column(wards, role, only):
    study, *things = wards
    limited, viewer = seen_by(study, "limited", role, only=only), seen_by(study, "viewer", "viewer")
    texts = all_that_is_read(limited, *things)
    assert routes_with("hidden-", texts) == set() and len(routes_with("MeOH", texts)) >= 8
    assert len(routes_with("hidden-", all_that_is_read(viewer, *things))) >= 8
    problem(limited.post("/trials", covariates=["ward"]), 403, "forbidden")
    assert "hidden-" not in limited.post("/predictions", row_ids=["r0"]).text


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
    texts, open_texts = (all_that_is_read(one, batch, claim) for one in (reader, viewer))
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
