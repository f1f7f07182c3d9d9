"""A file is stored by the options that are on screen, and a slip in a form is told in plain words."""

from playwright.sync_api import expect

from tests.lab import problem
from tests.web.bench.test_bench import values
from tests.web.browser import button, choose_file, hold_next, signed_in_page

READ_AGAIN = "Read it with these options"


def table(rows):
    return "id,x\n" + "".join(f"s{number},{number % 7}.5\n" for number in range(rows))


def option(page, label):
    page.locator(".upload details").evaluate("details => details.open = true")
    return page.get_by_label(label)


def test_an_upload_follows_its_options_and_the_next_starts_afresh(browser, server, served_lab):
    with signed_in_page(browser, server, "/upload") as page:
        choose_file(page, "first.csv", table(60))
        expect(page.get_by_text("60 rows and 1 column were read")).to_be_visible()
        option(page, "Last line of the table").fill("41")
        expect(page.get_by_role("link", name="Continue")).to_have_count(0)
        button(page, READ_AGAIN).click()
        expect(page.get_by_text("40 rows and 1 column were read")).to_be_visible()

        # What is typed after a reading is meant for the next.
        option(page, "Lines to leave out").fill("2, 3")
        choose_file(page, "second.csv", table(60))
        expect(page.get_by_text("58 rows and 1 column were read")).to_be_visible()

        reading = hold_next(page, "**/v1/datasets?*")
        choose_file(page, "third.csv", table(60))
        page.get_by_label("Last line of the table").evaluate(
            "box => { box.value = 11; box.dispatchEvent(new Event('input', {bubbles: true})); }"
        )
        reading().continue_()
        button(page, READ_AGAIN).click()
        expect(page.get_by_text("10 rows and 1 column were read")).to_be_visible()


def test_appends_and_results_follow_an_option_changed_after_the_preview(browser, server, served_lab):
    study = served_lab.synthetic_study()
    study.record("r1", 5)
    dataset = f"/datasets/{study.body['dataset_id']}"
    with signed_in_page(browser, server, dataset) as page:
        choose_file(page, "more.csv", "id,x,z,solvent\nnew,-9999,2,DMF\n")
        expect(button(page, "Append 1 row")).to_be_visible()
        advice = page.locator("#append [data-result]").inner_text()
        assert "takes that for a blank cell" in advice and "exclude" not in advice
        option(page, "Marks for no value").fill("-9999")
        expect(button(page, "Append 1 row")).to_have_count(0)
        button(page, READ_AGAIN).click()
        button(page, "Append 1 row").click()
        expect(page.get_by_text("Appended 1 row")).to_be_visible()
        assert served_lab.get(f"/v1{dataset}/rows", offset=300)["items"][0]["covariates"]["x"] is None

        page.goto(f"/studies/{study.id}/bench")
        option(page, "If a row has another value").select_option("correction")
        page.get_by_label("Why it is corrected").fill("Recalibrated")
        choose_file(page, "results.csv", "id,value\nr1,6\n")
        expect(button(page, "Record 1 result")).to_be_visible()
        page.get_by_label("If a row has another value").select_option("replicate")
        button(page, READ_AGAIN).click()
        button(page, "Record 1 result").click()
        expect(page.get_by_text("Recorded 1 new result")).to_be_visible()
    assert values(study, "r1") == [5, 6]


def test_reversed_ranges_and_classes_on_one_line(browser, server, served_lab):
    study = served_lab.synthetic_study()
    refusal = problem(
        study.post("/batches", kind="pilot", size=3, where={"x": {"min": 1, "max": 0}}),
        422,
        "invalid_request",
    )
    assert (
        refusal["detail"]
        == "The request is not valid. where.x: The range ends below its start. Swap the two numbers."
    )
    with signed_in_page(browser, server, f"/studies/{study.id}") as page:
        fault = page.locator("dialog[open] [data-problem] p")
        button(page, "Set up the bench…").click()
        page.get_by_label("Plausible values, from").fill("50")
        page.locator("dialog[open]").get_by_label("Up to").fill("1")
        button(page, "Save").click()
        expect(fault).to_have_text(
            "“Plausible values”: The range ends below its start. Swap the two numbers."
        )
        page.keyboard.press("Escape")

        page.locator("#draw-otherwise").click()
        page.get_by_text("Only some rows").click()
        page.locator("[data-condition] select").first.select_option("x")
        page.locator("[data-end=min]").fill("1")
        page.locator("[data-end=max]").fill("0")
        button(page, "Draw").click()
        expect(fault).to_have_text("“x”: The range ends below its start. Swap the two numbers.")

        page.goto(f"/studies/{study.id}/model")
        page.get_by_label("One of several classes").check()
        page.get_by_label("The classes").fill("moss")
        button(page, "Keep this model").click()
        expect(page.locator("#model [data-problem]")).to_contain_text(
            "on each line”: Give at least 2, not 1."
        )
        page.get_by_label("The classes").fill("moss, fern, old growth")
        button(page, "Keep this model").click()
        page.wait_for_url(f"**/studies/{study.id}")
    assert study.get()["classes"] == ["moss", "fern", "old growth"]
