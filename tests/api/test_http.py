"""What monitors, link checkers, other sites' pages and supervisors expect of an HTTP server."""

import http.client
import json

import httpx
import pytest

from fewlabels.service.access.tokens import create_token
from tests.lab import Lab, open_lab, problem
from tests.servers import SERVE, Server, wait_until

OTHER_SITE = {"Origin": "https://board.example", "Sec-Fetch-Site": "cross-site"}


def test_head_gives_the_headers_of_get_and_is_guarded_alike(sqlite_lab):
    study = sqlite_lab.synthetic_study()
    for path in ("/healthz", "/", "/static/shared/styles/base.css", study.path, "/v1/studies/none"):
        head, get = sqlite_lab.http.head(path), sqlite_lab.http.get(path)
        assert (head.status_code, head.headers, head.content) == (get.status_code, get.headers, b"")
    create_token(sqlite_lab.context, "lead", "admin")
    assert sqlite_lab.http.head(study.path).status_code == 401


def test_allow_lists_every_method_of_the_path(sqlite_lab):
    for path, allowed in {
        "/v1/studies": "GET, HEAD, POST",
        "/v1/studies/any": "DELETE, GET, HEAD, PATCH",
        "/v1/studies/any/retractions": "POST",
    }.items():
        refused = sqlite_lab.http.put(path)
        problem(refused, 405, "method_not_allowed")
        assert refused.headers["allow"] == allowed


def test_a_page_ignores_parameters_that_it_does_not_know_and_the_api_does_not(sqlite_lab):
    study, get = sqlite_lab.synthetic_study(), sqlite_lab.http.get
    for path in ("/", f"/studies/{study.id}", f"/studies/{study.id}/history"):
        assert get(f"{path}?utm_source=x&fbclid").status_code == 200
    assert get(f"/studies/{study.id}?utm_source=x&estimator=none").status_code == 422
    assert "r17" in get(f"/studies/{study.id}/bench/entries?utm_source=x&row_id=r17").text
    problem(get(f"{study.path}/fit?estimater=weighted"), 422, "invalid_request")


def test_any_site_may_post_with_a_token_that_it_knows(tmp_path):
    with open_lab(tmp_path, cors_origins="*") as lab:

        def upload(headers=None, **options):
            return lab.http.post(
                "/v1/datasets", content="x\n1\n2\n", headers=OTHER_SITE | (headers or {}), **options
            )

        problem(upload(), 403, "forbidden")
        secret = create_token(lab.context, "lead", "admin")[1]
        asked = {"Access-Control-Request-Method": "POST", "Access-Control-Request-Headers": "authorization"}
        allowed = lab.http.options("/v1/datasets", headers=OTHER_SITE | asked).headers
        assert allowed["access-control-allow-headers"] == "authorization"
        sent = upload({"Authorization": f"Bearer {secret}"})
        assert (sent.status_code, sent.headers["access-control-allow-origin"]) == (201, "*")
        # The browser would add these by itself.
        problem(upload(auth=("", secret)), 403, "forbidden")
        assert lab.http.post("/sign-in", auth=("", secret)).cookies
        problem(upload(), 403, "forbidden")


@pytest.mark.parametrize("workers", [1, 2])
def test_a_stopping_server_tells_an_upload_why_and_clears_its_files(tmp_path, workers):
    with Server(tmp_path, command=SERVE, workers=workers) as server:
        with server.client() as client:
            events = client.head(f"{Lab(client).synthetic_study().path}/events")
            assert events.headers["content-type"].startswith("text/event-stream")
            assert client.get("/healthz").is_success
        scratch = tmp_path / "cache" / "uploads"
        upload = http.client.HTTPConnection("127.0.0.1", httpx.URL(server.url).port, timeout=120)
        upload.request("POST", "/v1/datasets", b"x\n1\n", {"Content-Length": "1000"})
        wait_until(lambda: list(scratch.glob("*/file")))
        server.process.terminate()
        cut = upload.getresponse()
        assert (cut.status, cut.headers["retry-after"]) == (503, "2")
        assert "The server stopped" in json.load(cut)["detail"]
        server.process.wait(120)
    assert list(scratch.iterdir()) == []
    assert "Traceback" not in server.log.read_text()
