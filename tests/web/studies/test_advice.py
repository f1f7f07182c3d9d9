"""Advice can be followed on a page: refusals mark their controls, and warnings have buttons."""

import re

from playwright.sync_api import expect

from fewlabels.schemas.datasets import AppendOptions, DatasetOptions
from fewlabels.schemas.measurements import MeasurementOptions
from tests.lab import problem
from tests.web.browser import button, choose_file, signed_in_page


def test_an_upload_form_shows_the_name_by_which_messages_call_each_option(sqlite_lab):
    study = sqlite_lab.synthetic_study()
    study.post("/responses", name="purity", family="linear")
    for path, options, unshown in (
        ("/upload", DatasetOptions, {"guess_id", "name"}),
        (f"/datasets/{study.body['dataset_id']}", AppendOptions, {"types", "force"}),
        (f"/studies/{study.id}/bench", MeasurementOptions, {"types", "recorded_by"}),
    ):
        page = sqlite_lab.http.get(path).text
        assert {name for name in options.model_fields if f">{name}</code>" not in page} == {
            "dry_run",
            *unshown,
        }


def test_a_refusal_names_its_fields_whatever_the_file_says(sqlite_lab):
    for content, code, fields in (
        ("id;sheet\na;1,234\nb;2,345\n", "ambiguous_file", ["decimal"]),
        ("id,day\na,03/04/2026\nb,05/06/2026\n", "ambiguous_file", ["date_order"]),
        ("id,x\nmissing,1\nmissing,2\n", "invalid_table", ["id_column"]),
    ):
        assert problem(sqlite_lab.http.post("/v1/datasets", content=content), 422, code)["fields"] == fields


def test_a_warning_has_the_buttons_of_its_code(sqlite_lab):
    study = sqlite_lab.synthetic_study("poisson")
    for kind in ("pilot", "optimal"):
        items = study.draw(kind, 60)["items"]
        curved = [round(40 * one["covariates"]["x"] ** 2) for one in items]
        study.send(*({"row_id": one["row_id"], "value": y} for one, y in zip(items, curved, strict=True)))

    def buttons(query):
        page = sqlite_lab.http.get(f"/studies/{study.id}?{query}").text
        notes = re.findall(r'(?s)id="warning-(\w+)"(.*?)</div>', page)
        return {code: re.findall(r">(Show [^<]+)</a>", note) for code, note in notes}

    trusting = buttons("estimator=unweighted&variance=model")
    assert trusting["overdispersion"] == ["Show robust errors"]
    assert trusting["model_check"] == ["Show the weighted fit"]
    assert buttons("estimator=weighted")["model_check"] == []


def test_a_refusal_opens_and_marks_its_controls(browser, server, served_lab):
    study = served_lab.synthetic_study()
    study.record("r1", 5)
    with signed_in_page(browser, server, f"/studies/{study.id}") as page:
        button(page, "Budget and target…").click()
        page.get_by_label("Target standard error").fill("0")
        page.keyboard.press("Enter")
        fault = page.locator("#limits [data-problem] p")
        expect(fault).to_have_text("“Target standard error”: Input should be greater than 0.")

        page.goto("/upload")
        choose_file(page, "doses.csv", "id;sheet\na;1,234\nb;2,345\n")
        expect(page.locator(".asked")).to_contain_text(["Decimal mark"])
        page.locator(".asked select").select_option(",")
        button(page, "Read it again").click()
        expect(page.get_by_text("2 rows and 1 column were read")).to_be_visible()
        expect(page.locator(".asked")).to_have_count(0)

        page.goto(f"/studies/{study.id}/bench")
        choose_file(page, "again.csv", "id,value\nr1,6\n")
        page.locator(".asked select").select_option(label="Correct the old value")
        page.locator(".asked input").fill("Misread")
        button(page, "Read it again").click()
        expect(page.get_by_text("has 1 new result")).to_be_visible()
