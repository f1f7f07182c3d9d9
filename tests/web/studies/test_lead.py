"""What a lead does from the pages."""

import pandas as pd
from playwright.sync_api import expect

from tests.lab import ids_of, synthetic_table
from tests.shared_data import shared_file
from tests.web.browser import TABLET, assert_accessible, button, choose_file, sign_in, signed_in_page
from tests.web.team import REGRESSION


def submit_dialog(page, name):
    button(page.locator("dialog[open]"), name).click()
    expect(page.locator("dialog[open]")).to_have_count(0)


def test_a_refused_upload_is_answered_on_the_page(browser, server, served_lab):
    before = served_lab.get("/v1/datasets")["total"]
    with signed_in_page(browser, server, "/upload") as page:
        choose_file(page, "vials.csv", "vial\tmass\tplate\nA\t1,234\t1\nB\t2,345\t2\nC\t3,456\t1\n")
        expect(page.locator("#new-dataset [data-problem]")).to_contain_text("1,234")
        assert_accessible(page)
        page.locator(".asked [name=decimal]").select_option(",")
        button(page, "Read it again").click()
        for column, choice in (("plate", "category"), ("vial", "id")):
            expect(page.locator("#new-dataset")).not_to_have_attribute("aria-busy", "true")
            page.get_by_label(f"Type of {column}").select_option(choice)
        expect(page.get_by_text("3 rows and 2 columns were read")).to_be_visible()
        expect(page.locator("#new-dataset")).not_to_have_attribute("aria-busy", "true")
        [dataset] = served_lab.get("/v1/datasets")["items"][before:]
        assert [column["type"] for column in dataset["columns"]] == ["number", "category"]

        page.goto(f"/datasets/{dataset['id']}")
        choose_file(page, "more.csv", "vial,mass,plate\nD,4.5,3\n")
        button(page, "Append 1 row").click()
        expect(page.locator("#dataset-header")).to_contain_text("4 rows")
        assert_accessible(page)
    rows = served_lab.get(f"/v1/datasets/{dataset['id']}/rows")["items"]
    assert [row["covariates"]["mass"] for row in rows] == [1.234, 2.345, 3.456, 4.5]


def test_plain_questions_make_the_model(browser, server, served_lab):
    dataset = served_lab.upload(synthetic_table()[["x", "z", "solvent", "logistic"]].assign(site="north"))
    with signed_in_page(browser, server, f"/datasets/{dataset['id']}/new-study", **TABLET) as page:
        page.get_by_label(REGRESSION).check()
        page.get_by_label("A yes or no").check()
        page.get_by_label("What is it called?").fill("Logistic")
        page.get_by_text("Your own words").click()
        page.get_by_label("Your word for yes").fill("hit")
        page.get_by_label("Shape of the effect of z").select_option("log")
        page.get_by_text("Columns that act together").click()
        page.get_by_label("The effect of").filter(has_text="None").select_option("x")
        page.get_by_label("depends on").select_option("solvent")
        assert_accessible(page)
        button(page, "Create the study").click()
        page.wait_for_url("**/studies/*")
    [study] = served_lab.get("/v1/studies", dataset_id=dataset["id"])["items"]
    assert study["covariates"] == ["x", {"log": "z"}, "solvent", {"interaction": ["x", "solvent"]}]
    assert (study["family"], study["labels"]) == ("logistic", {"positive": "hit", "negative": "no"})


def test_managing_a_study(browser, server, served_lab):
    table = synthetic_table()[["x", "z", "linear"]]
    table.loc[table.index[40:], "linear"] = None
    study = served_lab.study(served_lab.upload(table), response="linear", estimator="unweighted")
    with signed_in_page(browser, server, f"/studies/{study.id}") as page:
        button(page, "Import results…").click()
        button(page, "Preview").click()
        expect(page.locator("#import")).to_contain_text("The column linear has 40 new results")
        assert study.progress["measured"] == 0
        submit_dialog(page, "Import 40 results")
        expect(page.locator("#toast")).to_contain_text("Results imported: 40")

        button(page, "Budget and target…").click()
        page.get_by_label("Budget, in rows").fill("50")
        page.get_by_text("A target for single terms").click()
        page.locator("[data-key=z]").fill("0.05")
        assert_accessible(page)
        submit_dialog(page, "Save")
        expect(page.locator("#precision")).to_contain_text("target 0.05")
        assert (study.get()["budget"], study.get()["target_se"]) == (50, {"z": 0.05})

        for verb, row_ids, measured in (("Exclude", "r1\nr2", "38"), ("Restore", "r2", "39")):
            button(page, f"{verb} rows…").click()
            page.locator("dialog[open] textarea").fill(row_ids)
            submit_dialog(page, verb)
            expect(page.locator(".big")).to_have_text(measured)

        button(page, "Another size or method…").click()
        # Imported results alone call for a pilot.
        expect(page.locator("#draw [name=kind][value=pilot]")).to_be_checked()
        page.locator("#draw [name=kind][value=optimal]").check()
        page.get_by_label("How many rows").fill("11")
        page.get_by_text("Method and focus").click()
        page.locator("[name=method]").select_option("design")
        page.locator("[name=focus][value=z]").check()
        button(page, "Draw").click()
        expect(page.locator("#draw")).to_contain_text("has 10 left")
        assert_accessible(page)
        page.get_by_label("How many rows").fill("5")
        submit_dialog(page, "Draw")
        [batch] = study.get("/batches")["items"]
        assert (batch["method"], batch["focus"], batch["size"]) == ("design", ["z"], 5)

        page.goto(f"/batches/{batch['id']}")
        button(page, "Cancel the batch…").click()
        submit_dialog(page, "Cancel the batch")
        assert study.progress["pending"] == 0

        page.goto(f"/studies/{study.id}")
        button(page, "Delete the study…").click()
        button(page, "Delete for good").click()
        assert served_lab.http.get(study.path).status_code == 200
        page.get_by_label("I understand").check()
        button(page, "Delete for good").click()
        expect(page).to_have_title("Studies · Fewlabels")
        assert served_lab.http.get(study.path).status_code == 404
        button(page, "Sign out").click()
        expect(page).to_have_title("Sign in · Fewlabels")
        assert_accessible(page)
        sign_in(page)
        expect(page).to_have_title("Studies · Fewlabels")


def test_the_page_stays_live_without_disturbing_its_reader(browser, server, served_lab):
    study = served_lab.synthetic_study()
    row_ids = ids_of(study.draw(size=40))
    study.measure(row_ids[:30])
    with signed_in_page(browser, server, f"/studies/{study.id}") as page:
        page.get_by_role("link", name="Weighted", exact=True).click()
        expect(button(page, "Make this the study's default")).to_be_visible()
        page.get_by_text("Table of coefficients").click()
        study.measure(row_ids[30:35])
        expect(page.locator("figcaption")).to_contain_text("From 35 measured rows")
        expect(page.get_by_text("Table of coefficients")).to_be_focused()

        button(page, "Budget and target…").click()
        page.keyboard.type("12")
        study.measure(row_ids[35:])
        expect(page.locator("#residuals circle")).to_have_count(40)
        page.keyboard.type("0")
        expect(page.get_by_label("Budget, in rows")).to_have_value("120")
        expect(page.locator("#coefficient-table")).to_have_attribute("open", "")
        expect(page.locator(".switch [aria-current]")).to_have_text("Weighted")

        # A hidden tab gives its connection back.
        page.evaluate("void Object.defineProperty(document, 'hidden', {value: true})")
        with page.expect_event("requestfailed", lambda request: request.url.endswith("/events")):
            page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")


def test_82_terms_fit_a_tablet(browser, server, served_lab):
    table = pd.read_csv(shared_file("superconductivity_part.csv.gz"), nrows=800).rename(index=str)
    dataset = served_lab.upload(table.rename_axis("id"))
    study = served_lab.study(dataset, truth=table.critical_temp, response="critical_temp")
    study.measure(study.draw(size=250, seed=0))
    with signed_in_page(browser, server, f"/studies/{study.id}", **TABLET) as page:
        expect(page.locator("#coefficient-plot circle")).to_have_count(81)
        expect(page.locator("#precision svg")).to_be_visible()
        assert_accessible(page)
