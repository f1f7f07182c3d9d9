"""Trying and keeping a model from the pages."""

import pandas as pd
from playwright.sync_api import expect

from tests.service.studies.refits import change, untidy_study
from tests.shared_data import shared_file
from tests.web.browser import TABLET, assert_accessible, button, signed_in_page

YIELD = "Product_Yield_PCT_Area_UV"
HALIDE, SOLVENT = "Reactant_1_Short_Hand", "Solvent_1_Short_Hand"


def keep(page, study):
    button(page, "Keep this model").click()
    page.wait_for_url(f"**/studies/{study.id}")


def test_an_interaction_is_added_to_the_suzuki_study_and_a_logarithm_is_refused(browser, server, served_lab):
    path = shared_file("suzuki.xlsx")
    truth = pd.read_excel(path, engine="openpyxl", dtype={"Reaction_No": str}).set_index("Reaction_No")[YIELD]
    dataset = served_lab.upload(path.read_bytes(), id_column="Reaction_No")
    study = served_lab.study(dataset, "linear", truth, response=YIELD, covariates=[HALIDE, SOLVENT])
    study.measure(study.draw(size=100, seed=1))
    zeros = [one["row_id"] for one in study.get("/measurements")["items"] if one["value"] == 0]
    with signed_in_page(browser, server, f"/studies/{study.id}") as page:
        page.get_by_role("link", name="Model", exact=True).first.click()
        trial = page.locator("#trial")
        expect(trial).to_contain_text("do not allow for a search")
        page.get_by_label("The effect of").filter(has_text="None").select_option(HALIDE)
        page.get_by_label("depends on").select_option(SOLVENT)
        expect(page.locator("#verdict")).to_contain_text("terms added")
        assert_accessible(page)
        assert study.get()["revision"] == 1

        page.get_by_label("Scale").select_option("log")
        expect(trial).to_contain_text(f"row '{min(zeros, key=int)}': 0 has no logarithm")
        button(page, "Keep this model").click()
        expect(page.locator("#model [data-problem]")).to_contain_text(f"{len(zeros)} rows")
        page.get_by_label("Scale").select_option("")
        keep(page, study)
        expect(page.locator("#latest")).to_contain_text(f"{HALIDE}:{SOLVENT} (was")
    assert study.get()["covariates"] == [HALIDE, SOLVENT, {"interaction": [HALIDE, SOLVENT]}]
    assert study.fit()["rows_measured"] == 100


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
        expect(page.locator("#trial table")).to_be_visible()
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
        assert_accessible(page)
        keep(page, study)
        expect(page.locator("#coefficients")).to_contain_text("Errors clustered by plate")
        ratio = next(one["ratio"] for one in study.fit()["coefficients"] if one["term"] == "solvent[DMF]")
        expect(page.locator("#coefficient-plot [data-name='solvent[DMF]']")).to_contain_text(f"{ratio:.3f}")
        expect(page.locator("#precision polyline.future")).to_be_visible()
    kept = {"transform": "log10", "cluster": "plate", "reference_levels": {"solvent": "water"}}
    kept |= {"covariates": covariates[:-1], "standardize": False, "cost": "hours"}
    assert {name: study.get()[name] for name in kept} == kept
