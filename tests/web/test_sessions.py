"""The cookie, its CSRF token, and what each role is shown."""

import re

import pytest
from playwright.sync_api import expect
from sqlalchemy import update

from fewlabels.service.access.tokens import create_token, revoke_token
from fewlabels.service.base.stamps import now
from fewlabels.store.schema import sign_ins
from tests.lab import ids_of, problem
from tests.servers import Server
from tests.web.browser import ADMIN_TOKEN, LAB_HOST, button, watched_page
from tests.web.browser import sign_in as sign_in_on

A_WRITE = """import('/static/shared/scripts/api.js')
    .then(api => api.send('POST', '/people/qr-code', {body: {link: 'x'}}))"""


@pytest.fixture
def study(sqlite_lab):
    study = sqlite_lab.synthetic_study()
    study.measure(ids_of(study.draw(size=30))[:20])
    return study


def sign_in(lab, role="admin", study_id=None, **headers):
    token, secret = create_token(lab.context, "bench-1", role, study_id)
    return token, lab.http.post("/sign-in", headers={"Authorization": f"Bearer {secret}", **headers})


def test_an_open_server_asks_for_no_sign_in(sqlite_lab):
    page = sqlite_lab.http.get("/")
    assert (page.status_code, "Sign out" in page.text) == (200, False)
    assert sqlite_lab.http.get("/", headers={"Host": "lab.example"}).status_code == 403


@pytest.mark.parametrize(
    ("headers", "is_secure"),
    [({}, False), ({"X-Forwarded-Proto": "https"}, True), ({"Origin": "https://127.0.0.1:8000"}, True)],
)
def test_the_cookie_is_hidden_from_scripts_and_secure_behind_tls(sqlite_lab, headers, is_secure):
    _, response = sign_in(sqlite_lab, **headers)
    attributes = set(response.headers["set-cookie"].split("; ")[1:])
    assert attributes == {"HttpOnly", "Path=/", "SameSite=lax", *["Secure"] * is_secure}


def test_a_change_by_cookie_needs_the_pages_csrf_token(sqlite_lab, study):
    csrf = sign_in(sqlite_lab)[1].json()["csrf_token"]
    problem(study.post("/claims"), 401, "unauthorized")
    problem(study.post("/claims", headers={"X-CSRF-Token": csrf[::-1]}), 401, "unauthorized")
    problem(
        study.post("/claims", headers={"X-CSRF-Token": csrf, "Origin": "http://other.example"}),
        403,
        "forbidden",
    )
    assert study.post("/claims", headers={"X-CSRF-Token": csrf}).status_code == 201


def test_the_cookie_is_no_token_gives_no_right_to_write_and_ends(lab):
    study, (_, secret) = lab.synthetic_study(), create_token(lab.context, "lead", "admin")
    signed = lab.http.post("/sign-in", auth=("", secret), headers={"Cookie": f"fewlabels_token={secret}"})
    [(name, cookie)], key = signed.cookies.items(), signed.json()["csrf_token"]
    assert 'fewlabels_token=""' in signed.headers["set-cookie"] and secret not in cookie
    assert key not in lab.http.get(f"/studies/{study.id}").text
    problem(study.post("/claims", headers={"X-CSRF-Token": cookie}), 401, "unauthorized")
    for stolen in (cookie, key):
        problem(lab.http.get("/v1/studies", auth=("", stolen)), 401, "unauthorized")
    problem(lab.http.get("/v1/studies", headers={"Cookie": f"{name}={secret}"}), 401, "unauthorized")
    copy = {"Cookie": f"{name}={cookie}"}
    assert lab.http.get("/v1/studies", headers=copy).is_success
    lab.http.post("/sign-out")
    problem(lab.http.get("/v1/studies", headers=copy), 401, "unauthorized")
    lab.http.post("/sign-in", auth=("", secret))
    with lab.context.database.write() as connection:
        assert connection.execute(update(sign_ins).values(expires_at=now())).rowcount == 1
    problem(lab.http.get("/v1/studies"), 401, "unauthorized")


def test_two_servers_of_one_host_keep_their_own_sign_ins(browser, server, tmp_path):
    with Server(tmp_path, admin_token=ADMIN_TOKEN[::-1]) as other:
        urls = [one.url.replace("127.0.0.1", LAB_HOST) for one in (server, other)]
        with watched_page(browser, urls[0], refusals=True) as first:
            second = first.context.new_page()
            for page, url, token in zip((first, second), urls, (ADMIN_TOKEN, ADMIN_TOKEN[::-1]), strict=True):
                page.goto(f"{url}/people")
                sign_in_on(page, token)
                expect(button(page, "Sign out")).to_be_visible()
            button(second, "Sign out").click()
            expect(second.get_by_role("heading", name="Sign in")).to_be_visible()
            first.reload()
            expect(button(first, "Sign out")).to_be_visible()
            assert "<svg" in first.evaluate(A_WRITE)["svg"]


def test_another_site_can_sign_nobody_in_or_out(sqlite_lab):
    problem(sign_in(sqlite_lab, Origin="http://other.example")[1], 403, "forbidden")
    problem(sqlite_lab.http.post("/sign-out", headers={"Sec-Fetch-Site": "cross-site"}), 403, "forbidden")


def test_revoking_the_token_or_signing_out_ends_the_session(sqlite_lab):
    for end in (
        lambda token: revoke_token(sqlite_lab.context, token.id),
        lambda _: sqlite_lab.http.post("/sign-out"),
    ):
        token, _ = sign_in(sqlite_lab)
        assert sqlite_lab.http.get("/").status_code == 200
        end(token)
        page = sqlite_lab.http.get("/")
        assert (page.status_code, "<h1>Sign in</h1>" in page.text) == (401, True)


@pytest.mark.parametrize(
    ("path", "headers", "offers_basic"),
    [
        ("/", {}, False),
        ("/v1/studies", {"Referer": "http://127.0.0.1:8000/studies/x"}, False),
        ("/v1/studies", {"Sec-Fetch-Site": "same-origin"}, False),
        ("/v1/studies", {"X-CSRF-Token": "stale"}, False),
        ("/v1/studies", {"Cookie": "fewlabels_8000=revoked"}, False),
        ("/v1/studies", {}, True),
    ],
)
def test_only_programs_are_offered_basic(sqlite_lab, path, headers, offers_basic):
    create_token(sqlite_lab.context, "lead", "admin")
    assert ("Basic" in sqlite_lab.http.get(path, headers=headers).headers["www-authenticate"]) == offers_basic


@pytest.mark.parametrize(
    ("role", "controls"),
    [
        ("viewer", set()),
        ("technician", {"draw"}),
        ("admin", {"draw", "limits", "import", "exclude", "restore", "rename", "delete"}),
    ],
)
def test_a_role_sees_only_its_own_controls(sqlite_lab, study, role, controls):
    sign_in(sqlite_lab, role)
    page = sqlite_lab.http.get(f"/studies/{study.id}").text
    assert set(re.findall(r'data-opens="(\w+)"', page)) == controls
    assert ("/bench" in page) == (role != "viewer")
    assert ("/upload" in sqlite_lab.http.get("/").text) == (role == "admin")
    assert sqlite_lab.http.get(f"/studies/{study.id}/bench").status_code == (403 if role == "viewer" else 200)


def test_a_token_for_one_study_is_shown_no_other(sqlite_lab, study):
    other = sqlite_lab.synthetic_study()
    batch = other.draw()
    sign_in(sqlite_lab, "admin", study.id)
    home = sqlite_lab.http.get("/").text
    assert set(re.findall(r"\b(?:st|ds)_\w+", home)) == {study.id}
    assert "/datasets/" not in sqlite_lab.http.get(f"/studies/{study.id}").text
    for path in (
        f"/studies/{other.id}",
        f"/batches/{batch['id']}",
        f"/datasets/{study.body['dataset_id']}",
        "/upload",
    ):
        assert sqlite_lab.http.get(path).status_code == 403
