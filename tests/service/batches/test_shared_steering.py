"""Draws at one revision share the first fit, and never see a stale one."""

import pytest

from fewlabels.sampling import steering
from fewlabels.service.base.memo import Memo
from tests.lab import answer, ids_of


@pytest.fixture
def study(lab):
    study = lab.synthetic_study("poisson", rows=120)
    study.pilot = ids_of(study.draw(size=50, seed=1))
    study.sent = study.measure(study.pilot[:35])
    study.measure(study.pilot[35:45])
    return study


def drawn_and_cancelled(study, method):
    batch = study.draw("optimal", 40, method=method, seed=2)
    answer(study.lab.http.post(f"/v1/batches/{batch['id']}/cancellation", json={}), 200)
    return [(item["row_id"], item["probability"]) for item in batch["items"]], batch["efficiency"]


def test_a_second_draw_does_not_fit_again(study, monkeypatch):
    fits, fit_glm = [], steering.fit_glm
    monkeypatch.setattr(steering, "fit_glm", lambda *some, **more: fits.append(1) or fit_glm(*some, **more))
    first, second = (set(ids_of(study.draw("optimal", 20))) for _ in range(2))
    assert len(fits) == 1 and not first & second
    study.measure(first)
    study.draw("optimal", 5)
    assert len(fits) == 2


def append(study):
    rows = "id,x,z,solvent\n" + "".join(f"n{at},{at / 2},2,water\n" for at in range(5))
    return study.lab.http.post(f"/v1/datasets/{study.body['dataset_id']}/rows", content=rows)


def exclude_and_restore(study):
    answer(study.post("/exclusions", row_ids=study.pilot[:9]), 200)
    drawn_and_cancelled(study, "sample")
    return study.post("/restorations", row_ids=study.pilot[:4])


CHANGES = {
    "a post": lambda study: study.send({"row_id": study.pilot[-1], "value": 9}),
    "a correction": lambda study: study.send(
        {"row_id": study.pilot[0], "value": 40, "mode": "correction", "reason": "Typo"}
    ),
    "a failure": lambda study: study.send({"row_id": study.pilot[-1], "status": "failed"}),
    "an undoing": lambda study: study.post(
        "/retractions", submission_id=study.sent["submission_id"], reason="The wrong file"
    ),
    "an exclusion": lambda study: study.post("/exclusions", row_ids=[f"r{at}" for at in range(15)]),
    "a restoration": exclude_and_restore,
    "another model": lambda study: study.lab.http.patch(study.path, json={"covariates": ["x", "z"]}),
    "an append": append,
    "another batch": lambda study: study.post("/batches", kind="optimal", size=10, seed=3),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_draw_after_a_change_is_that_of_a_new_process(study, change):
    methods = ("sample", "design")
    before = [drawn_and_cancelled(study, method) for method in methods]
    assert CHANGES[change](study).is_success
    after = [drawn_and_cancelled(study, method) for method in methods]
    study.lab.context.memo = Memo(1, megabytes=1e-5)  # Too small to keep anything.
    assert after == [drawn_and_cancelled(study, method) for method in methods] != before
