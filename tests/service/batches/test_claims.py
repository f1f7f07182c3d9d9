from datetime import timedelta

import pytest

from fewlabels.service.base.stamps import now
from fewlabels.service.batches import claims
from tests.lab import answer, ids_of, problem


@pytest.fixture
def pass_time(monkeypatch):
    return lambda seconds: monkeypatch.setattr(claims, "now", lambda: now() + timedelta(seconds=seconds))


def test_claims_share_out_the_queue_in_order(lab):
    study = lab.synthetic_study()
    queue = ids_of(study.draw(size=5))
    first, second = study.claim(3, holder="bench-1"), study.claim(3)
    assert (ids_of(first), ids_of(second), ids_of(study.claim())) == (queue[:3], queue[3:], [])
    assert study.get("/row", row_id=queue[0])["claimed_by"] == "bench-1"
    study.measure(queue[:1])
    assert ids_of(lab.get(f"/v1/claims/{first['id']}")) == queue[1:3]
    assert study.get("/claims")["total"] == 2
    assert lab.http.delete(f"/v1/claims/{first['id']}").status_code == 204
    assert ids_of(study.claim(9)) == queue[1:3]


def test_an_expired_lease_frees_its_items_and_a_late_result_is_taken(lab, pass_time):
    study = lab.synthetic_study()
    queue = ids_of(study.draw(size=3))
    late = study.claim(3, lease_seconds=60)
    renewal = f"/v1/claims/{late['id']}/renewal"
    pass_time(61)
    assert ids_of(study.claim(2)) == queue[:2]
    assert study.measure(queue[:1])["accepted"] == 1
    assert ids_of(answer(lab.http.post(renewal, json={"lease_seconds": 60}), 200)) == queue[2:]
    assert ids_of(study.claim()) == []
    pass_time(122)
    assert ids_of(study.claim()) == queue[2:]
    problem(lab.http.post(renewal), 409, "claim_expired")


def test_failed_rows_may_be_tried_again_but_unmeasurable_ones_never(lab):
    study = lab.synthetic_study(rows=10)
    failed, unmeasurable, excluded, *rest = ids_of(study.draw(size=10))
    study.record(failed, status="failed", note="Vial cracked")
    study.record(unmeasurable, status="unmeasurable")
    answer(study.post("/exclusions", row_ids=[excluded]), 200)
    assert ids_of(study.claim(2)) == rest[:2]
    assert ids_of(study.claim(10, include_failed=True)) == [*rest[2:], failed]
    problem(study.post("/batches", kind="pilot", size=2), 409, "pool_exhausted")
    again = study.draw(size=1)
    assert ids_of(again) == [failed]
    answer(lab.http.post(f"/v1/batches/{again['id']}/cancellation"), 200)
    assert study.get("/row", row_id=failed)["status"] == "failed"
    answer(study.post("/restorations", row_ids=[excluded]), 200)
    assert ids_of(study.claim(10)) == [excluded]


def test_a_row_that_is_tried_again_can_fail_again(lab):
    study = lab.synthetic_study(rows=10)
    row_id, *_ = ids_of(study.draw(size=10))
    study.claim(10)
    assert [study.record(row_id, status="failed")["accepted"] for _ in range(2)] == [1, 0]
    for try_again in (lambda: study.claim(include_failed=True), lambda: study.draw(size=1)):
        assert ids_of(try_again()) == [row_id]
        assert study.record(row_id, status="failed")["accepted"] == 1
        row = study.get("/row", row_id=row_id)
        assert (row["status"], row["claimed_by"]) == ("failed", None)
