import asyncio
import re

import pytest
from fastapi.testclient import TestClient
from sqlalchemy import select

from fewlabels.service.access.tokens import create_token, revoke_token
from fewlabels.service.base.callers import ROLES_BY_RANK
from fewlabels.service.base.settings import Settings
from fewlabels.store.schema import tokens
from fewlabels.web.app import create_app
from tests.lab import answer, open_lab, problem
from tests.routes import route_table

ROUTES = route_table(create_app(Settings()))
OPEN_TO_VIEWERS = {"try_model", "predict_rows", "estimate_contrasts"}
OPEN_TO_TECHNICIANS = {
    "create_batch",
    "requeue_rows",
    "create_claim",
    "renew_claim",
    "release_claim",
    "post_measurements",
    "retract",
}


def bearer(secret):
    return {"Authorization": f"Bearer {secret}"}


def ask_without_a_body(lab, method, path, secret):
    """The status, or "read" if the server asked for the body before it answered."""
    headers = [(b"host", b"127.0.0.1"), (b"content-type", b"application/json"), (b"content-length", b"2")]
    scope = {
        "type": "http",
        "method": method,
        "path": path,
        "query_string": b"",
        "headers": headers + [(b"authorization", f"Bearer {secret}".encode())] * bool(secret),
        "client": ("127.0.0.1", 1),
        "state": dict(lab.http.app_state),
    }
    seen = []

    async def receive():
        seen.append("read")
        return {"type": "http.disconnect"}

    async def send(message):
        seen.append(message.get("status"))
        if message["type"] == "http.response.body":
            raise asyncio.CancelledError

    async def call():
        with pytest.raises((asyncio.CancelledError, BaseExceptionGroup)):
            await lab.http.app(scope, receive, send)
            raise asyncio.CancelledError

    lab.http.portal.call(call)
    return seen[0]


def test_each_api_route_needs_the_role_that_the_manual_gives():
    for route in ROUTES:
        if route.path.startswith("/v1") or route.path == "/metrics":
            reads = (route.method == "GET" or route.name in OPEN_TO_VIEWERS) and route.name not in (
                "list_tokens",
                "list_webhooks",
            )
            assert route.role == (
                "viewer" if reads else "technician" if route.name in OPEN_TO_TECHNICIANS else "admin"
            )
    assert {route.role for route in ROUTES if route.path.startswith(("/people", "/v1/tokens"))} == {"admin"}
    assert {route.path for route in ROUTES if route.role == "public"} <= {
        "/healthz",
        "/openapi.json",
        "/docs",
        "/sign-in",
        "/sign-out",
        "/static/{name:path}",
    }


def test_every_route_refuses_whom_it_should_before_reading_the_body(lab):
    study, other = lab.synthetic_study(), lab.synthetic_study()
    draw = answer(study.post("/batches", headers={"Prefer": "respond-async"}, kind="pilot", size=5), 202)
    ids = {
        "study_id": study.id,
        "dataset_id": study.body["dataset_id"],
        "batch_id": study.draw()["id"],
        "claim_id": study.claim()["id"],
        "draw_id": draw["id"],
    }
    secrets = {role: create_token(lab.context, role, role)[1] for role in ROLES_BY_RANK}
    own, foreign = (create_token(lab.context, "limited", "admin", one.id)[1] for one in (study, other))
    revoked, revoked_secret = create_token(lab.context, "gone", "admin")
    revoke_token(lab.context, revoked.id)
    ids["token_id"] = revoked.id

    guarded = [route for route in ROUTES if route.role != "public"]
    assert len(guarded) > 40
    # Deletions go last, so that the other routes meet things that exist.
    for route in sorted(
        guarded,
        key=lambda route: (route.method == "DELETE", "claim" not in route.path, "dataset" in route.path),
    ):
        path = re.sub(r"\{(\w+)\}", lambda name: ids.get(name[1], "x"), route.path)
        rank = ROLES_BY_RANK.index(route.role)
        # A page sends a stranger to sign in.
        stranger = {401} if route.in_schema else {401, 303}
        refusals = dict.fromkeys([None, "fl_wrong", revoked_secret], stranger)
        refusals |= {secrets[role]: {403} for role in ROLES_BY_RANK[:rank]}
        within_study = re.search(r"\{(study|batch|claim|draw)_id\}", route.path)
        if route.name == "get_bundle":
            within_study = None  # It holds the dataset too.
        if not route.narrows:
            refusals |= {foreign: {403}} if within_study else {foreign: {403}, own: {403}}
        for secret, expected in refusals.items():
            assert ask_without_a_body(lab, route.method, path, secret) in expected, (route, secret)
        is_for_own = within_study and route.name != "release_claim" and "webhooks" not in route.path
        for secret in [own] * bool(is_for_own) + [secrets["admin"]]:
            assert ask_without_a_body(lab, route.method, path, secret) not in (401, 403, 500), route


def test_a_limited_token_lists_its_study_only(sqlite_lab):
    _, study = sqlite_lab.synthetic_study(), sqlite_lab.synthetic_study()
    sqlite_lab.http.headers.update(bearer(create_token(sqlite_lab.context, "board", "viewer", study.id)[1]))
    assert [one["id"] for one in sqlite_lab.get("/v1/studies")["items"]] == [study.id]


def test_a_token_is_stored_hashed_and_works_as_a_basic_password(lab):
    token, secret = create_token(lab.context, "board", "viewer")
    with lab.context.database.connect() as connection:
        assert secret[3:] not in repr(connection.execute(select(tokens)).all())
    assert lab.http.get("/v1/studies", auth=("anyone", secret)).status_code == 200
    revoke_token(lab.context, token.id)
    # Revoking the last token does not reopen the server.
    for refused in (lab.http.get("/v1/studies", auth=("anyone", secret)), lab.http.get("/v1/studies")):
        problem(refused, 401, "unauthorized")
        assert "Basic" in refused.headers["WWW-Authenticate"]


def test_the_history_names_the_token_and_a_claim_is_its_owners(sqlite_lab):
    study, http = sqlite_lab.synthetic_study(), sqlite_lab.http
    study.draw()
    first, second = (
        bearer(create_token(sqlite_lab.context, name, "technician")[1]) for name in ("bench-1", "bench-2")
    )
    http.headers.update(first)
    claim = study.claim()
    problem(http.delete(f"/v1/claims/{claim['id']}", headers=second), 403, "forbidden")
    study.measure(claim)
    assert study.get("/measurements")["items"][0]["recorded_by"] == "bench-1"


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "localhost:8000", "Origin": "http://localhost:8000"}, 200),
        ({"Host": "[::1]:8000", "Sec-Fetch-Site": "none"}, 200),
        ({"Host": "rebound.example"}, 403),
        ({"Host": "127.0.0.1.rebound.example"}, 403),
        ({"Origin": "https://site.example"}, 403),
        ({"Origin": "http://127.0.0.1:3000"}, 403),
        ({"Origin": "null"}, 403),
        ({"Sec-Fetch-Site": "cross-site"}, 403),
        ({"X-Forwarded-For": "127.0.0.1"}, 403),
        ({"Forwarded": "for=127.0.0.1"}, 403),
    ],
)
def test_without_a_token_only_the_own_machine_is_served(sqlite_lab, headers, status):
    assert sqlite_lab.http.get("/v1/studies", headers=headers).status_code == status


def test_without_a_token_another_address_is_refused(tmp_path):
    app = create_app(Settings(database_url=str(tmp_path / "db"), cache_dir=tmp_path))
    # The address is only a label on an in-process call.
    with TestClient(app, base_url="http://127.0.0.1", client=("192.0.2.1", 1)) as http:
        problem(http.get("/v1/studies"), 403, "forbidden")
        assert http.get("/healthz").status_code == 200


def test_another_site_cannot_write_with_a_remembered_password(sqlite_lab):
    password = ("", create_token(sqlite_lab.context, "lead", "admin")[1])
    sent = {"content": "x\n1\n2\n", "auth": password}
    problem(
        sqlite_lab.http.post("/v1/datasets", headers={"Origin": "https://site.example"}, **sent),
        403,
        "forbidden",
    )
    assert (
        sqlite_lab.http.post("/v1/datasets", headers={"X-Forwarded-For": "192.0.2.1"}, **sent).status_code
        == 201
    )


def test_the_admin_token_of_the_environment_replaces_the_last_one(database_url, tmp_path):
    old, new = "a" * 20, "b" * 20
    for secret, other in ((old, new), (new, old), (new, old)):
        with open_lab(tmp_path, database_url, admin_token=secret) as lab:
            statuses = [
                lab.http.get("/v1/datasets", headers=bearer(one)).status_code for one in (secret, other)
            ]
            assert statuses == [200, 401]
