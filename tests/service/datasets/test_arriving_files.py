"""A large file is read while it arrives, over a real connection. The answer is that of the whole file."""

import http.client
import json
import sqlite3
from contextlib import closing

import httpx
import pytest

from fewlabels.api.uploads import EARLY_BYTES
from tests.lab import Lab, answer, problem
from tests.servers import Server, wait_until

ROWS = 340_000
FILE = b"id,x,a,b,c,d,e,f,g,h,site\n" + b"".join(
    b"r%d,%d.5%b,north\n" % (at, at % 9, b",0.12345678" * 8) for at in range(ROWS)
)
MOST = len(FILE) - 1000


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    assert len(FILE) > EARLY_BYTES
    with Server(tmp_path_factory.mktemp("server")) as server:
        yield server


@pytest.fixture
def lab(server):
    with server.client() as client:
        yield Lab(client)
        for dataset in Lab(client).get("/v1/datasets")["items"]:
            client.delete(f"/v1/datasets/{dataset['id']}").raise_for_status()
    wait_until(lambda: not list((server.folder / "cache" / "uploads").iterdir()))
    assert (stored(server, "blobs"), stored(server, "uploads")) == (0, 0)
    assert "Traceback" not in server.log.read_text()


def stored(server, table):
    with closing(sqlite3.connect(server.folder / "fewlabels.db")) as database:
        return database.execute(f"SELECT count(*) FROM {table}").fetchone()[0]


def nearly_sent(server, content, **headers):
    """Gives the connection once some rows are stored, though the file's end is still held back."""
    connection = http.client.HTTPConnection("127.0.0.1", httpx.URL(server.url).port, timeout=120)
    connection.request("POST", "/v1/datasets", content[:MOST], {"Content-Length": len(content), **headers})
    wait_until(lambda: stored(server, "blobs"), 60)
    return connection


def finished(connection, content):
    with closing(connection):
        connection.send(content[MOST:])
        response = connection.getresponse()
        return response.status, json.load(response)


@pytest.mark.parametrize(
    ("last", "site"),
    [("südwest\n".encode(), "südwest"), ("südwest\n".encode("cp1252"), "südwest"), (b"s\r\n", "s")],
)
def test_the_last_bytes_decide_how_all_are_read(server, lab, last, site):
    content = FILE + b"z,1,2,2,2,2,2,2,2,2," + last
    status, dataset = finished(nearly_sent(server, content), content)
    assert (status, dataset["rows"]) == (201, ROWS + 1)
    before, row = lab.get(f"/v1/datasets/{dataset['id']}/rows", offset=ROWS - 1)["items"]
    assert (before["covariates"]["x"], row["covariates"]["site"]) == ((ROWS - 1) % 9 + 0.5, site)
    assert stored(server, "blobs") == stored(server, "chunks")


def test_a_refusal_names_a_line_that_came_last(server, lab):
    content = FILE + b"r7,1,2,2,2,2,2,2,2,2,north\n"
    status, refusal = finished(nearly_sent(server, content), content)
    assert (status, [fault["line"] for fault in refusal["errors"]]) == (422, [9, ROWS + 2])


def test_a_sender_who_stalls_holds_up_nobody_and_leaves_nothing(server, lab):
    with closing(nearly_sent(server, FILE)):
        dataset = lab.upload(FILE)
        assert dataset["rows"] == ROWS
    wait_until(lambda: stored(server, "blobs") == stored(server, "chunks"), 60)
    assert lab.get("/v1/datasets")["items"] == [dataset]


def test_a_retry_is_known_by_all_its_bytes(server, lab):
    key = {"Idempotency-Key": "once"}
    status, first = finished(nearly_sent(server, FILE, **key), FILE)
    # A body of unknown length is read only when it is whole.
    for content in (FILE, iter([FILE])):
        assert answer(lab.http.post("/v1/datasets", content=content, headers=key), status) == first
    other = lab.http.post("/v1/datasets", content=FILE[:-2] + b"x\n", headers=key)
    problem(other, 422, "idempotency_key_reused")
    assert lab.get("/v1/datasets")["total"] == 1


def test_a_form_names_the_dataset(lab):
    dataset = answer(lab.http.post("/v1/datasets", files={"file": ("wells.csv", FILE)}), 201)
    assert (dataset["name"], dataset["rows"]) == ("wells", ROWS)
