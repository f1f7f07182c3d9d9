"""From an open server to a lab with tokens, with no shell."""

import io
import re

import zxingcpp
from PIL import Image
from playwright.sync_api import expect

from fewlabels.client import Client
from tests.lab import Lab
from tests.servers import Server
from tests.web.browser import LAB_HOST, PHONE, assert_accessible, button, watched_page


def revoke(page, name):
    button(page, f"Revoke {name}").click()
    button(page, "Revoke").click()


def test_a_lead_signs_in_by_making_the_first_token_and_hands_over_another(browser, tmp_path):
    with (
        Server(tmp_path, access_log=True) as server,
        watched_page(browser, server.url, refusals=True) as page,
    ):
        with server.client() as http:
            study = Lab(http).synthetic_study(name="Solubility")
        page.goto("/")
        page.get_by_role("link", name="People").click()
        page.wait_for_url("/people")
        page.get_by_label("Your name").fill("lead")
        button(page, "Make my token").click()
        expect(page.get_by_role("navigation", name="Site")).to_contain_text("lead · admin")
        expect(page.get_by_text("on this machine only")).to_be_visible()
        secrets = [page.get_by_label("Token, for a program").input_value()]

        page.get_by_label("Name", exact=True).fill("bench-1")
        page.get_by_label("May reach").select_option(label="Only Solubility")
        button(page, "Make a token").click()
        expect(page.get_by_role("row", name="bench-1")).to_contain_text(
            re.compile(r"technician\s+Solubility")
        )
        secrets.append(page.get_by_label("Token, for a program").input_value())
        expect(page.locator(".qr-code svg")).to_be_visible()
        assert_accessible(page)
        page.emulate_media(color_scheme="dark")
        code = Image.open(io.BytesIO(page.locator(".qr-code").screenshot()))
        assert code.convert("L").getextrema() == (0, 255)
        link = zxingcpp.read_barcode(code).text
        assert link == page.get_by_label("Sign-in link", exact=True).input_value()
        button(page, "Done, hide it").click()
        assert page.locator("[data-shows=token]").input_value() == ""

        url = server.url.replace("127.0.0.1", LAB_HOST)
        with watched_page(browser, url, refusals=True, **PHONE) as phone:
            phone.goto(link.replace(server.url, url))
            expect(phone.get_by_text("Your link has filled in")).to_be_visible()
            assert phone.url == f"{url}/sign-in"
            assert_accessible(phone)
            button(phone, "Sign in").click()
            expect(phone.get_by_role("link", name="Bench of Solubility")).to_be_visible()
            expect(phone.get_by_role("link", name="People")).to_have_count(0)
            revoke(page, "bench-1")
            expect(page.get_by_text("1 revoked")).to_be_visible()
            phone.reload()
            expect(phone.get_by_role("heading", name="Sign in")).to_be_visible()

        revoke(page, "lead")
        expect(page.get_by_text("This is the last admin")).to_be_visible()
        with Client(server.url, token=secrets[0]) as client:
            assert client.study(study.id).name == "Solubility"
    log = server.log.read_text()
    assert "GET /sign-in" in log and not any(secret in log for secret in secrets)
