"""Chromium, with a watch on what a page must never do."""

import os
import shutil
from contextlib import contextmanager
from urllib.parse import quote, urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from fewlabels.api.credentials import COOKIE

# A name that is not loopback to the browser, so that pages run as on a lab's network: in no secure context.
LAB_HOST = "fewlabels.test"
# Chromium draws its own toolbar as web pages, even headless, at more cost than most tests here.
# The flag replaces Playwright's own list, so the last line repeats what matters of that.
UNUSED_FEATURES = (
    "WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup,WebUIReloadButton,InitialWebUI,"
    "PreloadTopChromeWebUI,SpareRendererForSitePerProcess,"
    "HttpsUpgrades,PaintHolding,Translate,MediaRouter,OptimizationHints"
)
FLAGS = [
    f"--disable-features={UNUSED_FEATURES}",
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--no-proxy-server",
    f"--host-resolver-rules=MAP {LAB_HOST} 127.0.0.1",
]
ADMIN_TOKEN = "a-token;with,odd=marks%20in-it"
DESKTOP = {"viewport": {"width": 1280, "height": 900}}
TABLET = {"viewport": {"width": 768, "height": 1024}, "has_touch": True, "is_mobile": True}


@contextmanager
def chromium():
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on PATH")
    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=FLAGS)


@contextmanager
def watched_page(browser, url, *, refusals=False, **device):
    """Fails on a console error or a request to another host. With `refusals`, requests may fail."""
    context = browser.new_context(base_url=url, locale="en-GB", **(device or DESKTOP))
    page, faults = context.new_page(), []

    def check_message(message):
        if message.type == "error" and not (refusals and message.text.startswith("Failed to load resource")):
            faults.append(f"{message.text} {message.location}")

    def check_request(request):
        if urlsplit(request.url.removeprefix("blob:")).netloc != urlsplit(url).netloc:
            faults.append(request.url)

    page.on("console", check_message)
    page.on("pageerror", lambda error: faults.append(error.stack))
    page.on("request", check_request)
    page.on("dialog", lambda dialog: dialog.accept())
    try:
        yield page
    finally:
        context.close()
    assert faults == []


def assert_accessible(page):
    """In both colour schemes."""
    violations = Axe().run(page).response["violations"]
    page.emulate_media(color_scheme="dark")
    violations += (
        Axe()
        .run(
            page, options={"runOnly": ["cat.color"], "rules": {"color-contrast-enhanced": {"enabled": False}}}
        )
        .response["violations"]
    )
    page.emulate_media(color_scheme="light")
    assert [(one["id"], one["nodes"][0]["html"]) for one in violations if one["impact"] != "minor"] == []
    assert page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"]


def choose_file(page, name, content):
    page.locator("[type=file]").set_input_files(
        {"name": name, "mimeType": "text/csv", "buffer": content.encode()}
    )


def button(page, name):
    return page.get_by_role("button", name=name, exact=isinstance(name, str))


@contextmanager
def signed_in_page(browser, server, path, **device):
    """As on a lab's network, in a test that may have requests refused."""
    url = server.url.replace("127.0.0.1", LAB_HOST)
    with watched_page(browser, url, refusals=True, **device) as page:
        page.context.add_cookies([{"name": COOKIE, "value": quote(ADMIN_TOKEN, safe=""), "url": url}])
        page.goto(path)
        yield page


def sign_in(page, token=ADMIN_TOKEN):
    page.get_by_label("Token").fill(token)
    page.keyboard.press("Enter")
