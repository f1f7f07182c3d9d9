"""A chemistry lead's study from upload to report, in a browser alone; and its plot at real sizes."""

import itertools
import re

import numpy as np
import openpyxl
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from playwright.sync_api import expect

from fewlabels.figures import figure
from tests.lab import synthetic_table
from tests.servers import Server
from tests.web.browser import (
    PHONE,
    assert_accessible,
    button,
    choose_file,
    saved,
    signed_in_page,
    watched_page,
)
from tests.web.team import REGRESSION, start

LIGANDS = ["CataCXium A", "P(Cy)3", "P(o-Tol)3", "P(Ph)3", "SPhos", "XPhos", "Xantphos", "dppf"]


def synthetic_screen():
    """Couplings in which warmth helps in one solvent only."""
    levels = itertools.product(LIGANDS, ["CsF", "K3PO4", "NaOH"], ["DMF", "MeCN", "THF"], range(40, 110, 10))
    table = pd.DataFrame(levels, columns=["ligand", "base", "solvent", "temperature"])
    random = np.random.default_rng(0)
    table["result"] = (
        20
        + table.ligand.map(dict(zip(LIGANDS, random.uniform(0, 30, 8), strict=True)))
        + 0.4 * table.temperature * (table.solvent == "THF")
        + random.normal(0, 4, len(table))
    ).round(1)
    return table.rename(index="rxn-{:03}".format).rename_axis("id")


def draw_and_measure(page, table, number, folder):
    button(page, "Another size or method…").click()
    page.get_by_label("How many rows").fill("60")
    page.get_by_text("Method and focus").click()
    page.get_by_label("Seed").fill("1")
    button(page, "Draw").click()
    page.get_by_role("link", name="Go to the bench").click()
    page.wait_for_url("**/bench")
    path = saved(page, page.get_by_role("link", name=f"Excel worksheet of batch {number}"), folder)
    workbook = openpyxl.load_workbook(path)
    header, *lines = workbook.active.iter_rows()
    names = [cell.value for cell in header]
    lines[0][names.index("status")].value = "unmeasurable"
    for line in lines[1:]:
        line[names.index("value")].value = table.result[line[0].value]
    workbook.save(path)
    page.locator("[type=file]").set_input_files(path)
    button(page, f"Record {len(lines)} results").click()
    expect(page.get_by_text(f"Recorded {len(lines)} new results")).to_be_visible()
    page.get_by_role("link", name="Overview").click()
    return [line[0].value for line in lines]


def test_from_upload_to_report(browser, tmp_path):
    table = synthetic_screen()
    with Server(tmp_path) as server, watched_page(browser, server.url) as page:
        page.goto("/")
        page.get_by_role("link", name="Upload a table").click()
        choose_file(page, "couplings.csv", table.drop(columns="result").to_csv())
        page.get_by_role("link", name="Continue").click()
        start(page, REGRESSION, "yield")
        # As in 1.0.0, a name is all that must be typed, and no list but those of the columns is in sight.
        assert page.locator("#new-study :is(input, select, textarea):required:visible").count() == 1
        assert page.locator("#new-study select:not(.small):visible").count() == 0
        page.get_by_label("I trust this model").check()
        button(page, "Create the study").click()
        page.wait_for_url("**/studies/*")
        pilot = draw_and_measure(page, table, 1, tmp_path)

        page.locator(".tabs").get_by_role("link", name="Model").click()
        page.wait_for_url("**/model")
        page.locator("[data-pairs] select").first.select_option("temperature")
        page.get_by_label("depends on").select_option("solvent")
        expect(page.locator("#verdict")).to_contain_text("more than chance would")
        button(page, "Keep this model").click()
        second = draw_and_measure(page, table, 2, tmp_path)
        measured = table.loc[pilot[1:] + second[1:]]
        oracle = smf.ols("result ~ ligand + base + solvent * temperature", measured).fit()
        expect(page.locator("#coefficient-plot .heading th")).to_have_text(
            [
                "ligand against CataCXium A",
                "base against CsF",
                "solvent against DMF, when temperature is 0",
                "temperature × solvent against DMF",
            ]
        )

        page.get_by_text("How do two levels compare?").click()
        page.locator("[name=column]:visible").select_option("solvent")
        page.get_by_label("When temperature is").fill("90")
        page.locator("[name=first]").select_option("THF")
        page.locator("[name=second]").select_option("MeCN")
        difference = oracle.t_test(
            "solvent[T.THF] + 90 * solvent[T.THF]:temperature"
            " - solvent[T.MeCN] - 90 * solvent[T.MeCN]:temperature",
            use_t=True,
        )
        expect(page.locator("#difference")).to_contain_text("THF against MeCN, when temperature is 90")
        expect(page.locator("#difference .big")).to_have_text(figure(difference.effect[0]))
        expect(page.locator("#difference")).to_contain_text(
            " to ".join(map(figure, difference.conf_int()[0]))
        )

        page.get_by_text("Which unmeasured rows are predicted").click()
        predicted = oracle.predict(table.drop(pilot + second)).sort_values()
        expect(page.locator("#ranking tbody th").first).to_have_text(predicted.index[-1])
        page.get_by_label("Rows predicted").select_option("Lowest")
        expect(page.locator("#ranking tbody th").first).to_have_text(predicted.index[0])
        ranking = pd.read_csv(saved(page, page.get_by_role("link", name="Ranking as CSV"), tmp_path))
        assert list(ranking["predicted mean"]) == pytest.approx(list(predicted))
        assert_accessible(page)

        button(page, "Ask another question…").click()
        page.get_by_text("An answer for each group").click()
        page.locator("[name=by][value=solvent]").check()
        button(page, "Ask").click()
        ends = page.locator(".question").get_by_role("row", name="THF").locator(".limits")
        low, high = map(float, ends.inner_text().split(" to "))
        assert low < table.result[table.solvent == "THF"].mean() < high
        page.set_viewport_size(PHONE["viewport"])
        assert page.evaluate("document.documentElement.scrollWidth") <= 390
        path = saved(page, page.get_by_role("link", name="Download the report", exact=True), tmp_path)

    # With the server gone.
    assert path.name == "couplings report.html"
    with watched_page(browser, path.as_uri(), **PHONE) as page:
        page.goto(path.as_uri())
        expect(page.locator(".effects circle")).to_have_count(
            len(oracle.params) - 1 + table.solvent.nunique()
        )
        methods = page.locator(".methods")
        expect(methods).to_contain_text(f"After {len(pilot) - 1} rows were measured, the model was changed")
        expect(methods).to_contain_text("2 rows were unmeasurable")
        assert_accessible(page)
        assert page.pdf(format="A4").count(b"/Type /Page\n") in (2, 3)


def test_a_long_plot_on_a_phone_shows_its_values_and_is_sorted_and_filtered(browser, server, served_lab):
    table = synthetic_screen()
    covariates = ["ligand", "base", "solvent", "temperature", {"interaction": ["ligand", "solvent"]}]
    study = served_lab.study(served_lab.upload(table), truth=table.result, covariates=covariates)
    study.measure(study.draw(size=200, seed=0))
    fit = study.fit()
    with signed_in_page(browser, server, f"/studies/{study.id}", **PHONE) as page:
        plot = page.locator("#coefficient-plot")
        lines = plot.locator(".effect:visible")
        for part in (".ticks .none", ".effect line.none", "circle", "td.size", "td.limits"):
            boxes = plot.locator(part).evaluate_all(
                "parts => parts.map(one => one.getBoundingClientRect().toJSON())"
            )
            assert boxes and all(0 < box["left"] <= box["right"] < 390 and box["height"] for box in boxes)
        heading = plot.locator(".heading").last
        expect(heading).to_contain_text(re.compile(r"ligand × solvent\s+against CataCXium A and DMF"))
        expect(heading).to_contain_text(f"{fit['term_tests'][-1]['p_value']:.3f}")

        ligands = {one["term"]: one["estimate"] for one in fit["coefficients"][1:8]}
        page.get_by_label("Order").select_option("Lowest first")
        names = lines.evaluate_all("lines => lines.map(one => one.dataset.name)")
        assert [name for name in names if name in ligands] == sorted(ligands, key=ligands.get)
        page.get_by_label("Find a term").fill("thf sphos")
        expect(lines.locator("th")).to_have_text(["SPhos × THF"])
        study.measure(study.draw(size=5))
        expect(plot).to_contain_text("From 205 measured rows")
        expect(lines).to_have_count(1)
        page.get_by_label("Find a term").fill("")
        page.get_by_label("Only clear effects").check()
        expect(lines).to_have_count(sum(one["p_value"] < 0.05 for one in study.fit()["coefficients"][1:]))


def test_a_dot_of_the_page_read_off_the_axis_is_the_coefficient(sqlite_lab):
    study = sqlite_lab.study(
        sqlite_lab.upload(synthetic_table()[["x", "solvent"]]), "poisson", synthetic_table().poisson
    )
    study.measure(study.draw(size=80, seed=0))
    page = sqlite_lab.http.get(f"/studies/{study.id}").text
    places, labels = np.array(re.findall(r'<text x="([\d.]+)%"[^>]*>([\d.]+)<', page), dtype=float).T
    marks = np.array(
        re.findall(r'x1="([\d.]+)%" x2="([\d.]+)%" y1[^<]*<circle cx="([\d.]+)%', page), dtype=float
    )
    expected = [
        [one[key] for key in ("ci_low", "ci_high", "estimate")] for one in study.fit()["coefficients"][1:]
    ]
    assert np.polyval(np.polyfit(places, np.log(labels), 1), marks) == pytest.approx(
        np.array(expected), abs=0.005
    )
