import gc
import json
import weakref

import pytest

from fewlabels.api.lanes import LARGE_BYTES
from fewlabels.service.batches import new_batches
from tests.lab import answer, ids_of, open_lab, problem


@pytest.fixture
def study(tmp_path):
    with open_lab(tmp_path, max_cells=120, max_focus=10) as lab:
        yield lab.synthetic_study()


def test_a_batch_is_limited_in_rows_times_columns(study):
    refused = problem(study.post("/batches", kind="pilot", size=41), 413, "limit_exceeded")
    assert "123" in refused["detail"] and "FEWLABELS_MAX_CELLS" in refused["detail"]
    assert study.draw(size=40)["size"] == 40


def test_a_focus_is_limited(study):
    row = [1.0] * len(study.body["terms"])
    refused = study.post("/batches", kind="optimal", size=5, focus=[row] * 3)
    assert "FEWLABELS_MAX_FOCUS" in problem(refused, 413, "limit_exceeded")["detail"]
    assert study.draw("optimal", 5, focus=[row] * 2)["size"] == 5


def test_a_body_of_too_many_values_is_refused_unparsed(study):
    refused = study.post("/contrasts", contrasts=[[0] * 122])
    assert "FEWLABELS_MAX_CELLS" in problem(refused, 413, "limit_exceeded")["detail"]


def test_large_bodies_wait_on_disk_and_arrive_whole(sqlite_lab):
    study, padding = sqlite_lab.synthetic_study(), " " * 2 * LARGE_BYTES
    batch = answer(
        sqlite_lab.http.post(f"{study.path}/batches", content=f'{{"kind": "pilot",{padding}"size": 2}}'), 201
    )
    first, second = ({"row_id": row_id, "value": 1.5} for row_id in ids_of(batch))
    for body in f'{{"measurements":{padding}[{json.dumps(first)}]}}', json.dumps(second) + padding + "\n":
        assert answer(study.send_file(body), 200)["accepted"] == 1
    assert not any(sqlite_lab.context.scratch_dir.iterdir())


def test_predictions_in_blocks_are_those_of_one_block(sqlite_lab, monkeypatch):
    study = sqlite_lab.synthetic_study()
    batch = study.draw()
    study.measure(batch)
    row_ids = list(study.truth.index[:25])
    asked = [{"row_ids": row_ids}, {"rows": [item["covariates"] for item in batch["items"]]}]
    whole = [answer(study.post("/predictions", **one), 200)["predictions"] for one in asked]
    monkeypatch.setattr("fewlabels.service.fits.predictions.BLOCK_CELLS", 60)
    for one, expected in zip(asked, whole, strict=True):
        assert answer(study.post("/predictions", **one), 200)["predictions"] == list(
            map(pytest.approx, expected)
        )
    refused = problem(study.post("/predictions", row_ids=["?", *row_ids, "!"]), 422, "invalid_request")
    assert [fault["line"] for fault in refused["errors"]] == [1, 27]


def test_a_submission_in_many_blocks_is_stored_as_in_one(lab, monkeypatch):
    def exported():
        study = lab.synthetic_study()
        study.measure(ids_of(study.draw(seed=1))[:20])
        answered = study.measure(list(study.truth.index[::-1]))
        lab.context.copies.put((study.id, 0), None)
        lines = lab.http.get(f"{study.path}/export").text.splitlines()
        return answered["accepted"], study.progress, [line.rpartition(",")[0] for line in lines]

    whole = exported()
    for module in (
        "rows.locating",
        "rows.decoded_rows",
        "measurements.flags",
        "fits.export",
    ):
        monkeypatch.setattr(f"fewlabels.service.{module}.BLOCK_CELLS", 90)
    monkeypatch.setattr("fewlabels.store.statements.BLOCK_ROWS", 7)
    monkeypatch.setattr("fewlabels.service.rows.decoded_rows.MOST_PIECES", 3)
    assert exported() == whole and whole[0] == 280


def test_a_refused_draw_lets_go_of_its_rows_at_once(sqlite_lab, monkeypatch):
    study, histories, draw = sqlite_lab.synthetic_study(), [], new_batches.draw

    def noting(pool, source, history, *rest, **named):
        histories.append(weakref.ref(history))
        return draw(pool, source, history, *rest, **named)

    monkeypatch.setattr(new_batches, "draw", noting)
    gc.disable()
    try:
        problem(study.post("/batches", kind="pilot", size=301), 409, "pool_exhausted")
        assert [history() for history in histories] == [None]
    finally:
        gc.enable()
