"""From an untidy table to a sound study, by the pages alone."""

from playwright.sync_api import expect

from tests.lab import synthetic_table
from tests.web.browser import assert_accessible, button, signed_in_page
from tests.web.team import REGRESSION


def test_set_up_avoids_a_duplicate_and_a_code_is_blank_until_it_is_called_real(browser, server, served_lab):
    table = synthetic_table()[["x", "solvent"]].assign(short=lambda table: table["solvent"].str[0])
    table.iloc[::25, 0] = -9999
    dataset = served_lab.upload(table)
    with signed_in_page(browser, server, f"/datasets/{dataset['id']}/new-study") as page:
        page.get_by_label(REGRESSION).check()
        expect(page.get_by_label("short adds nothing: it follows from solvent")).not_to_be_checked()
        page.get_by_label("What is it called?").fill("yield")
        button(page, "Create the study").click()
        page.wait_for_url("**/studies/*")
        expect(page.locator("#suspects")).to_contain_text("'x' is -9999 in 12 rows (r0, r25,")
        assert_accessible(page)
        path = "/v1/studies/" + page.url.rpartition("/")[2]
        expect(page.locator("#standing")).to_contain_text("300 not yet drawn")
        assert served_lab.get(path)["rows_outside_model"] == 12
        button(page, "-9999 is a real x").click()
        expect(page.locator("#suspects")).to_have_count(0)
        assert served_lab.get(path)["rows_outside_model"] == 0

        button(page, "Keep to some rows…").click()
        dialog = page.locator("#study-filter")
        dialog.get_by_label("Keep to some values of").select_option("solvent")
        dialog.get_by_label("water").check()
        assert_accessible(page)
        button(dialog, "Save").click()
        expect(page.locator("#kept-to")).to_contain_text("rows with solvent water")
        button(page, "Another size or method…").click()
        page.locator("#draw").get_by_label("Optimal").check()
        page.get_by_text("Method and focus").click()
        expect(page.locator("[data-method=design]")).to_be_hidden()
        page.locator("#draw [name=method]").select_option("design")
        expect(page.locator("[data-method=design]")).to_be_visible()
    [study] = served_lab.get("/v1/studies", dataset_id=dataset["id"])["items"]
    assert (study["covariates"], study["where"]) == (["x", "solvent"], {"solvent": ["water"]})
