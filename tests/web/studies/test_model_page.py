"""Trying and keeping a model from the pages."""

from playwright.sync_api import expect

from tests.service.studies.refits import change, untidy_study
from tests.web.browser import TABLET, assert_accessible, button, signed_in_page


def keep(page, study):
    button(page, "Keep this model").click()
    page.wait_for_url(f"**/studies/{study.id}")


def test_a_warning_leads_to_the_form_which_alters_only_what_is_touched(browser, server, served_lab):
    covariates = [
        {"power": "z", "degree": 3},
        "solvent",
        {"interaction": ["x", "z", "hours"]},
        {"log": "z"},
        "purity",
    ]
    study = untidy_study(served_lab, covariates=covariates[:-1], standardize=False, cost="hours")
    study.measure(study.draw(size=150, seed=1))
    before = change(study, covariates=covariates)
    with signed_in_page(browser, server, f"/studies/{study.id}", **TABLET) as page:
        expect(page.locator("#outside-pool")).to_contain_text("Their results are kept")
        page.locator("#warning-rows_outside_pool").get_by_role("link", name="Try another model").click()
        expect(page.locator("#trial table").first).to_be_visible()
        keep(page, study)
        assert study.get() == before

        page.goto(f"/studies/{study.id}/model")
        page.get_by_role("checkbox", name="purity").uncheck()
        page.get_by_label("Scale").select_option("log10")
        page.get_by_text("Levels to compare with").click()
        page.get_by_label("Compare each solvent with").select_option("water")
        page.get_by_text("Rows come in groups").click()
        page.get_by_label("Rows share noise").select_option("plate")
        expect(page.locator("#trial").get_by_role("row", name="solvent[DMF]")).to_contain_text("×")
        # It is dimmed while a later edit is tried.
        expect(page.locator("#trial")).not_to_have_attribute("aria-busy", "true")
        assert_accessible(page)
        keep(page, study)
        expect(page.locator("#coefficients")).to_contain_text("Errors clustered by plate")
        ratio = next(one["ratio"] for one in study.fit()["coefficients"] if one["term"] == "solvent[DMF]")
        expect(page.locator("#coefficient-plot [data-name='solvent[DMF]']")).to_contain_text(f"{ratio:.3f}")
        expect(page.locator("#precision polyline.future")).to_be_visible()
    kept = {"transform": "log10", "cluster": "plate", "reference_levels": {"solvent": "water"}}
    kept |= {"covariates": covariates[:-1], "standardize": False, "cost": "hours"}
    assert {name: study.get()[name] for name in kept} == kept
