"""The tutorial's whole loop, in a browser, from an empty server."""

import openpyxl
import pytest
import statsmodels.formula.api as smf
from playwright.sync_api import expect

from tests.lab import synthetic_table
from tests.servers import Server
from tests.web.browser import assert_accessible, button, choose_file, watched_page
from tests.web.team import REGRESSION, start


def test_from_an_empty_server_to_the_plot(browser, tmp_path):
    table = synthetic_table()
    with Server(tmp_path) as server, watched_page(browser, server.url) as page:
        page.goto("/")
        assert_accessible(page)
        page.get_by_role("link", name="Upload a table").click()
        choose_file(page, "reactions.csv", table[["x", "z", "solvent"]].to_csv(sep=";", decimal=","))
        expect(page.get_by_text("300 rows and 3 columns were read")).to_be_visible()
        expect(page.get_by_text("read with a decimal comma")).to_be_visible()
        assert_accessible(page)

        page.get_by_role("link", name="Continue").click()
        start(page, REGRESSION, "yield")
        page.get_by_label("Shape of the effect of z").select_option("curved")
        page.get_by_text("Name, budget and more").click()
        page.get_by_label("Budget, in rows").fill("60")
        assert_accessible(page)
        button(page, "Create the study").click()

        page.wait_for_url("**/studies/*")
        expect(page.get_by_text("No fit yet")).to_be_visible()
        button(page, "Draw 20 rows").click()
        page.get_by_role("link", name="Go to the bench").click()
        measured = type_in_at_the_bench(page, table, 20)

        page.get_by_role("link", name="Overview").click()
        expect(page.locator("#next-step").locator("..")).to_contain_text("optimal batch")
        button(page, "Draw 20 rows").click()
        page.get_by_role("link", name="Go to the bench").click()
        measured += fill_in_the_worksheet(page, table, tmp_path)

        page.get_by_role("link", name="Overview").click()
        page.get_by_role("link", name="Unweighted", exact=True).click()
        expect(page.get_by_role("link", name="Robust", exact=True)).to_have_attribute("aria-current", "true")
        expect(page.locator("#coefficient-plot circle")).to_have_count(5)
        expect(page.locator("#residuals circle")).to_have_count(40)
        expect(page.locator("#precision polyline.future")).to_be_visible()
        page.get_by_text("Table of coefficients").click()
        assert_accessible(page)
        cells = page.locator("#coefficient-table tbody tr").nth(1).locator("th, td").all_inner_texts()

    oracle = smf.ols("linear ~ x + z + I(z**2) + solvent", table.loc[measured]).fit(cov_type="HC3")
    assert cells[0] == "x"
    assert [float(cell) for cell in cells[1:3]] == pytest.approx([oracle.params.x, oracle.bse.x], rel=6e-3)


def type_in_at_the_bench(page, table, size):
    """By keyboard alone, and without waiting for any save."""
    # The box has the focus before the page's scripts have loaded.
    page.wait_for_url("**/bench")
    expect(page.get_by_label("Scan or paste a row id")).to_be_focused()
    for _ in range(3):
        page.keyboard.press("Shift+Tab")
    page.keyboard.type(f"{size}\n")
    expect(page.locator(".entry [name=value]").first).to_be_focused()
    row_ids = page.locator(".entry h3").all_inner_texts()
    page.keyboard.type("".join(f"{table.linear[row_id]}\n" for row_id in row_ids))
    expect(page.locator(".reading")).to_have_count(size)
    return row_ids


def fill_in_the_worksheet(page, table, folder):
    page.wait_for_url("**/bench")
    with page.expect_download() as download:
        page.get_by_role("link", name="Excel worksheet of batch 2").click()
    assert download.value.suggested_filename == "reactions batch 2.xlsx"
    download.value.save_as(path := folder / "worksheet.xlsx")
    workbook = openpyxl.load_workbook(path)
    header, *lines = workbook.active.iter_rows()
    for line in lines:
        line[[cell.value for cell in header].index("value")].value = table.linear[line[0].value]
    workbook.save(path)
    page.locator("[type=file]").set_input_files(path)
    button(page, "Record 20 results").click()
    expect(page.get_by_text("Recorded 20 new results")).to_be_visible()
    return [line[0].value for line in lines]
