"""A technician's day, over plain HTTP and behind a token."""

import re
import time

import pytest
from playwright.sync_api import expect

from tests.lab import ids_of
from tests.web.browser import (
    TABLET,
    assert_accessible,
    box,
    button,
    choose_file,
    hold_next,
    sign_in,
    signed_in_page,
)


@pytest.fixture
def study(served_lab):
    study = served_lab.synthetic_study(response="yield")
    study.measure(study.draw(size=30, seed=1))
    study.waiting = ids_of(study.draw(size=6, seed=2))
    return study


@pytest.fixture
def page(browser, server, study):
    with signed_in_page(browser, server, f"/studies/{study.id}/bench") as page:
        yield page


def claim(page, size):
    page.get_by_label("Rows", exact=True).fill(str(size))
    page.keyboard.press("Enter")
    expect(page.locator(".entry [name=value]").first).to_be_focused()
    return page.locator(".entry").all()


def values(study, row_id):
    return [one["value"] for one in study.get("/row", row_id=row_id)["measurements"]]


def test_a_slip_is_flagged_corrected_replicated_and_retracted(page, study):
    assert page.evaluate("isSecureContext") is False
    first, second, third, *_ = claim(page, 5)
    page.keyboard.type("1020\n")
    expect(first).to_contain_text("Saved, but check it")
    page.keyboard.type("ten\n")
    expect(second).to_contain_text("Not saved. 'ten' is not a number. Mend it, or mark the row failed")
    third.get_by_role("button", name="Failed…").click()
    page.keyboard.type("The vial cracked")
    assert_accessible(page)
    page.keyboard.press("Enter")
    expect(third.locator(".badge.failed")).to_be_visible()

    for key in ("ArrowUp", "ArrowUp", "Delete", "ArrowUp", "Enter"):
        page.keyboard.press(key)
    expect(page.locator("#unsaved")).to_be_hidden()
    page.keyboard.type("10,2\n")
    expect(first.locator(".reading b")).to_have_text("10.2")
    first.get_by_role("button", name="Add replicate").click()
    page.keyboard.type("10.4\n")
    expect(first.locator(".reading b")).to_have_text(["10.2", "10.4"])
    first.get_by_role("button", name="Retract").first.click()
    page.keyboard.type("Wrong vial\n")
    expect(first.locator(".reading b")).to_have_text(["10.4"])

    events = study.get("/history", order="newest", limit=5)["items"][::-1]
    assert [(event["action"], event["reason"] or event["note"]) for event in events] == [
        ("measured", None),
        ("failed", "The vial cracked"),
        ("corrected", "Typing mistake"),
        ("replicated", None),
        ("retracted", "Wrong vial"),
    ]


def test_a_failed_save_outlives_a_reload_and_is_stored_once(page, study):
    first, second = claim(page, 2)
    page.keyboard.type("10.1\n")
    first.get_by_role("button", name="Add replicate").click()

    def lose_the_answer(route):
        request = route.request
        key = {"Idempotency-Key": request.headers["idempotency-key"]}
        study.lab.http.post(f"{study.path}/measurements", content=request.post_data, headers=key)
        route.abort()

    page.route("**/measurements", lose_the_answer, times=1)
    # The page sends again every few seconds if the server is there, which must not be yet.
    page.route("**/healthz", lambda route: route.abort())
    page.keyboard.type("10.3\n9.")
    expect(page.locator("#unsaved")).to_contain_text(f"Not saved: row {study.waiting[0]}")
    page.clock.install()
    page.reload()
    expect(first.locator("[name=value]")).to_have_value("10.3")
    expect(second.locator("[name=value]")).to_have_value("9.")
    page.unroute("**/healthz")
    page.clock.fast_forward(5000)
    expect(first.locator("form")).to_be_hidden()
    assert values(study, study.waiting[0]) == [10.1, 10.3]


def test_a_session_that_ends_loses_nothing(page, study):
    [entry] = claim(page, 1)
    page.context.clear_cookies()
    with page.expect_response("**/measurements") as refused:
        page.keyboard.type("9.75\n")
    assert refused.value.headers["www-authenticate"] == 'Bearer realm="Fewlabels"'
    sign_in(page, "not the tokén")
    expect(page.get_by_text("That token is unknown")).to_be_visible()
    assert_accessible(page)
    sign_in(page)
    expect(entry.locator(".reading b")).to_have_text("9.75")
    assert values(study, study.waiting[0]) == [9.75]


def test_scanning_and_meeting_somebody_elses_value(page, study):
    row_id = study.waiting[3]
    expect(page.get_by_label("Scan or paste a row id")).to_be_focused()
    page.keyboard.type("nonsense\n")
    expect(page.locator("#scan")).to_contain_text("no row 'nonsense'")
    page.keyboard.type(f"{row_id}\n")
    expect(box(page, "yield", row_id)).to_be_focused()
    study.record(row_id, 9.5)
    page.keyboard.type("9.9\n")
    expect(page.get_by_label("Scan or paste a row id")).to_be_focused()
    button(page, "Add replicate").click()
    page.keyboard.press("Enter")
    expect(page.locator(".reading b")).to_have_text(["9.5", "9.9"])


def test_a_stray_scan_or_paste_is_no_value(page, study):
    first, _, third = claim(page, 3)
    page.evaluate("""() => {
        const clipboardData = new DataTransfer();
        clipboardData.setData("text", "1\\n234");
        document.activeElement.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true}));
    }""")
    expect(page.locator("#toast")).to_contain_text("several cells")
    page.keyboard.type(f"{study.waiting[2]}\n")
    expect(third.locator("[name=value]")).to_be_focused()
    expect(first.locator("[name=value]")).to_have_value("")


def test_scanning_while_the_server_is_down_or_slow(page, study):
    _, second = claim(page, 2)
    page.route("**/*", lambda route: route.abort())
    page.keyboard.type(f"/{study.waiting[1]}\n9.8\n")
    expect(second).to_contain_text("Not saved. The server cannot be reached")
    page.route("**/healthz", lambda route: route.abort())
    page.unroute("**/*")
    button(page, "Try again").click()
    expect(second.locator(".reading b")).to_have_text("9.8")

    held = hold_next(page, "**/bench/entries?*")
    page.get_by_label("Scan or paste a row id").press_sequentially(f"{study.waiting[4]}\n10")
    held().continue_()
    expect(page.locator("#toast")).to_contain_text("You typed before row")
    expect(page.get_by_label("Scan or paste a row id")).to_be_focused()


def test_a_lease_is_renewed_and_released(page, study):
    def expiry():
        return [held["expires_at"] for held in study.get("/claims")["items"]]

    page.clock.set_fixed_time(time.time() + 9 * 3600)
    claim(page, 3)
    expect(page.locator("#lease")).to_contain_text("The lease has ended")
    before = expiry()
    page.keyboard.type("9.")
    page.clock.set_fixed_time(time.time())
    button(page, "Renew").click()
    expect(page.locator("#lease")).to_contain_text("Held for you until")
    expect(page.locator("#bench")).not_to_have_attribute("aria-busy", "true")
    assert expiry() > before
    button(page, "Release the rest").click()
    # The line that holds typing stays.
    expect(page.locator(".entry")).to_have_count(1)
    assert expiry() == []


def test_a_refused_worksheet_lists_every_fault(page, study):
    one, two, three, *_ = study.waiting
    choose_file(page, "results.csv", f"id,value\n{one},trace\n{two},9.8\nunknown,9.1\n{three},<b>n</b>\n")
    faults = page.locator("#worksheet [data-problem] tbody tr")
    expect(faults).to_have_text([re.compile(text) for text in ("^2.*trace", "^4.*unknown", "^5.*<b>n</b>")])
    expect(faults.first).to_contain_text("mark the row failed or unmeasurable")
    assert_accessible(page)

    study.record(two, 9.7)
    choose_file(page, "results.csv", f"id,value\n{two},9.8\n")
    expect(page.locator("#worksheet [data-problem]")).to_contain_text("send a correction")
    page.locator("#worksheet .asked [name=mode]").select_option("correction")
    page.locator("#worksheet .asked [name=reason]").fill("Recalibrated")
    button(page, "Read it again").click()
    expect(button(page, "Record 1 result")).to_be_visible()
    assert values(study, two) == [9.7]
    button(page, "Record 1 result").click()
    expect(page.get_by_text("Recorded 1 new result")).to_be_visible()
    assert values(study, two) == [9.8]


def test_yes_or_no_is_one_tap_on_a_tablet(browser, server, served_lab):
    study = served_lab.synthetic_study("logistic", labels={"positive": "active", "negative": "inactive"})
    row_ids = ids_of(study.draw(size=4))
    with signed_in_page(browser, server, f"/studies/{study.id}/bench", **TABLET) as page:
        first, second, *_ = claim(page, 4)
        button(first, "active").tap()
        button(second, "inactive").tap()
        expect(page.locator(".reading b")).to_have_text(["active", "inactive"])
        assert_accessible(page)
    assert [values(study, row_id) for row_id in row_ids] == [[1], [0], [], []]
