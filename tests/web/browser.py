"""Chromium, with a watch on what a page must never do.

Every action waits until the page can take it (`patient_actions`), so a test need not wait after a link.
"""

import os
import shutil
from contextlib import contextmanager
from functools import wraps
from urllib.parse import urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import Locator, expect, sync_playwright

from tests.servers import wait_until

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
PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}
PATIENCE_MILLISECONDS = 60_000
ACTIONS = [
    "check",
    "click",
    "fill",
    "press",
    "press_sequentially",
    "select_option",
    "set_input_files",
    "tap",
    "uncheck",
]


@contextmanager
def patient_actions():
    """Playwright acts once an element shows. Its scripts may come later, and a busy form ignores a click."""

    def when_ready(act):
        @wraps(act)
        def action(locator, *arguments, **options):
            locator.locator("xpath=self::*[not(ancestor::form[@aria-busy])]").first.wait_for(state="attached")
            locator.page.wait_for_load_state()
            result = act(locator, *arguments, **options)
            # If that was a link, keys may follow, and they have no element to wait for.
            locator.page.wait_for_load_state()
            return result

        return action

    with pytest.MonkeyPatch.context() as patch:
        for name in ACTIONS:
            patch.setattr(Locator, name, when_ready(getattr(Locator, name)))
        yield


@contextmanager
def chromium():
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on PATH")
    expect.set_options(timeout=PATIENCE_MILLISECONDS)
    with sync_playwright() as playwright, patient_actions():
        yield playwright.chromium.launch(executable_path=path, args=FLAGS)


@contextmanager
def watched_page(browser, url, *, refusals=False, also=None, **device):
    """Fails on a console error or a request to any other host but `also`. With `refusals`, one may fail."""
    context = browser.new_context(base_url=url, locale="en-GB", **(device or DESKTOP))
    context.set_default_timeout(PATIENCE_MILLISECONDS)
    page, faults = context.new_page(), []
    hosts = {urlsplit(one).netloc for one in (url, also or url)}

    def check_message(message):
        if message.type == "error" and not (refusals and message.text.startswith("Failed to load resource")):
            faults.append(f"{message.text} {message.location}")

    def check_request(request):
        if urlsplit(request.url.removeprefix("blob:")).netloc not in hosts:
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
    page.wait_for_load_state()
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
    faults = [(one["id"], one["nodes"][0]["html"]) for one in violations if one["impact"] != "minor"]
    assert faults == [], faults
    assert page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"]


def choose_file(page, name, content):
    page.locator("[type=file]").set_input_files(
        {"name": name, "mimeType": "text/csv", "buffer": content.encode()}
    )


def button(page, name):
    return page.get_by_role("button", name=name, exact=isinstance(name, str))


def box(page, response, row_id):
    """A value's box at the bench. Exact, or r26 would also find r266."""
    return page.get_by_label(f"{response} of {row_id}", exact=True)


def scan(page, text):
    """Key by key with no gaps, and then Enter. On a busy machine `keyboard.type` is as slow as a person."""
    page.evaluate("text => [...text].forEach(key => document.execCommand('insertText', false, key))", text)
    page.keyboard.press("Enter")


def hold_next(page, pattern):
    """Leaves the next such request unanswered. Gives a function that waits for it and returns its route."""
    held = []
    page.route(pattern, lambda route: held.append(route), times=1)
    # Playwright hears of a request only during a call.
    return lambda: wait_until(lambda: page.evaluate("true") and held)[0]


@contextmanager
def signed_in_page(browser, server, path, **device):
    """As on a lab's network, in a test that may have requests refused."""
    url = server.url.replace("127.0.0.1", LAB_HOST)
    with watched_page(browser, url, refusals=True, **device) as page:
        with server.client(ADMIN_TOKEN) as http:
            signed = http.post("/sign-in")
        [(name, cookie)], answer = signed.cookies.items(), signed.json()
        page.context.add_cookies([{"name": name, "value": cookie, "url": url}])
        page.context.add_init_script("localStorage['sign-in:{person}'] ??= '{csrf_token}'".format(**answer))
        page.goto(path)
        yield page


def sign_in(page, token=ADMIN_TOKEN):
    page.get_by_label("Token").fill(token)
    page.keyboard.press("Enter")


def saved(page, link, folder):
    with page.expect_download() as download:
        link.click()
    download.value.save_as(path := folder / download.value.suggested_filename)
    return path
