"""A chart review with two reviewers, from upload to report, in browsers alone."""

import numpy as np
import pandas as pd
from playwright.sync_api import expect
from statsmodels.stats.inter_rater import cohens_kappa

from fewlabels.figures import figure
from tests.servers import Server
from tests.web.browser import assert_accessible, button, saved, watched_page
from tests.web.team import at_the_bench, invite, start, upload


def synthetic_charts():
    random = np.random.default_rng(0)
    table = pd.DataFrame(
        {
            "age": random.integers(30, 90, 600),
            "ward": random.choice(["east", "west"], 600),
            "coded": random.choice(["listed", "unlisted"], 600),
        },
        index=pd.Index([f"MRN-{number:04}" for number in range(600)], name="chart"),
    )
    return table, pd.Series(random.random(600) < np.where(table.coded == "listed", 0.7, 0.25), table.index)


def review(page, truth, size, slips=0):
    page.get_by_label("Rows", exact=True).fill(str(size))
    button(page, "Claim next rows").click()
    expect(page.locator(".entry [name=value]").first).to_be_focused()
    row_ids = page.locator(".entry h3").all_inner_texts()
    said = truth[row_ids] ^ (np.arange(len(row_ids)) < slips)
    assert page.locator(".reading").count() == 0
    assert_accessible(page)
    page.keyboard.type("".join("yes\n" if one else "no\n" for one in said))
    expect(page.locator(".reading")).to_have_count(len(said))
    return said


def test_from_upload_to_a_report_with_kappa(browser, tmp_path):
    table, truth = synthetic_charts()
    with Server(tmp_path) as server, watched_page(browser, server.url) as lead:
        upload(lead, "charts.csv", table)
        start(lead, "How much, or how many", "sepsis")
        lead.get_by_role("radio", name="Yes or no").check()
        button(lead, "Create the study").click()

        button(lead, "Set up the bench…").click()
        lead.get_by_label("Instructions").fill("Read the discharge note.\nCount sepsis only within 48 hours.")
        lead.get_by_label("Every column").uncheck()
        lead.get_by_role("dialog").get_by_role("checkbox", name="ward").check()
        assert_accessible(lead)
        button(lead, "Save").click()
        button(lead, "Second readings…").click()
        lead.get_by_label("Rows to read twice").select_option("50%")
        assert_accessible(lead)
        button(lead, "Save").click()
        expect(lead.get_by_role("link", name="Agreement")).to_be_visible()
        button(lead, "Another size or method…").click()
        lead.get_by_label("How many rows").fill("40")
        button(lead, "Draw").click()
        expect(lead.get_by_role("link", name="Go to the bench")).to_be_visible()
        links = invite(lead, "charts", "reviewer-1", "reviewer-2")

        with at_the_bench(browser, server, links[0], "charts") as page:
            expect(page.get_by_text("Count sepsis only within 48 hours.")).to_be_visible()
            firsts = review(page, truth, 40)
            expect(page.locator("#queue")).to_contain_text("The study's lead draws the next batch")
        with at_the_bench(browser, server, links[1], "charts") as page:
            expect(page.locator(".tabs a")).to_have_text(["Bench"])
            expect(page.locator("#queue")).to_contain_text("for a second reading")
            seconds = review(page, truth, 40, slips=2)
            assert "listed" not in page.content() and "west" in page.content()
            page.goto(page.url.replace("/bench", "/history"))
            expect(page.get_by_text("see neither the other readings nor the fit")).to_be_visible()

        expect(lead.locator("#in-dispute")).to_contain_text("disagree on 2 rows")
        assert_accessible(lead)
        lead.get_by_role("link", name="Settle the disputes").click()
        kappa = figure(cohens_kappa(pd.crosstab(firsts[seconds.index], seconds).to_numpy()).kappa, 2)
        expect(lead.locator("#agreement .big")).to_have_text(kappa)
        assert_accessible(lead)
        for row_id in seconds.index[:2]:
            lead.get_by_label(f"What stands for {row_id}").select_option("yes" if truth[row_id] else "no")
            lead.get_by_label(f"Why, for {row_id}").fill("Read together")
            button(lead, f"Settle {row_id}").click()
            expect(button(lead, f"Settle {row_id}")).to_have_count(0)
        expect(lead.get_by_text("No row is in dispute")).to_be_visible()

        lead.get_by_role("link", name="Overview").click()
        expect(lead.locator(".question").get_by_role("row", name="Whole pool")).to_contain_text("%")
        report = saved(lead, lead.get_by_role("link", name="Download the report", exact=True), tmp_path)
        lead.get_by_role("link", name="History", exact=True).click()
        assert_accessible(lead)

    with watched_page(browser, report.as_uri()) as page:
        page.goto(report.as_uri())
        for words in (f"{len(seconds)} rows were read independently", f"kappa {kappa}", "settled 2 disputes"):
            expect(page.locator(".methods")).to_contain_text(words)
        assert_accessible(page)
