"""The upload page's guesses, and putting them right."""

from playwright.sync_api import expect

from tests.web.browser import assert_accessible, button, choose_file, signed_in_page

TABLE = "Sample ID,depth,As\n3,1,4\n1,2,<0.5\n2,6,7\n\nStandards\nname,level,As\nlow,1,2\nhigh,2,3\n"


def test_a_file_is_appended_again_only_by_choice(browser, server, served_lab):
    dataset = served_lab.upload(rows := "x\n1\n2\n")
    with signed_in_page(browser, server, f"/datasets/{dataset['id']}") as page:
        choose_file(page, "rows.csv", rows)
        expect(page.locator("#append [data-problem]")).to_contain_text("already has the rows")
        page.get_by_label("Take this file all the same").check()
        button(page, "Read it again").click()
        page.locator("#append [data-result] button").click()
        expect(page.locator("#dataset-header")).to_contain_text("4 rows")


def test_ids_sections_and_limits(browser, server, served_lab):
    before = served_lab.get("/v1/datasets")["total"]
    with signed_in_page(browser, server, "/upload") as page:
        form = page.locator("#new-dataset")

        def read_as(columns):
            expect(page.get_by_text(f"3 rows and {columns} columns were read")).to_be_visible()
            expect(form).not_to_have_attribute("aria-busy", "true")
            [dataset] = served_lab.get("/v1/datasets", limit=9999)["items"][before:]
            return dataset

        choose_file(page, "wells.csv", TABLE)
        expect(form.locator("[data-problem]")).to_contain_text("second table starts at line 7")
        page.locator(".asked [name=last_line]").fill("4")
        button(page, "Read it again").click()
        assert read_as(2)["id_column"] == "Sample ID"
        expect(page.get_by_label("Type of Sample ID")).to_have_value("id")

        page.get_by_label("In place of limits in As").select_option("half")
        assert read_as(3)["columns"][-1]["name"] == "As (half limit)"
        assert_accessible(page)
        page.get_by_label("Type of Sample ID").select_option("number")
        assert read_as(4)["id_column"] is None
