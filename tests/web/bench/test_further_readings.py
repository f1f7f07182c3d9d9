"""Detection limits, classes and trials, from the set-up page through the bench to the fit."""

import numpy as np
import pandas as pd
from playwright.sync_api import expect

from tests.lab import LabStudy, answer, ids_of, synthetic_table
from tests.shared_data import shared_file
from tests.web.browser import assert_accessible, button, scan, signed_in_page
from tests.web.team import REGRESSION


def create(page, lab, response, covariates):
    page.get_by_label("What is it called?").fill(response)
    button(page, "None").click()
    for name in covariates:
        page.locator(f"[data-column='{name}']").check()
    assert_accessible(page)
    button(page, "Create the study").click()
    page.wait_for_url("**/studies/st_*")
    return LabStudy(lab, lab.get(f"/v1/studies/{page.url.split('/')[-1]}"), None)


def claim(page, study, size):
    page.goto(f"/studies/{study.id}/bench")
    page.get_by_label("Rows", exact=True).fill(str(size))
    page.keyboard.press("Enter")
    expect(page.locator(".entry [name=value]:focus")).to_have_count(1)
    return page.locator(".entry").all()


def test_a_log_arsenic_study_runs_from_pilot_to_fit(browser, server, served_lab):
    path = shared_file("wells.csv.gz")
    arsenic = pd.read_csv(path, index_col="SAMPLE_ID").As
    dataset = served_lab.upload(path.read_bytes(), id_column="SAMPLE_ID")
    with signed_in_page(browser, server, f"/datasets/{dataset['id']}/new-study") as page:
        page.get_by_label(REGRESSION).check()
        page.get_by_text("Detection limits").click()
        page.get_by_label("Scale").select_option("log")
        page.get_by_label("Detection limit, if").fill("0.5")
        study = create(page, served_lab, "As", ["WELL_DEPTH", "DIVISION"])
        pilot = ids_of(study.draw(size=60, seed=1))
        entries = claim(page, study, 4)
        written = [arsenic[entry.get_attribute("data-row")] for entry in entries]
        for cell in written:
            page.keyboard.type(("ND" if cell == "< 0.5" else cell) + "\n")
        assert "< 0.5" in written
        for entry, cell in zip(entries, written, strict=True):
            expect(entry.locator(".reading b")).to_have_text(cell.replace(" ", ""))
        answer(study.send_file(arsenic[pilot].to_csv()), 200)
        batch = ids_of(study.draw("optimal", 100, seed=1))
        *_, last = claim(page, study, 1)
        last.get_by_label("Under or over a limit").click()
        expect(last.locator("[name=value]")).to_have_value("<0.5")
        last.locator("[name=value]").fill("")
        answer(study.send_file(arsenic[batch].to_csv()), 200)

        page.goto(f"/studies/{study.id}")
        expect(page.locator("#coefficients")).to_contain_text("160 measured rows")
        censored = arsenic[pilot + batch].str.startswith("<").sum()
        expect(page.locator("#residuals [data-censored]")).to_have_count(int(censored))
        expect(page.locator("#precision svg")).to_be_visible()
    assert study.fit()["coefficients"][1]["ci_high"] < 0


def test_each_class_has_a_key_that_a_scanner_does_not_press(browser, server, served_lab):
    table = synthetic_table()
    dataset = served_lab.upload(table[["x", "z"]])
    with signed_in_page(browser, server, f"/datasets/{dataset['id']}/new-study") as page:
        page.get_by_label(REGRESSION).check()
        page.get_by_label("One of several classes").check()
        page.get_by_label("The classes").fill("moss\nfern\n1st growth\n")
        study = create(page, served_lab, "plant", ["x"])
        pilot = ids_of(study.draw(size=60, seed=1))
        first, second, third, fourth, _ = claim(page, study, 5)
        page.keyboard.type("3")
        expect(first.locator(".reading b")).to_have_text("fern")
        scan(page, "2")
        scan(page, "1st growth")
        expect(second.locator(".reading b")).to_have_text("moss")
        expect(third.locator(".reading b")).to_have_text("1st growth")
        scan(page, "2768")
        expect(fourth).to_contain_text("is not one of the classes")
        assert_accessible(page)
        fourth.get_by_role("button", name="fern").click()
        expect(fourth.locator(".reading b")).to_have_text("fern")

        labels = np.resize(["moss", "fern", "1st growth"], 56)
        waiting = [one for one in pilot if study.get("/row", row_id=one)["status"] == "pending"]
        answer(study.send_file(pd.Series(labels, pd.Index(waiting, name="id"), name="value").to_csv()), 200)
        page.goto(f"/studies/{study.id}")
        expect(page.locator("#coefficients")).to_contain_text("1st growth")
        expect(page.locator("#precision svg")).to_be_visible()
        expect(page.locator("[name=method] [value=design]")).to_have_count(0)


def test_a_count_out_of_a_column_is_asked_for_beside_its_total(browser, server, served_lab):
    dataset = served_lab.upload(synthetic_table(40)[["x"]].assign(sown=[12, 20] * 20))
    with signed_in_page(browser, server, f"/datasets/{dataset['id']}/new-study") as page:
        page.get_by_label(REGRESSION).check()
        page.get_by_label("A yes or no").check()
        page.get_by_text("Your own words").click()
        page.get_by_label("Your word for yes").fill("sprouted")
        page.get_by_text("Several trials in each row").click()
        page.get_by_label("Each row gives").select_option("sown")
        study = create(page, served_lab, "sprouts", ["x"])
        study.draw(size=1)
        [entry] = claim(page, study, 1)
        expect(entry.locator("form")).to_contain_text("of ")
        page.keyboard.type("1\n")
        expect(entry.locator(".reading b")).to_have_text("1")
