"""Whatever ends an upload, nothing of it stays but a whole dataset."""

import http.client
from contextlib import closing

import httpx
import pytest
from sqlalchemy import func, select
from sqlalchemy.exc import OperationalError

from fewlabels.service.datasets.uploads import Upload
from fewlabels.store.schema import blobs, uploads
from tests.lab import Lab, answer, problem
from tests.servers import Server, wait_until

ROWS, CHUNK_ROWS = 6000, 1000


@pytest.fixture(autouse=True)
def small_pieces(monkeypatch):
    monkeypatch.setattr("fewlabels.tables.formats.delimited.BLOCK_BYTES", 2**14)
    monkeypatch.setattr("fewlabels.tables.chunks.CHUNK_ROWS", CHUNK_ROWS)


def ending_in(last, rows=ROWS):
    return "id,x,flag\n" + "".join(f"r{at},{at % 7}.5,yes\n" for at in range(rows - 1)) + last + "\n"


def left_behind(lab):
    with lab.context.database.connect() as connection:
        stored = [connection.scalar(select(func.count()).select_from(table)) for table in (blobs, uploads)]
    return *stored, len(list(lab.context.settings.cache_dir.rglob("*+packed.fewlabels")))


def test_a_late_word_changes_the_type_of_every_row(lab):
    dataset = lab.upload(ending_in("z,1,perhaps"))
    first = lab.get(f"/v1/datasets/{dataset['id']}/rows")["items"][0]
    assert first == {"row_id": "r0", "covariates": {"x": 0.5, "flag": "yes"}}
    assert left_behind(lab) == (ROWS // CHUNK_ROWS, 0, ROWS // CHUNK_ROWS)


@pytest.mark.parametrize(
    "last", ["r0,1,yes", "z,1,yes,extra", f"{'z' * 3000},1,yes"], ids=["repeat", "wide", "long"]
)
def test_a_refusal_at_the_last_line_leaves_nothing(lab, last):
    problem(lab.http.post("/v1/datasets", content=ending_in(last)), 422, "invalid_table")
    assert (lab.get("/v1/datasets")["total"], *left_behind(lab)) == (0, 0, 0, 0)


def test_the_file_is_not_blamed_for_the_database(lab, monkeypatch):
    def fail(*_):
        raise OperationalError("INSERT", None, OSError("gone"))

    monkeypatch.setattr(Upload, "publish", fail)
    assert lab.http.post("/v1/datasets", content=ending_in("z,1,no")).status_code == 503
    assert (lab.get("/v1/datasets")["total"], *left_behind(lab)) == (0, 0, 0, 0)


def test_a_form_may_be_large_or_name_no_file_and_a_retry_is_known_by_all_its_bytes(sqlite_lab):
    def send(name, content, key):
        files, headers = {"file": (name, content)}, {"Idempotency-Key": key}
        return sqlite_lab.http.post("/v1/datasets", files=files, headers=headers)

    large = ending_in("z,1,no").replace("yes", "y" * 300)
    for name, shown in (("wells.csv", "wells"), (None, "dataset")):
        first = answer(send(name, large, shown), 201)
        assert (first["name"], first["rows"]) == (shown, ROWS)
        assert answer(send(name, large, shown), 201) == first
        problem(send(name, large[:-2] + "x\n", shown), 422, "idempotency_key_reused")
    assert "empty" in problem(send("none.csv", "", "none"), 422, "invalid_table")["detail"]
    assert not any(sqlite_lab.context.scratch_dir.iterdir())


def test_a_sender_who_stalls_holds_up_nobody_and_leaves_nothing(tmp_path):
    scratch = tmp_path / "cache" / "uploads"
    with Server(tmp_path) as server, server.client() as client:
        with closing(http.client.HTTPConnection("127.0.0.1", httpx.URL(server.url).port)) as stalled:
            stalled.request("POST", "/v1/datasets", b"x\n1\n", {"Content-Length": "1000"})
            wait_until(lambda: list(scratch.glob("*/file")))
            dataset = Lab(client).upload(ending_in("z,1,no"))
        wait_until(lambda: not list(scratch.iterdir()))
        assert Lab(client).get("/v1/datasets")["items"] == [dataset]
    assert "Traceback" not in server.log.read_text()
