"""What goes wrong at a bench: a scan in the wrong box, the wrong file, a network that drops."""

import io

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.lab import Lab, ids_of, synthetic_table
from tests.servers import Server
from tests.web.bench.test_bench import claim, values
from tests.web.browser import assert_accessible, box, button, choose_file, scan, signed_in_page, watched_page


def numbered_study(lab, seed=0):
    table = synthetic_table(seed=seed)[["x", "z"]]
    study = lab.study(lab.upload(table.set_axis(range(2700, 3000)).rename_axis("id")), response="yield")
    study.batch = study.draw(size=6, seed=seed)
    study.waiting = ids_of(study.batch)
    return study


@pytest.fixture
def study(served_lab):
    return numbered_study(served_lab)


@pytest.fixture
def page(browser, server, study):
    with signed_in_page(browser, server, f"/studies/{study.id}/bench") as page:
        yield page


def test_a_scan_is_never_saved_as_a_value_unasked(page, study):
    first, second, third, *_ = study.waiting
    question = page.locator("#scanned")
    page.keyboard.type(f"{first}\n")
    expect(box(page, "yield", first)).to_be_focused()

    scan(page, second)
    page.keyboard.type(f"{third}\n")
    expect(question).to_contain_text(f"Was {second} a scanned id?")
    assert_accessible(page)
    button(page, f"Open row {second}").click()
    expect(box(page, "yield", second)).to_be_focused()
    expect(box(page, "yield", first)).to_have_value("")
    scan(page, third)
    page.keyboard.press("Escape")
    expect(box(page, "yield", second)).to_have_value("")
    assert study.progress["measured"] == 0

    scan(page, third)
    button(page, "Save it as the value").click()
    expect(page.locator(".reading b")).to_have_text([third])
    box(page, "yield", first).press_sequentially(f"{third}\n", delay=120)
    expect(page.locator(".reading b")).to_have_text([third, third])


def test_a_lost_connection_sends_only_what_was_confirmed(page, study):
    backed_out, retried, edited = claim(page, 3)
    page.context.set_offline(True)
    page.keyboard.type("1.5\n2.5\n3.5\n")
    expect(edited).to_contain_text("goes by itself")
    button(backed_out, "Failed…").click()
    page.keyboard.press("Escape")
    expect(backed_out.locator("[name=value]")).to_have_value("1.5")
    expect(backed_out.locator("[name=status]")).to_be_hidden()
    button(retried, "Failed…").click()
    edited.locator("[name=value]").fill("3.")
    button(page, "Try again").click()
    expect(page.locator("#toast")).to_contain_text("has been changed since")

    page.context.set_offline(False)
    expect(page.locator(".reading b")).to_have_text(["1.5", "2.5"])
    expect(edited.locator("[name=value]")).to_have_value("3.")
    assert [values(study, row_id) for row_id in study.waiting[:3]] == [[1.5], [2.5], []]
    assert study.progress["failed"] == 0


def test_the_wrong_worksheet_is_refused_then_confirmed_then_undone(page, study, served_lab):
    other = numbered_study(served_lab, seed=5)
    sheet = pd.read_csv(io.BytesIO(served_lab.http.get(f"/v1/batches/{other.batch['id']}/worksheet").content))
    choose_file(page, "theirs.csv", sheet.assign(value=7).to_csv(index=False))
    expect(page.locator("#worksheet [data-problem]")).to_contain_text("on another dataset")
    page.locator("#worksheet .asked [name=force]").check()
    button(page, "Read it again").click()
    expect(page.locator("#worksheet .warning")).to_contain_text("covariates disagree")
    expect(button(page, "Record 6 results")).to_be_disabled()
    assert_accessible(page)
    page.get_by_label("I have checked").check()
    button(page, "Record 6 results").click()
    button(page, "Undo").click()
    expect(page.get_by_text("Undone in 6 rows")).to_be_visible()
    assert study.progress["measured"] == 0


def test_the_history_undoes_an_upload(page, study):
    one, two, *_ = study.waiting
    study.record(one, 5)
    study.send_file(f"id,value\n{one},50\n{two},60\n", mode="correction", reason="Recalibrated")
    page.goto(f"/studies/{study.id}/history")
    button(page, "Undo 2 rows from a file").click()
    page.keyboard.type("Wrong plate")
    assert_accessible(page)
    page.keyboard.press("Enter")
    expect(page.locator("#submissions")).to_contain_text("undone")
    assert (values(study, one), values(study, two)) == ([5], [])


def test_without_tokens_the_history_shows_the_typed_name(browser, tmp_path):
    with Server(tmp_path) as server, server.client() as http, watched_page(browser, server.url) as page:
        study = numbered_study(Lab(http))
        page.goto(f"/studies/{study.id}/bench")
        page.get_by_label("For", exact=True).fill("Night shift")
        claim(page, 1)
        page.keyboard.type("1.5\n")
        expect(page.locator(".reading b")).to_have_text("1.5")
        assert study.get("/measurements")["items"][0]["recorded_by"] == "Night shift"


def test_no_scan_presses_a_button_or_passes_for_a_value(browser, server, served_lab):
    tubes = synthetic_table(40)[["x"]].rename(index=lambda name: str(40012000 + int(name[1:])))
    study = served_lab.study(served_lab.upload(tubes))
    done, second, third = tubes.index[:3]
    study.record(done, 21)
    with signed_in_page(browser, server, f"/studies/{study.id}/bench") as page:
        scan(page, done)
        expect(page.get_by_text(f"Row {done} has its result already")).to_be_visible()
        expect(page.get_by_label("Scan or paste a row id")).to_be_focused()
        button(page, "Correct").focus()
        page.keyboard.type(f"{second}\n")
        expect(box(page, "value", second)).to_be_focused()
        scan(page, third)
        button(page, f"Open row {third}").click()
        expect(box(page, "value", third)).to_be_focused()
        page.keyboard.type("77\n")
        expect(page.locator(".reading")).to_have_count(2)
    assert {one["row_id"]: one["value"] for one in study.get("/measurements")["items"]} == {
        done: 21,
        third: 77,
    }


def test_two_readers_share_a_browser_without_tokens(browser, tmp_path):
    with Server(tmp_path) as server, server.client() as http, watched_page(browser, server.url) as page:
        study = Lab(http).synthetic_study(second_share=1)
        page.goto(f"/studies/{study.id}/bench?row_id=r0")
        name, value = page.get_by_label("For", exact=True), box(page, "value", "r0")
        value.fill("5.25")
        value.press("Enter")
        expect(name).to_be_focused()
        name.fill("Ann")
        value.press("Enter")
        expect(page.locator(".reading")).to_contain_text("5.25")
        name.fill("Bob")
        name.press("Tab")
        expect(page.locator(".reading")).to_have_count(0)
        value.fill("6")
        value.press("Enter")
        expect(page.locator(".reading b")).to_have_text(["6"])
        [dispute] = study.get("/disputes")["items"]
        assert [(one["recorded_by"], one["value"]) for one in dispute["readings"]] == [
            ("Ann", 5.25),
            ("Bob", 6),
        ]
