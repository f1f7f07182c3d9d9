"""The set-up page's one question, and what follows from its first answer."""

from playwright.sync_api import expect

from tests.lab import LabStudy
from tests.service.fits.test_assisted_fits import untidy_table
from tests.web.browser import button, signed_in_page
from tests.web.team import REGRESSION


def test_a_study_made_in_the_pages_is_assisted_unless_the_model_is_trusted(browser, server, served_lab):
    table, y = untidy_table()
    dataset = served_lab.upload(table[["x", "assay", "shelf", "day"]])
    with signed_in_page(browser, server, f"/datasets/{dataset['id']}/new-study") as page:
        page.get_by_label(REGRESSION).check()
        expect(page.get_by_role("radio", name="Right even if the model is not")).to_be_checked()
        page.get_by_label("What is it called?").fill("yield")
        for name in ("assay", "shelf"):
            page.locator(f"[data-column={name}]").uncheck()
        page.get_by_text("Columns that only help").click()
        page.get_by_label("Every usable column").uncheck()
        for name in ("assay", "day"):
            page.locator("[data-helpers]").get_by_label(name).check()
        button(page, "Create the study").click()
        page.wait_for_url("**/studies/st_*")
        study = LabStudy(served_lab, served_lab.get("/v1/studies/" + page.url.rpartition("/")[2]), y)
        assert (study.body["estimator"], study.body["helpers"]) == ("assisted", ["assay", "day"])

        study.measure(study.draw(size=100, seed=1))
        message = study.fit()["assistance"]["message"]
        page.reload()
        expect(page.locator("#assistance")).to_have_text(message)
        expect(page.locator("#draw [name=method]")).to_have_value("assisted")
        page.locator("#draw-now").click()
        expect(page.get_by_role("link", name="Go to the bench")).to_be_visible()
        assert study.get("/batches")["items"][-1]["method"] == "assisted"
