"""A scan opens its row, wherever and whenever it lands."""

import pytest
from playwright.sync_api import expect

from tests.lab import ids_of, synthetic_table
from tests.web.bench.test_bench import claim, values
from tests.web.browser import box, button, hold_next, scan, signed_in_page


@pytest.fixture
def study(served_lab):
    table = synthetic_table(5480)[["x"]].set_axis(range(1, 5481)).rename_axis("id")
    study = served_lab.study(served_lab.upload(table))
    study.waiting = ids_of(study.draw(size=4, seed=0))
    return study


def test_a_scan_is_no_value_and_no_note(browser, server, study):
    first, second, third, fourth = study.waiting
    assert {"7", "312", "5480", "4711"}.isdisjoint(study.waiting)
    with signed_in_page(browser, server, f"/studies/{study.id}/bench") as page:
        claim(page, 4)
        scan(page, "312")
        button(page, "Open row 312").click()
        expect(box(page, "value", "312")).to_be_focused()
        # A counter types as fast as a scanner. No row has this id.
        scan(page, "80000")
        expect(page.locator(".reading b")).to_have_text(["80000"])

        button(page.locator(f".entry[data-row='{second}']"), "Failed…").click()
        scan(page, "5480")
        expect(button(page, "Save it as the note")).to_be_visible()
        button(page, "Open row 5480").click()
        expect(box(page, "value", "5480")).to_be_focused()
        expect(page.locator("#unsaved")).to_contain_text(f"Not saved: row {second}")
        page.get_by_label(f"Note on {second}", exact=True).press("Enter")
        expect(page.locator(".badge.failed")).to_be_visible()

        # The Enter was forgotten, and the next vial scanned.
        box(page, "value", third).press_sequentially("12.5", delay=120)
        scan(page, "4711")
        button(page, "Open row 4711").click()
        expect(box(page, "value", third)).to_have_value("12.5")
        expect(box(page, "value", "4711")).to_be_focused()

        page.route("**/is-id?*", lambda route: route.abort())
        scan(page, "77")
        expect(page.locator("#scanned")).to_contain_text("Was 77 a scanned id?")
    assert [values(study, row_id) for row_id in (first, third, fourth, "4711")] == [[]] * 4
    assert [event["note"] for event in study.get("/history", row_id=second)["items"]] == [None]


def test_a_scan_that_comes_before_the_script_opens_and_holds_its_row(browser, server, study):
    row_id = study.waiting[0]
    with signed_in_page(browser, server, "/") as page:
        script = hold_next(page, "**/bench.js")
        page.goto(f"/studies/{study.id}/bench", wait_until="commit")
        script()
        expect(page.get_by_label("Scan or paste a row id")).to_be_focused()
        page.keyboard.type(f"{row_id}\n")
        expect(box(page, "value", row_id)).to_be_focused()
        expect(page.locator("#lease")).to_contain_text("Held for you")
    assert ids_of(study.claim(4, holder="Bo")) == study.waiting[1:]
