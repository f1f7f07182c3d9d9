from concurrent.futures import ThreadPoolExecutor

from tests.lab import answer, problem

KEY = {"Idempotency-Key": "once"}


def test_a_retry_gets_the_first_answer_and_does_nothing(lab):
    study = lab.synthetic_study(budget=30)
    dataset_id = study.body["dataset_id"]
    replicate = {"measurements": [{"row_id": "r1", "value": 1, "mode": "replicate"}]}
    requests = [
        ("/v1/datasets", {"files": {"file": "x\n1\n2\n"}}),
        (f"/v1/datasets/{dataset_id}/rows", {"content": "id,x,z,solvent\nnew,1,1,DMF\n"}),
        ("/v1/studies", {"json": {"dataset_id": dataset_id, "family": "linear"}}),
        (f"{study.path}/batches", {"json": {"kind": "pilot", "size": 20}}),
        (f"{study.path}/claims", {"json": {"size": 3}}),
        (f"{study.path}/measurements", {"json": replicate}),
        (f"{study.path}/retractions", {"json": {"row_id": "r1", "reason": "Typo"}}),
        (f"{study.path}/exclusions", {"json": {"row_ids": ["r2"]}}),
    ]
    for number, (path, sent) in enumerate(requests):
        first, retry = (
            lab.http.post(path, headers={"Idempotency-Key": str(number)}, **sent) for _ in range(2)
        )
        assert first.is_success, first.text
        assert (retry.status_code, retry.json()) == (first.status_code, first.json())
    assert [lab.get(path)["total"] for path in ("/v1/datasets", "/v1/studies", f"{study.path}/history")] == [
        2,
        2,
        5,
    ]


def test_twins_that_race_spend_the_budget_once(lab):
    study = lab.synthetic_study(budget=70)
    with ThreadPoolExecutor(6) as threads:
        twins = list(
            threads.map(lambda _: study.post("/batches", headers=KEY, kind="pilot", size=30), range(6))
        )
    assert len({answer(twin, 201)["id"] for twin in twins}) == 1
    assert study.progress["spent"] == 30


def test_a_key_belongs_to_one_request_once_that_succeeded(sqlite_lab):
    study = sqlite_lab.synthetic_study(budget=10)
    problem(study.post("/batches", headers=KEY, kind="pilot", size=11), 409, "budget_exceeded")
    answer(study.post("/batches", headers=KEY, kind="pilot", size=5), 201)
    problem(study.post("/batches", headers=KEY, kind="pilot", size=4), 422, "idempotency_key_reused")
