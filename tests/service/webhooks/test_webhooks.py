"""Webhooks. Names are looked up by a fake, and the only connections are to the tests' own receiver."""

import socket
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from sqlalchemy import select
from standardwebhooks import Webhook, WebhookVerificationError

from fewlabels.service.base.errors import Refusal
from fewlabels.service.webhooks import addresses, sending
from fewlabels.service.webhooks.watching import watch
from fewlabels.store.schema import deliveries
from tests.lab import Lab, answer, ids_of, open_lab, problem
from tests.servers import Server, wait_until
from tests.service.bench.people import seen_by

LOOPBACK = "127.0.0.1"
# Only ever given to the check, which connects to nothing.
PUBLIC = "100.200.1.1"


class Receiver(ThreadingHTTPServer):
    def __init__(self):
        super().__init__((LOOPBACK, 0), Handler)
        self.status, self.requests, self.may_answer = 204, [], threading.Event()
        self.may_answer.set()

    def url(self, host="hooks.test"):
        return f"http://{host}:{self.server_port}/told?key=1"

    def told(self, hook):
        return [Webhook(hook["secret"]).verify(body, headers) for _, headers, body in self.requests]


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        status, body = self.server.status, self.rfile.read(int(self.headers["Content-Length"]))
        self.server.requests.append((self.path, dict(self.headers), body))
        self.server.may_answer.wait()
        self.send_response(status)
        self.send_header("Location", "/elsewhere")
        self.end_headers()

    def log_message(self, *_):
        pass


@pytest.fixture
def receiver():
    with Receiver() as receiver:
        threading.Thread(target=receiver.serve_forever, args=[0.02], daemon=True).start()
        yield receiver
        receiver.may_answer.set()
        receiver.shutdown()


@pytest.fixture
def names(monkeypatch):
    """And nothing is sent or looked for until a test says so."""
    known = {"hooks.test": [LOOPBACK]}

    def resolve(host):
        if host not in known:
            raise socket.gaierror
        return known[host]

    monkeypatch.setattr(addresses, "resolve", resolve)
    for pause in ("SEND_SECONDS", "WATCH_SECONDS"):
        monkeypatch.setattr(sending, pause, 3600)
    return known


@pytest.fixture
def lab(names, tmp_path, database_url):
    with open_lab(tmp_path, database_url, webhook_networks=LOOPBACK) as lab:
        yield lab


def set_hook(study, url, *events):
    return answer(study.post("/webhooks", url=url, **({"events": events} if events else {})), 201)


def standing(study):
    [hook] = study.get("/webhooks")["items"]
    return hook["waiting"], hook["given_up"], hook["last_error"]


def news(study, receiver, hook):
    receiver.requests.clear()
    watch(study.lab.context)
    sending.send_due(study.lab.context)
    return {one["type"]: one["data"] for one in receiver.told(hook)}


def test_each_event_is_told_once_and_signed(lab, receiver):
    study = lab.synthetic_study(target_se=1e-4)
    hook, of_study = set_hook(study, receiver.url()), {"study_id": study.id}
    batch = study.draw(size=40, seed=1)
    of_batch, (first, failing, spoiled, *rest) = (
        of_study | {"batch_id": batch["id"], "number": 1},
        ids_of(batch),
    )
    assert standing(study) == (1, 0, None)
    assert news(study, receiver, hook) == {"batch.drawn": of_batch}
    [(path, headers, body)] = receiver.requests
    assert (path, headers["Host"]) == ("/told?key=1", f"hooks.test:{receiver.server_port}")
    with pytest.raises(WebhookVerificationError):
        Webhook(hook["secret"]).verify(body + b" ", headers)

    study.measure(rest)
    study.record(failing, status="failed")
    answer(study.post("/exclusions", row_ids=[spoiled]), 200)
    answer(study.send({"row_id": first, "value": 10}, dry_run=True), 200)
    assert news(study, receiver, hook) == {}
    study.measure([first])
    assert news(study, receiver, hook) == {"batch.done": of_batch}

    revision = answer(lab.http.patch(study.path, json={"target_se": 5}), 200)["revision"]
    assert news(study, receiver, hook) == {"target.reached": of_study | {"revision": revision}}
    answer(study.send({"row_id": first, "value": 11, "mode": "second"}, recorded_by="other"), 200)
    assert news(study, receiver, hook) == {
        "dispute.opened": of_study | {"row_id": first, "response": "value"}
    }
    study.measure([failing])
    assert news(study, receiver, hook) == {} and standing(study) == (0, 0, None)


def test_a_questions_margin_is_a_target_and_only_chosen_events_are_told(lab, receiver):
    study = lab.synthetic_study()
    study.ask("mean", target_margin=5)
    hook = set_hook(study, receiver.url(), "target.reached")
    study.measure(study.draw(size=90, seed=1))
    assert list(news(study, receiver, hook)) == ["target.reached"]


def test_a_redirect_is_a_failure_and_a_message_is_given_up_at_last(lab, receiver, monkeypatch):
    monkeypatch.setattr(sending, "PAUSES", (0, 0))
    study, receiver.status = lab.synthetic_study(), 307
    set_hook(study, receiver.url())
    study.draw()
    for _ in range(5):
        sending.send_due(lab.context)
    assert [path for path, *_ in receiver.requests] == ["/told?key=1"] * 3
    assert len({headers["webhook-id"] for _, headers, _ in receiver.requests}) == 1
    assert standing(study) == (0, 1, "The receiver answered 307. Redirects are not followed.")


def test_a_slow_receiver_holds_up_no_post_and_is_not_sent_the_message_twice(lab, receiver):
    study = lab.synthetic_study()
    set_hook(study, receiver.url(), "batch.drawn")
    batch = study.draw()
    receiver.may_answer.clear()
    (sender := threading.Thread(target=sending.send_due, args=[lab.context])).start()
    wait_until(lambda: receiver.requests)
    assert study.measure(batch)["accepted"] == 30
    sending.send_due(lab.context)
    receiver.may_answer.set()
    sender.join()
    assert len(receiver.requests) == 1


def test_only_an_admin_of_all_studies_and_the_secret_only_once(lab, receiver):
    study, other = lab.synthetic_study(), lab.synthetic_study()
    hook = set_hook(study, receiver.url())
    assert hook["secret"] not in lab.http.get(f"{study.path}/webhooks").text
    study.draw()
    lead, limited = seen_by(study, "lead", "admin"), seen_by(study, "limited", "admin", only=True)
    path = f"{study.path}/webhooks/{hook['id']}"
    problem(limited.post("/webhooks", url=receiver.url()), 403, "forbidden")
    problem(limited.lab.http.get(f"{study.path}/webhooks"), 403, "forbidden")
    problem(limited.lab.http.delete(path), 403, "forbidden")
    problem(lead.lab.http.delete(f"{other.path}/webhooks/{hook['id']}"), 404, "not_found")
    assert lead.lab.http.delete(path).status_code == 204 and lead.get("/webhooks")["items"] == []
    with lab.context.database.connect() as connection:
        assert connection.execute(select(deliveries)).all() == []


@pytest.mark.parametrize(
    "address",
    [
        *(
            LOOPBACK,
            "0.0.0.0",
            "10.1.2.3",
            "172.16.0.9",
            "192.168.1.1",
            "100.64.0.1",
            "169.254.1.1",
            "224.0.0.9",
        ),
        *("::1", "::", "fc00::1", "fe80::1", "fec0::1", "::ffff:10.1.2.3", "::10.1.2.3", "64:ff9b::10.1.2.3"),
        "2002:a01:203::1",
    ],
)
def test_one_address_that_is_not_public_refuses_a_name(names, address):
    names["hooks.test"] = [PUBLIC]
    assert addresses.checked_addresses("https://hooks.test", ()) == [PUBLIC]
    names["hooks.test"].append(address)
    with pytest.raises(Refusal, match="FEWLABELS_WEBHOOK_NETWORKS"):
        addresses.checked_addresses("https://hooks.test", ())


def test_the_address_is_checked_when_it_is_set_and_at_each_sending(names, receiver, tmp_path):
    with open_lab(tmp_path) as lab:
        study = lab.synthetic_study()
        wrong = [
            "ftp://hooks.test",
            "http://a:b@hooks.test",
            "http://hooks.test:99999",
            "hooks.test",
            "http://[",
        ]
        for url in (receiver.url(), receiver.url("unknown.test"), *wrong):
            problem(study.post("/webhooks", url=url), 422, "invalid_request")
        names["hooks.test"] = [PUBLIC]
        set_hook(study, receiver.url())
        names["hooks.test"] = [LOOPBACK]
        study.draw()
        sending.send_due(lab.context)
        assert receiver.requests == [] and "is not public" in standing(study)[2]


def test_a_receiver_verifies_a_message_that_outlived_a_kill(receiver, tmp_path):
    receiver.status = 503
    with Server(tmp_path, webhook_networks="127.0.0.0/8") as server, server.client() as http:
        study = Lab(http).synthetic_study()
        hook, batch = set_hook(study, receiver.url(LOOPBACK)), study.draw()
        wait_until(lambda: standing(study)[2])
        server.kill()
        refused, receiver.status = len(receiver.requests), 200
        server.start()
        wait_until(lambda: standing(study) == (0, 0, None))
    assert len(receiver.requests) == refused + 1
    assert receiver.told(hook)[-1]["data"]["batch_id"] == batch["id"]
