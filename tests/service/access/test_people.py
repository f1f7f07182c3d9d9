from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy import select

from fewlabels.store.schema import receipts, tokens
from tests.lab import answer, problem


def make(lab, name, role="admin", headers=None, **fields):
    return lab.http.post("/v1/tokens", json={"name": name, "role": role, **fields}, headers=headers)


def bearer(made):
    return {"Authorization": f"Bearer {made['token']}"}


@pytest.fixture
def lead(lab):
    made = answer(make(lab, "lead"), 201)
    lab.http.headers.update(bearer(made))
    return made


def test_the_first_token_must_be_one_that_can_make_others(sqlite_lab):
    study = sqlite_lab.synthetic_study()
    problem(make(sqlite_lab, "bench", "technician"), 409, "admin_needed")
    problem(make(sqlite_lab, "lead", study_id=study.id), 409, "admin_needed")
    assert sqlite_lab.get("/v1/tokens")["items"] == []
    answer(make(sqlite_lab, "lead"), 201)
    problem(sqlite_lab.http.get("/v1/tokens"), 401, "unauthorized")


def test_a_token_is_made_listed_and_revoked_and_its_secret_is_given_once(lab, lead):
    study, key = lab.synthetic_study(), {"Idempotency-Key": "one"}
    problem(make(lab, " "), 422, "invalid_request")
    problem(make(lab, "bench", study_id="st_none"), 404, "not_found")
    response = make(lab, "bench", "technician", key, study_id=study.id)
    made = answer(response, 201)
    assert response.headers["cache-control"] == "no-store"
    again = problem(make(lab, "bench", "technician", key, study_id=study.id), 409, "secret_not_kept")
    assert made["id"] in again["detail"]
    assert lab.get("/v1/tokens")["items"][1:] == [{name: made[name] for name in made.keys() - {"token"}}]
    with lab.context.database.connect() as connection:
        assert made["token"] not in repr(
            [connection.execute(select(one)).all() for one in (tokens, receipts)]
        )

    assert lab.http.get(study.path, headers=bearer(made)).status_code == 200
    assert [lab.http.delete(f"/v1/tokens/{made['id']}").status_code for _ in range(2)] == [204, 204]
    problem(lab.http.get(study.path, headers=bearer(made)), 401, "unauthorized")
    assert lab.get("/v1/tokens")["items"][1]["revoked_at"]
    problem(lab.http.delete("/v1/tokens/tk_none"), 404, "not_found")


def test_the_last_admin_stays_even_when_two_leave_at_once(lab, lead):
    answer(make(lab, "limited", study_id=lab.synthetic_study().id), 201)
    problem(lab.http.delete(f"/v1/tokens/{lead['id']}"), 409, "admin_needed")

    def leave(made):
        return lab.http.delete(f"/v1/tokens/{made['id']}", headers=bearer(made)).status_code

    with ThreadPoolExecutor(2) as threads:
        for _ in range(10):
            pair = [lead, answer(make(lab, "other", headers=bearer(lead)), 201)]
            statuses = list(threads.map(leave, pair))
            assert sorted(statuses) == [204, 409]
            lead = pair[statuses.index(409)]
