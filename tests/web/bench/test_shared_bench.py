"""Two people at one bench: on two devices, or one after the other on the same."""

from contextlib import contextmanager

from playwright.sync_api import expect

from tests.lab import answer, ids_of
from tests.web.bench.test_bench import claim, values
from tests.web.browser import (
    LAB_HOST,
    PHONE,
    assert_accessible,
    box,
    button,
    choose_file,
    sign_in,
    signed_in_page,
    watched_page,
)


def token_for(study, name):
    request = {"name": name, "role": "technician", "study_id": study.id}
    return answer(study.lab.http.post("/v1/tokens", json=request), 201)["token"]


@contextmanager
def bench_of(browser, server, study, token):
    with watched_page(browser, server.url.replace("127.0.0.1", LAB_HOST), refusals=True) as page:
        page.clock.install()
        page.goto(f"/studies/{study.id}/bench")
        sign_in(page, token)
        yield page


def test_an_open_bench_learns_what_became_of_its_rows(browser, server, served_lab):
    study = served_lab.synthetic_study()
    batch = study.draw(size=5, seed=0)
    rows, http = ids_of(batch), served_lab.http
    with bench_of(browser, server, study, token_for(study, "Ann")) as page:
        first, second, third, fourth = claim(page, 4)
        # The news comes between two keys of a value, which must stay whole.
        page.keyboard.type("12")
        study.record(rows[0], 9.5)
        study.record(rows[1], 9.6)
        expect(second).to_contain_text("Recorded by admin")
        expect(second.locator("form")).to_be_hidden()
        expect(first).to_contain_text("This row has got a result meanwhile")
        page.keyboard.type(".5")
        expect(box(page, "value", rows[0])).to_have_value("12.5")
        button(first, "Discard").click()

        [held] = study.get("/claims")["items"]
        http.delete(f"/v1/claims/{held['id']}").raise_for_status()
        study.claim(1, holder="Bo")
        page.clock.fast_forward(5000)
        expect(third).to_contain_text("held by Bo")
        expect(fourth).to_contain_text("No longer held for you")
        expect(button(page, "Renew")).to_be_hidden()
        assert_accessible(page)
        button(page, "Release the rest").click()
        expect(page.locator(".entry")).to_have_count(2)

        page.get_by_label("Scan or paste a row id").fill(rows[2])
        page.keyboard.press("Enter")
        expect(page.locator("#toast")).to_have_text(f"Row {rows[2]} is held by Bo.")
        page.keyboard.type(f"/{rows[4]}\n")
        button(page, "Renew").click()
        expect(page.locator("#toast")).to_have_text("The lease is renewed.")
        assert ids_of(study.claim(5, holder="Bo")) == [rows[3]]

        http.post(f"/v1/batches/{batch['id']}/cancellation", json={}).raise_for_status()
        expect(page.locator(f".entry[data-row={rows[4]}]")).to_contain_text("Its batch was cancelled")


def test_the_next_person_neither_sees_nor_sends_what_was_typed(browser, server, served_lab):
    study = served_lab.synthetic_study(second_share=1)
    rows = ids_of(study.draw(size=4, seed=0))
    ann, bo = token_for(study, "Ann"), token_for(study, "Bo")
    with bench_of(browser, server, study, ann) as page:
        claim(page, 2)
        other_tab = page.context.new_page()
        other_tab.goto(page.url)
        expect(other_tab.locator(".entry")).to_have_count(2)
        # Her session ends with one value sent and another typed, and he answers the dialog.
        page.context.clear_cookies()
        box(page, "value", rows[1]).fill("8.25")
        box(page, "value", rows[0]).fill("7.75")
        page.keyboard.press("Enter")
        sign_in(page, bo)
        for tab in (page, other_tab):
            expect(tab.locator("#others-unsaved")).to_contain_text("unsaved results of Ann")
            expect(tab.locator(".entry")).to_have_count(0)
        for row_id in rows[:2]:
            page.get_by_label("Scan or paste a row id").fill(row_id)
            page.keyboard.press("Enter")
            expect(box(page, "value", row_id)).to_have_value("")
        assert study.progress["measured"] == 0

        button(page, "Sign out").click()
        expect(other_tab).to_have_title("Sign in · Fewlabels")
        other_tab.close()
        expect(page).to_have_title("Sign in · Fewlabels")
        sign_in(page, ann)
        expect(box(page, "value", rows[1])).to_have_value("8.25")
        page.clock.fast_forward(5000)
        expect(page.locator(".reading b")).to_have_text(["7.75"])
        assert [one["recorded_by"] for one in study.get("/measurements")["items"]] == ["Ann"]

        study.send_file(f"id,value\n{rows[3]},4\n")
        choose_file(page, "mine.csv", f"id,value\n{rows[2]},5\n")
        button(page, "Record 1 result").click()
        expect(page.get_by_text("Recorded 1 new result")).to_be_visible()
        page.reload()
        expect(page.locator("#uploads li")).to_have_count(1)
        button(page, "Undo 1 row from the file mine.csv").click()
        page.keyboard.type("Wrong plate\n")
        expect(page.locator("#uploads")).to_contain_text("undone")
    assert [values(study, row_id) for row_id in rows] == [[7.75], [], [], [4]]


def test_a_phone_types_a_minus_fails_a_measured_row_and_shows_the_history(browser, server, served_lab):
    study = served_lab.synthetic_study(unit="mV")
    [row_id] = ids_of(study.draw(size=1))
    with signed_in_page(browser, server, f"/studies/{study.id}/bench", **PHONE) as page:
        [line] = claim(page, 1)
        page.keyboard.type("3")
        button(line, "Minus sign").tap()
        page.keyboard.type(".5\n")
        expect(line.locator(".reading b")).to_have_text("-3.5 mV")
        button(line, "Failed…").tap()
        page.keyboard.type("The probe was dry\n")
        expect(line.locator(".badge.failed")).to_be_visible()
        assert values(study, row_id) == []

        page.get_by_role("link", name="History").click()
        measured = page.get_by_role("row", name="measured")
        for text in (row_id, "-3.5"):
            expect(measured.get_by_text(text)).to_be_in_viewport(ratio=1)
        assert_accessible(page)
