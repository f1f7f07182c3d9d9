"""From an untidy table to a sound study, by the pages alone."""

from playwright.sync_api import expect

from tests.lab import synthetic_table
from tests.web.browser import assert_accessible, button, signed_in_page


def test_set_up_avoids_a_duplicate_and_one_button_excludes_suspect_rows(browser, server, served_lab):
    table = synthetic_table()[["x", "solvent"]].assign(short=lambda table: table["solvent"].str[0])
    table.iloc[::25, 0] = -9999
    dataset = served_lab.upload(table)
    with signed_in_page(browser, server, f"/datasets/{dataset['id']}/new-study") as page:
        expect(page.get_by_label("short adds nothing: it follows from solvent")).not_to_be_checked()
        page.get_by_label("What is it called?").fill("yield")
        button(page, "Create the study").click()
        page.wait_for_url("**/studies/*")
        expect(page.locator("#suspects")).to_contain_text("'x' is -9999 in 12 rows (r0, r25,")
        assert_accessible(page)
        button(page, "Exclude the suspect rows").click()
        expect(page.locator("#standing")).to_contain_text("12 excluded")
        expect(page.locator("#suspects")).to_have_count(0)
    [study] = served_lab.get("/v1/studies", dataset_id=dataset["id"])["items"]
    assert (study["covariates"], study["variance"]) == (["x", "solvent"], "robust")
    assert served_lab.study(dataset).body["variance"] == "model"
