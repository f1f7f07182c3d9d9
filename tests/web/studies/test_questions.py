"""From "What do you want to know?" to the answer, by the pages alone."""

import re

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect
from sklearn.metrics import f1_score
from statsmodels.duration.hazard_regression import PHReg

from fewlabels.web.study import routes
from tests.lab import LabStudy, answer, ids_of, synthetic_table
from tests.shared_data import shared_file
from tests.web.browser import PHONE, assert_accessible, button, signed_in_page
from tests.web.team import REGRESSION, start


def real_pool(lab, name):
    path = shared_file(name)
    return lab.upload(path.read_bytes(), name=name.partition(".")[0]), pd.read_csv(
        path, dtype={"id": str}
    ).set_index("id")


def create(page, lab, truth):
    assert_accessible(page)
    button(page, "Create the study").click()
    page.wait_for_url("**/studies/st_*")
    return LabStudy(lab, lab.get("/v1/studies/" + page.url.rpartition("/")[2]), truth)


def measure_a_batch(page, study, size=None):
    """The page draws it, and follows the results without being loaded again."""
    if size:
        page.locator("#draw-otherwise").click()
        page.get_by_label("How many rows").fill(str(size))
    (button(page, "Draw") if page.locator("#draw").is_visible() else page.locator("#draw-now")).click()
    expect(page.get_by_role("link", name="Go to the bench")).to_be_visible()
    batch = study.lab.get(f"/v1/batches/{study.get('/batches')['items'][-1]['id']}")
    study.measure(ids_of(batch))
    expect(page.locator("#standing .big")).to_have_text(f"{study.progress['measured']:,}")
    return batch


def card(page, title):
    return page.locator(".question").filter(has=page.get_by_role("heading", name=title, exact=True))


def assert_near(line, truth):
    """Within the interval's whole width of the estimate, which is about four standard errors."""
    text = " ".join(line.locator(".size, .limits").all_inner_texts()).replace("−", "-").replace(",", "")
    estimate, low, high = map(float, re.findall(r"-?\d+\.?\d*", text))
    assert low < estimate < high and abs(estimate - truth) < high - low


def offered(select):
    return select.locator("option:enabled").all_text_contents()


def test_a_judges_f1_and_its_gap_to_a_second(browser, server, served_lab):
    dataset, table = real_pool(served_lab, "relevance_judges.csv.gz")
    with signed_in_page(browser, server, f"/datasets/{dataset['id']}/new-study") as page:
        expect(page.locator("#new-study :is(input, select):visible")).to_have_count(4)
        start(page, "How good is a model", "relevant")
        expect(page.get_by_label("A yes or no")).to_be_checked()
        expect(page.get_by_label("A score means yes from")).to_be_hidden()
        assert not {"relevant", "query", "passage"} & {*offered(page.get_by_label("Column of predictions"))}
        page.get_by_label("What to work out").select_option("F1")
        page.get_by_label("Column of predictions").select_option("gpt4o_rmit")
        page.get_by_label("Compare it with").select_option("llama8b_rmit")
        page.get_by_label("A score means yes from").fill("2")
        page.get_by_label("Precise enough at").fill("4")
        page.get_by_text("Which other columns are results?").click()
        page.locator("#results").get_by_label("human").check()
        study = create(page, served_lab, table.relevant)
        assert (study.body["questions"][0]["target_margin"], study.body["result_columns"]) == (
            0.04,
            ["human"],
        )
        expect(page.locator(".next-step")).to_contain_text("rows in all should reach the target")

        batch = measure_a_batch(page, study)
        assert "human" not in batch["items"][0]["covariates"]
        measure_a_batch(page, study, 200)
        first, second = (
            100 * f1_score(table.relevant, table[name] >= 2) for name in ("gpt4o_rmit", "llama8b_rmit")
        )
        lines = card(page, "F1 of gpt4o_rmit against llama8b_rmit").locator(".effect")
        for line, truth in zip(lines.all(), (first - second, first, second), strict=True):
            assert_near(line, truth)
        expect(page.locator(".headline .big")).to_contain_text("points")
        expect(page.locator(".worth")).to_contain_text("From 300 measured rows, worth about")
        assert not re.search(r"(?i)\b(fit|firth|terms?|pilot|model)\b", page.locator("main").inner_text())
        assert_accessible(page)


def test_the_hazard_ratio_of_a_scan(browser, server, served_lab):
    dataset, table = real_pool(served_lab, "body_scans.csv.gz")
    with signed_in_page(browser, server, f"/datasets/{dataset['id']}/new-study", **PHONE) as page:
        start(page, "What does a costly exposure do", "dxa_limb_lean")
        page.locator("[name=outcome]").select_option("died")
        page.get_by_label("What matters about it").select_option("cox")
        page.get_by_label("Time to the event").select_option("months")
        page.get_by_label("Precise enough at").fill("2")
        page.get_by_text("Adjust for other columns").click()
        for name in ("age", "male"):
            page.locator(f"[name=adjust][value={name}]").check()
        page.get_by_text("Which other columns are results?").click()
        for name in ("dxa_fat_pct", "dxa_bmd"):
            page.locator("#results").get_by_label(name).check()
        study = create(page, served_lab, table.dxa_limb_lean)
        assert study.body["questions"][0]["target_margin"] == pytest.approx(np.log(1.02))
        measure_a_batch(page, study, 400)
        headline = page.locator(".headline")
        expect(headline).to_contain_text("Hazard ratio for died, for each unit more of dxa_limb_lean")
        expect(headline).to_contain_text(re.compile(r"95% interval .* p\s[=<]"))
        whole = PHReg(table.months, table[["dxa_limb_lean", "age", "male"]], table.died, ties="efron").fit()
        assert_near(page.locator(".effect").first, np.exp(whole.params[0]))
        assert_accessible(page)


def test_the_total_and_then_the_median(browser, server, served_lab):
    dataset, table = real_pool(served_lab, "clinic_spending.csv")
    with signed_in_page(browser, server, f"/datasets/{dataset['id']}/new-study") as page:
        start(page, "How much", "expenditure")
        page.get_by_label("What to work out").select_option("The total")
        study = create(page, served_lab, table.expenditure)
        measure_a_batch(page, study)
        button(page, "Ask another question…").click()
        page.get_by_label("What to work out").select_option("The median")
        assert_accessible(page)
        button(page, "Ask").click()
        expect(page.locator(".question")).to_have_count(2)

        page.locator("#draw-otherwise").click()
        page.locator("#draw").get_by_label("Median of expenditure").check()
        page.keyboard.press("Enter")
        expect(page.locator("#batches")).to_contain_text("aimed at quantile")
        study.measure(served_lab.get(f"/v1/batches/{study.get('/batches')['items'][-1]['id']}"))
        expect(page.locator(".worth").first).to_contain_text("From 200 measured rows")
        [total] = study.answer("total")["items"]
        expect(card(page, "Total of expenditure").locator("td.size")).to_contain_text(
            f"{total['estimate']:,.0f}"
        )
        assert_near(card(page, "Total of expenditure").locator(".effect"), table.expenditure.sum())
        assert_near(card(page, "Median of expenditure").locator(".effect"), table.expenditure.median())
        measure_a_batch(page, study)
        expect(page.locator(".worth").first).to_contain_text(
            f"From {study.progress['measured']} measured rows"
        )
        assert_near(card(page, "Total of expenditure").locator(".effect"), table.expenditure.sum())


def test_a_question_is_changed_and_deleted_and_a_0_1_column_makes_groups(browser, server, served_lab):
    table = synthetic_table()
    dataset = served_lab.upload(
        table[["x", "solvent"]].assign(dried=(table.z > table.z.median()).astype(int))
    )
    question = {"name": "high ones?", "kind": "share", "above": 1, "target_margin": 0.035}
    fields = {"dataset_id": dataset["id"], "measures": "number", "questions": [question]}
    study = LabStudy(served_lab, answer(served_lab.http.post("/v1/studies", json=fields), 201), table.linear)
    with signed_in_page(browser, server, f"/studies/{study.id}") as page:
        page.locator("#draw-otherwise").click()
        page.get_by_label("At random").check()
        page.get_by_text("More options").click()
        page.get_by_label("Share the rows among").select_option("dried")
        for level, size in (("0", "50"), ("1", "30")):
            page.locator(f"[data-stratum='{level}']").fill(size)
        assert measure_a_batch(page, study)["size"] == 80

        button(page, re.compile("^Change:")).click()
        expect(page.get_by_label("Precise enough at")).to_have_value("3.5")
        page.get_by_label("What to work out").select_option("The share below a limit")
        page.locator("[name=below]").fill("0")
        page.get_by_text("An answer for each group").click()
        for name in ("solvent", "dried"):
            page.locator(f"[name=by][value={name}]").check()
        button(page.locator("#question"), "Save").click()
        lines = card(page, "Share with value below 0, by solvent and dried").locator(".effect")
        expect(lines).to_have_count(2 * table.solvent.nunique())
        expect(lines.first).to_contain_text("dried: 0")
        [kept] = study.get("/questions")["items"]
        assert (kept["above"], kept["below"], kept["target_margin"]) == (None, 0, 0.035)

        button(page, re.compile("^Change:")).click()
        button(page, "Delete the question").click()
        expect(page.locator("#no-question")).to_be_visible()
        button(page, "Ask a question…").click()
        page.get_by_label("What to work out").select_option("A regression on other columns")
        button(page, "Ask").click()
        expect(page.locator("#coefficients")).to_contain_text("From 80 measured rows")
        expect(page.locator(".tabs").get_by_role("link", name="Model")).to_be_visible()


def test_classes_come_from_the_predictions_and_the_confusion_table_is_a_table(browser, server, served_lab):
    random = np.random.default_rng(0)
    said = random.choice(["fern", "grass", "moss"], 60)
    table = pd.DataFrame(
        {"said": said, "size": random.normal(size=60)}, pd.Index([f"p{n}" for n in range(60)], name="id")
    )
    truth = table.said.replace("grass", "moss")
    with signed_in_page(browser, server, f"/datasets/{served_lab.upload(table)['id']}/new-study") as page:
        start(page, "How good is a model", "plant")
        page.get_by_label("One of several classes").check()
        assert offered(page.get_by_label("Column of predictions"))[1:] == ["said"]
        assert "AUC" not in offered(page.get_by_label("What to work out"))
        page.get_by_label("What to work out").select_option("The confusion table")
        page.get_by_label("Column of predictions").select_option("said")
        expect(page.get_by_label("The classes")).to_have_value("fern\ngrass\nmoss")
        study = create(page, served_lab, truth)
        measure_a_batch(page, study)
        cells = page.locator(".confusion").get_by_role("row").last.locator("td")
        expect(cells.nth(1)).to_contain_text(f"{np.mean(said == 'grass'):.1%}")
        assert_accessible(page)


def test_results_and_wide_categories_start_outside_a_regression(browser, server, served_lab):
    table = synthetic_table()
    more = {"Yield_UV": table.linear, "lot": [f"lot{n % 60}" for n in range(300)]}
    dataset = served_lab.upload(table[["x", "solvent"]].assign(**more))
    with signed_in_page(browser, server, f"/datasets/{dataset['id']}/new-study") as page:
        start(page, REGRESSION, "yield")
        expect(page.locator("#results summary")).to_contain_text("Yield_UV")
        terms = 1 + table.solvent.nunique()
        page.locator("[data-column=lot]").check()
        expect(page.locator("#term-count")).to_have_text(f"This model has {terms + 59} terms.")
        page.locator("[data-column=lot]").uncheck()
        study = create(page, served_lab, None)
        assert (len(study.body["terms"]), study.body["result_columns"]) == (terms, ["Yield_UV"])
        expect(page.locator("#notices")).to_contain_text("Yield_UV")
        button(page, "Result columns…").click()
        page.locator("#result-columns").get_by_label("Yield_UV").uncheck()
        button(page, "Save").click()
        expect(page.locator("#notices")).to_have_count(0)
    assert study.get("")["result_columns"] == []


def test_a_page_without_a_regression_fits_none_and_keeps_markup_as_text(sqlite_lab, monkeypatch):
    table, classes = synthetic_table(), [f"<blink>{n}" for n in range(10)]
    said = pd.Series(np.resize(classes, 300), table.index)
    dataset = sqlite_lab.upload(table[["x"]].assign(**{"<blink>": said}))
    asked = [
        {"name": f"<blink>{kind}", "kind": kind, "prediction": "<blink>"} for kind in ("f1", "confusion")
    ]
    fields = {"dataset_id": dataset["id"], "measures": "class", "classes": classes, "questions": asked}
    study = LabStudy(sqlite_lab, answer(sqlite_lab.http.post("/v1/studies", json=fields), 201), said)
    study.measure(answer(sqlite_lab.http.post(f"{study.path}/batches", json={"size": 100}), 201))
    monkeypatch.setattr(routes, "fit_view_of", None)
    own = f"/studies/{study.id}"
    for path in ("/", own, f"{own}/question?name=<blink>f1", f"/datasets/{dataset['id']}/new-study"):
        page = sqlite_lab.http.get(path)
        assert (page.status_code, "<blink" in page.text, "&lt;blink&gt;" in page.text) == (
            200,
            False,
            True,
        ), path
