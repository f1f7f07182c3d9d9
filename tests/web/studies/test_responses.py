"""A study that changes its model and comes to measure a second response, all in the pages."""

import openpyxl
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from playwright.sync_api import expect

from tests.lab import answer, ids_of
from tests.shared_data import shared_file
from tests.web.bench.test_bench import claim
from tests.web.browser import TABLET, assert_accessible, box, button, hold_next, signed_in_page

YIELD, IONS = "Product_Yield_PCT_Area_UV", "Product_Yield_Mass_Ion_Count"
HALIDE, SOLVENT = "Reactant_1_Short_Hand", "Solvent_1_Short_Hand"


def draw(page, kind, size):
    page.locator("#draw-otherwise").click()
    page.locator("#draw").get_by_role("radio", name=kind).check()
    page.get_by_label("How many rows").fill(str(size))
    button(page, "Draw").click()
    page.get_by_role("link", name="Go to the bench").click()


def return_worksheet(page, number, path, truth, columns, results):
    """Fills in the empty cells of `columns`, each from its column of the truth."""
    with page.expect_download() as download:
        page.get_by_role("link", name=f"Excel worksheet of batch {number}").click()
    download.value.save_as(path)
    book = openpyxl.load_workbook(path)
    header, *rows = book.active.iter_rows()
    assert [cell.value for cell in header[-2 - len(columns) :]] == [*columns, "status", "note"]
    for row in rows:
        for cell, name in zip(row[-2 - len(columns) :], columns.values(), strict=False):
            cell.value = cell.value or truth.at[row[0].value, name]
    book.save(path)
    page.locator("[type=file]").set_input_files(path)
    button(page, f"Record {results} results").click()
    expect(page.get_by_text(f"Recorded {results} new results")).to_be_visible()
    page.get_by_role("link", name="Overview").click()
    return [row[0].value for row in rows]


@pytest.mark.filterwarnings("ignore:The design matrix is rank-deficient")
def test_the_suzuki_study_gains_an_interaction_and_a_second_response(browser, server, served_lab, tmp_path):
    path, sheet = shared_file("suzuki.xlsx"), tmp_path / "worksheet.xlsx"
    truth = pd.read_excel(path, engine="openpyxl", dtype={"Reaction_No": str}).set_index("Reaction_No")
    dataset = served_lab.upload(path.read_bytes(), id_column="Reaction_No")
    study = served_lab.study(dataset, response=YIELD, covariates=[HALIDE, SOLVENT])
    study.draw(size=100, seed=1)
    with signed_in_page(browser, server, f"/studies/{study.id}/bench") as page:
        measured = return_worksheet(page, 1, sheet, truth, {"value": YIELD}, 100)
        zeros = [row_id for row_id in measured if truth.at[row_id, YIELD] == 0]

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
        button(page, "Keep this model").click()
        expect(page.locator("#latest")).to_contain_text(f"{HALIDE}:{SOLVENT} (was")

        page.get_by_role("link", name="Add a response").click()
        page.get_by_label("What is it called?").fill(IONS)
        assert_accessible(page)
        button(page, "Add the response").click()
        expect(page.get_by_role("heading", name=f"What explains {IONS}")).to_be_visible()
        draw(page, "Optimal", 40)
        measured += return_worksheet(page, 2, sheet, truth, {YIELD: YIELD, IONS: IONS}, 80)

        page.get_by_role("navigation", name="Response").get_by_role("link", name=IONS).click()
        page.wait_for_url(f"**response={IONS}")
        button(page, "Put 100 earlier rows back in the queue").click()
        page.get_by_role("link", name="Go to the bench").click()
        return_worksheet(page, 3, sheet, truth, {YIELD: YIELD, IONS: IONS}, 100)
        page.get_by_role("navigation", name="Response").get_by_role("link", name=IONS).click()
        expect(page.locator("#standing")).to_contain_text("140 measured")
        page.get_by_role("link", name="Weighted", exact=True).click()
        expect(page.locator("#make-default")).to_be_visible()
        expect(page.get_by_role("heading", name=f"What explains {IONS}")).to_be_visible()
        assert_accessible(page)

    assert sorted(study.get("/batches")["items"][1]["responses"]) == [IONS, YIELD]
    for name in (YIELD, IONS):
        refit = smf.ols(f"{name} ~ {HALIDE} * {SOLVENT}", truth.loc[measured]).fit()
        residuals = study.get("/residuals", response=name, estimator="unweighted", limit=200)["items"]
        ours = {one["row_id"]: one["fitted"] for one in residuals}
        assert ours == pytest.approx(dict(refit.fittedvalues), rel=1e-6, abs=1e-6 * truth[name].std())


def test_the_bench_has_a_box_for_each_response(browser, server, served_lab):
    study = served_lab.synthetic_study(response="yield")
    labels = {"positive": "clear", "negative": "cloudy"}
    answer(study.post("/responses", name="look", family="logistic", labels=labels), 201)
    one, two, three = ids_of(study.draw(size=3))
    with signed_in_page(browser, server, f"/studies/{study.id}/bench", **TABLET) as page:
        lines = claim(page, 2)
        page.keyboard.type("9.5\nclear\n")
        expect(page.locator(".reading b")).to_have_text(["9.5", "clear"])

        # The row's lines as they were after its first save arrive only after those of its second.
        held = hold_next(page, "**/bench/entries?*")
        button(lines[2], "Failed…").click()
        page.keyboard.press("Enter")
        route = held()
        earlier = served_lab.http.get(f"/studies/{study.id}/bench/entries", params={"row_id": two}).text
        button(lines[3], "cloudy").tap()
        expect(page.locator(".reading b")).to_have_text(["9.5", "clear", "cloudy"])
        with page.expect_response("**/bench/entries?*"):
            route.fulfill(body=earlier, content_type="text/html")
        assert_accessible(page)

        page.get_by_label("Scan or paste a row id").press_sequentially(f"{three}\n")
        expect(box(page, "yield", three)).to_be_focused()
        page.keyboard.type("8.5\n")
        expect(box(page, "look", three)).to_be_focused()
        page.keyboard.press("Enter")
        expect(page.get_by_label("Scan or paste a row id")).to_be_focused()
        expect(page.locator(".reading b")).to_have_text(["8.5", "9.5", "clear", "cloudy"])
        button(page, "Clear finished").click()
        expect(page.locator(".entry")).to_have_count(2)
        page.get_by_role("link", name="History").click()
        expect(page.get_by_role("row", name=f"measured look {two} cloudy")).to_be_visible()
    statuses = {
        item["row_id"]: item["responses"]
        for item in served_lab.get(f"/v1/batches/{study.get('/batches')['items'][0]['id']}")["items"]
    }
    assert statuses == {
        one: {"yield": "measured", "look": "measured"},
        two: {"yield": "failed", "look": "measured"},
        three: {"yield": "measured", "look": "pending"},
    }
