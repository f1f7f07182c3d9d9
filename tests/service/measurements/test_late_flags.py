"""A post does not wait for a slow fit. With `fits_may_end`, every fit counts as slow."""

import threading

import pytest

from fewlabels.service.measurements import flags as flagging
from tests.lab import answer, ids_of
from tests.servers import wait_until


@pytest.fixture
def fits_may_end(monkeypatch):
    go, estimate = threading.Event(), flagging.estimate
    monkeypatch.setattr("fewlabels.service.snapshots.jobs.EVENT_SECONDS", 1)
    monkeypatch.setattr(
        flagging, "estimate", lambda *given, **named: go.wait(120) and estimate(*given, **named)
    )
    yield go
    go.set()


def piloted(lab):
    study = lab.synthetic_study()
    study.measure(study.draw(size=40))
    return study, ids_of(study.draw(size=30))


def settled_flags(study):
    wait_until(lambda: not study.lab.context.chores.is_busy)
    return {
        event["row_id"]: event["flag"]
        for event in study.get("/history", limit=1000)["items"]
        if event["flag"]
    }


def test_values_are_stored_first_and_flagged_in_the_history(lab, fits_may_end):
    study, (slip, fine, second, withdrawn, *_) = piloted(lab)
    for row_id, value in (slip, 5000), (fine, study.truth[fine]), (second, -4000), (withdrawn, 3000):
        assert study.record(row_id, float(value))["flags"] == []
    answer(study.post("/retractions", row_id=withdrawn, reason="typo"), 200)
    before, tag = study.get(), lab.http.get(f"{study.path}/tables/progress.json").headers["ETag"]
    assert before["progress"]["measured"] == 43
    fits_may_end.set()
    flags = settled_flags(study)
    assert flags.keys() == {slip, second} and "5000 is far from" in flags[slip]
    assert study.get("/row", row_id=slip)["measurements"][0]["flag"] == flags[slip]
    assert study.get()["revision"] == before["revision"]
    assert lab.http.get(f"{study.path}/tables/progress.json").headers["ETag"] != tag


def test_an_old_fit_serves_while_the_next_is_made(sqlite_lab, fits_may_end):
    study, (first, slip, *others) = piloted(sqlite_lab)
    fits_may_end.set()
    study.measure([first])
    assert not settled_flags(study)
    fits_may_end.clear()
    study.measure(others)
    assert [flag["row_id"] for flag in study.record(slip, 5000)["flags"]] == [slip]
    assert sqlite_lab.context.chores.is_busy
    fits_may_end.set()
    assert settled_flags(study).keys() == {slip}


def test_a_dry_run_waits_for_its_flags(sqlite_lab, fits_may_end):
    study, (slip, *_) = piloted(sqlite_lab)
    fits_may_end.set()
    assert answer(study.send({"row_id": slip, "value": 5000}, dry_run=True), 200)["flags"]
    assert not settled_flags(study)


def test_a_post_does_not_replay_the_batches(sqlite_lab, monkeypatch):
    """That takes minutes once there are thousands."""
    study, (slip, *_) = piloted(sqlite_lab)
    replays = []
    monkeypatch.setattr(
        "fewlabels.service.snapshots.past_batches.past_batches", lambda *_: replays.append(1) or ()
    )
    assert [flag["row_id"] for flag in study.record(slip, 5000)["flags"]] == [slip] and not replays
