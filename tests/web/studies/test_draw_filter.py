from playwright.sync_api import expect

from tests.web.browser import assert_accessible, button, signed_in_page


def test_a_pilot_among_some_rows_with_given_strata(browser, server, served_lab):
    study = served_lab.synthetic_study()
    with signed_in_page(browser, server, f"/studies/{study.id}") as page:
        page.locator("[data-opens=draw]").first.click()
        dialog = page.locator("#draw")
        dialog.get_by_text("Only some rows").click()
        dialog.get_by_label("Keep to some values of").select_option("z")
        dialog.get_by_label("Up to and including").fill("2")
        dialog.get_by_text("Method and focus").click()
        dialog.get_by_label("Share the rows among").select_option("solvent")
        dialog.locator("[data-stratum=water]").fill("7")
        dialog.locator("[data-stratum=DMF]").fill("3")
        expect(dialog.get_by_label("How many rows")).to_have_value("10")
        assert_accessible(page)
        button(dialog, "Draw").click()
        expect(page.locator("dialog[open]")).to_have_count(0)
    batch = served_lab.get(f"/v1/batches/{study.get('/batches')['items'][0]['id']}")
    rows = [item["covariates"] for item in batch["items"]]
    assert sorted(row["solvent"] for row in rows) == ["DMF"] * 3 + ["water"] * 7
    assert max(row["z"] for row in rows) <= 2
