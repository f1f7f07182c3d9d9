"""Against a real server, whose database is changed from this process, as by another worker."""

import json
import signal
from contextlib import ExitStack, contextmanager

import anyio
import pytest

from fewlabels.api.routes import dashboards
from fewlabels.service.access.tokens import create_token, revoke_token
from tests.lab import open_lab, problem
from tests.servers import SERVE, Server


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("events")) as server:
        yield server


@pytest.fixture
def twin(server, tmp_path):
    with open_lab(tmp_path, server.database_url) as lab:
        lab.token = create_token(lab.context, "lead", "admin")[1]
        lab.http.headers["Authorization"] = f"Bearer {lab.token}"
        yield lab


@contextmanager
def listening(server, study, token=None):
    with server.client(token) as http, http.stream("GET", f"{study.path}/events", timeout=30) as response:
        assert response.headers["content-type"].startswith("text/event-stream")
        assert response.headers["x-accel-buffering"] == "no"
        yield events_in(response.iter_lines())


def events_in(lines):
    event = {}
    for line in lines:
        if line and not line.startswith(":"):
            event.update([line.split(": ", 1)])
        elif event:
            yield event | {"data": json.loads(event["data"])}
            event = {}


def test_an_event_comes_at_once_and_after_each_change_until_the_study_is_deleted(server, twin):
    study = twin.synthetic_study()
    with listening(server, study, twin.token) as events:
        assert next(events).items() >= {"event": "change", "id": "0"}.items()
        batch = study.draw(size=5)
        assert next(events)["id"] == "1"
        study.measure(batch)
        assert next(events)["data"].items() >= {"study_id": study.id, "last_event": 6, "revision": 1}.items()
        twin.http.delete(study.path, params={"confirm": True})
        assert list(events) == []
    problem(twin.http.get(f"{study.path}/events"), 404, "not_found")


def test_revoking_the_token_ends_the_stream(server, twin):
    study = twin.synthetic_study()
    token, secret = create_token(twin.context, "board", "viewer", study.id)
    with listening(server, study, secret) as events:
        next(events)
        revoke_token(twin.context, token.id)
        study.draw()
        assert list(events) == []


def test_more_streams_than_threads_leave_the_server_answering(server, twin):
    study = twin.synthetic_study()
    with server.client(twin.token) as http, ExitStack() as streams:
        for _ in range(60):
            assert streams.enter_context(http.stream("GET", f"{study.path}/events", timeout=30)).is_success
        assert http.get(study.path, timeout=30).is_success
    assert "Traceback" not in server.log.read_text()


def test_ctrl_c_ends_streams_cleanly(tmp_path):
    with Server(tmp_path, command=SERVE) as server, open_lab(tmp_path, server.database_url) as twin:
        with listening(server, twin.synthetic_study()) as events:
            next(events)
            server.process.send_signal(signal.SIGINT)
            assert list(events) == []
        server.process.wait(30)
    assert not [word for word in ("Traceback", "ERROR") if word in server.log.read_text()]


def test_a_quiet_stream_is_kept_alive(sqlite_lab, monkeypatch):
    monkeypatch.setattr(dashboards, "KEEP_ALIVE_SECONDS", 0.01)
    study, bodies = sqlite_lab.synthetic_study(), []

    async def listen(scope):
        response = await dashboards.change_stream(sqlite_lab.context, study.id, lambda: None)
        enough = anyio.Event()

        async def send(message):
            bodies.append(message.get("body", b""))
            if len(bodies) > 3:
                enough.set()

        async def receive():
            await enough.wait()
            return {"type": "http.disconnect"}

        await response(scope, receive, send)

    anyio.run(listen, {"type": "http", "method": "GET"})
    assert any(body.startswith(b":") for body in bodies)
