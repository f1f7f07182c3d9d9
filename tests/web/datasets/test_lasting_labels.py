import pandas as pd
from playwright.sync_api import expect

from tests.lab import answer, ids_of, synthetic_table
from tests.web.browser import PHONE, assert_accessible, button, choose_file, saved, signed_in_page


def test_columns_are_added_and_the_study_is_handed_over(browser, server, served_lab, tmp_path):
    study = served_lab.synthetic_study(rows=40)
    study.measure(study.draw(size=3))
    dataset_id = study.body["dataset_id"]
    with signed_in_page(browser, server, f"/datasets/{dataset_id}") as page:
        button(page, "Rename…").click()
        page.locator("#rename").get_by_label("Name").fill("Spring plates")
        button(page, "Save").click()
        expect(page.locator("h1")).to_have_text("Spring plates")
        page.get_by_role("link", name="Add columns").click()
        choose_file(page, "newer.csv", synthetic_table(40)[["poisson"]].to_csv())
        expect(page.get_by_text("The file adds poisson (number).")).to_be_visible()
        button(page, "Add the columns").click()
        expect(page.get_by_text("Added poisson (number).")).to_be_visible()

        page.goto(f"/studies/{study.id}")
        bundle = saved(page, page.get_by_role("link", name="Download the bundle"), tmp_path)
        page.goto("/")
        expect(page.locator(f"#{study.id}")).to_contain_text("Spring plates")
        page.get_by_role("link", name="Open a bundle").click()
        page.locator("[type=file]").set_input_files(bundle)
        button(page, "Open it").click()
        page.wait_for_url("**/studies/st_*")
        copy = served_lab.get(f"/v1/studies/{page.url.rpartition('/')[2]}")
    assert copy["id"] != study.id and copy["progress"]["measured"] == 3
    assert served_lab.get(f"/v1/datasets/{copy['dataset_id']}")["columns"][-1]["name"] == "poisson"


def test_rows_are_restored_by_ticking_and_responses_are_put_right(browser, server, served_lab):
    study = served_lab.synthetic_study(rows=40)
    answer(study.post("/exclusions", row_ids=["r1", "r2"], reason="Spilt"), 200)
    answer(study.post("/responses", name="mg/L ?", family="linear"), 201)
    with signed_in_page(browser, server, f"/studies/{study.id}", **PHONE) as page:
        page.get_by_role("link", name="Excluded rows").click()
        page.get_by_label("r2").check()
        assert_accessible(page)
        button(page, "Restore the ticked rows").click()
        expect(page.get_by_label("r2")).to_have_count(0)

        page.goto(f"/studies/{study.id}")
        page.get_by_role("link", name="Rename or remove").click()
        button(page, "Rename mg/L ?").click()
        page.locator("dialog[open]").get_by_label("Name", exact=True).fill("stray one")
        button(page, "Save").click()
        for is_stale in (True, False):
            button(page, "Remove stray one").click()
            page.get_by_label("I understand").check()
            if is_stale:
                answer(study.send({"row_id": "r5", "value": 3}, response="stray one"), 200)
            button(page, "Remove for good").click()
            if is_stale:
                expect(page.get_by_text("has changed since it was shown")).to_be_visible()
                page.reload()
        expect(button(page, "Remove stray one")).to_have_count(0)
    assert ids_of(study.get("/exclusions")) == ["r1"] and study.get()["responses"] == ["value"]


def test_a_draw_keeps_to_some_days_and_to_typed_levels(browser, server, served_lab):
    table = synthetic_table(900)[["x"]].assign(
        plate=[f"p{at % 300}" for at in range(900)], seen=pd.date_range("2024-01-01", periods=900)
    )
    study = served_lab.study(served_lab.upload(table, types="plate:category"), covariates=["x"])
    with signed_in_page(browser, server, f"/studies/{study.id}") as page:
        page.locator("[data-opens=draw]").first.click()
        dialog = page.locator("#draw")
        dialog.get_by_text("Only some rows").click()
        dialog.get_by_label("Keep to some values of").select_option("seen")
        dialog.get_by_label("Up to and including").fill("2024-12-31")
        button(dialog, "And another column").click()
        dialog.get_by_label("Keep to some values of").last.select_option("plate")
        dialog.get_by_label("One to a line").fill("p7")
        dialog.get_by_label("How many rows").fill("2")
        button(dialog, "Draw").click()
        expect(page.locator("dialog[open]")).to_have_count(0)
    batch = served_lab.get(f"/v1/batches/{study.get('/batches')['items'][0]['id']}")
    assert sorted(ids_of(batch)) == ["r307", "r7"]


def test_the_ranking_keeps_to_some_rows_and_marks_those_that_wait(browser, server, served_lab):
    study = served_lab.synthetic_study(rows=100)
    study.measure(study.draw(size=40))
    [waiting] = ids_of(study.draw(size=1))
    with signed_in_page(browser, server, f"/studies/{study.id}") as page:
        panel = page.locator("#ranking")
        panel.locator("summary").first.click()
        panel.get_by_text("Rank only some rows").click()
        panel.get_by_label("Keep to some values of").select_option("row_id")
        panel.get_by_label("One to a line").fill(waiting)
        button(panel, "Rank these").click()
        expect(panel.locator("tbody th")).to_have_text([f"{waiting} waiting"])
