"""A technician with a phone and a scanner, from the lead's link to the last vial."""

import re

import numpy as np
import pandas as pd
from playwright.sync_api import expect

from tests.servers import Server
from tests.web.browser import PHONE, assert_accessible, box, button, saved, scan, watched_page
from tests.web.team import REGRESSION, at_the_bench, invite, start, upload


def synthetic_vials():
    random = np.random.default_rng(0)
    return pd.DataFrame(
        {
            # Sums, so that many end in noise such as 0.30000000000000004.
            "dose": random.integers(1, 9, 200) * 0.1 + 0.2,
            "rack": random.choice(["A", "B"], 200),
            "supplier": random.choice(["north", "south"], 200),
        },
        index=pd.Index([f"V{number:04}" for number in range(200)], name="vial"),
    )


def test_from_the_link_to_the_last_vial(browser, tmp_path):
    with Server(tmp_path) as server, watched_page(browser, server.url) as lead:
        upload(lead, "vials.csv", synthetic_vials())
        start(lead, REGRESSION, "mass")
        button(lead, "Create the study").click()
        button(lead, "Set up the bench…").click()
        lead.get_by_label("Instructions").fill("Tare first.")
        lead.get_by_label("Unit of mass").fill("mg")
        lead.get_by_label("Plausible values, from").fill("1")
        lead.get_by_label("Up to").fill("50")
        lead.get_by_label("Every column").uncheck()
        for name in ("dose", "rack"):
            lead.get_by_role("dialog").get_by_role("checkbox", name=name).check()
        assert_accessible(lead)
        button(lead, "Save").click()
        button(lead, "Draw 20 rows").click()
        expect(lead.get_by_role("link", name="Go to the bench")).to_be_visible()
        [link] = invite(lead, "vials", "bench-1")

        with at_the_bench(browser, server, link, "vials", **PHONE) as phone:
            expect(phone.get_by_text("Tare first.")).to_be_visible()
            phone.get_by_label("Rows", exact=True).fill("4")
            button(phone, "Claim next rows").tap()
            expect(phone.locator(".entry")).to_have_count(4)
            first, second, third, fourth = phone.locator(".entry h3").all_inner_texts()
            assert not re.search("00000|99999|north|south", phone.locator("#bench").text_content())
            assert_accessible(phone)

            lead.get_by_role("link", name="Go to the bench").click()
            sheet = pd.read_csv(
                saved(lead, lead.get_by_role("link", name="CSV worksheet of batch 1"), tmp_path)
            )
            assert sheet.vial[sheet["claimed by"] == "bench-1"].tolist() == [first, second, third, fourth]

            # The vials come to hand in no order, and the first scan lands in a value's box.
            for row_id, typed in ((third, "12,5"), (first, "125")):
                scan(phone, row_id)
                expect(box(phone, "mass", row_id)).to_be_focused()
                phone.keyboard.type(f"{typed}\n", delay=80)
                expect(phone.get_by_label("Scan or paste a row id")).to_be_focused()
            line = phone.locator(f".entry[data-row={first}]")
            expect(line).to_contain_text("125 is outside the plausible range: 1 to 50 mg.")
            assert_accessible(phone)
            line.get_by_role("button", name="Correct").tap()
            box(phone, "mass", first).fill("12.6")
            line.locator("[name=reason]").fill("The point was missing")
            phone.keyboard.press("Enter")
            expect(line.locator(".reading b")).to_have_text("12.6 mg")

            phone.get_by_label("Scan or paste a row id").tap()
            scan(phone, "V9999")
            expect(phone.locator("#scan")).to_contain_text("no row 'V9999'")
            line = phone.locator(f".entry[data-row={second}]")
            line.get_by_role("button", name="Failed…").tap()
            phone.keyboard.type("Cracked\n")
            expect(line.locator(".badge.failed")).to_be_visible()
            button(phone, "Release the rest").tap()
            expect(phone.locator(".entry")).to_have_count(3)
            assert_accessible(phone)

        lead.get_by_role("link", name="Overview").click()
        results = pd.read_csv(
            saved(lead, lead.get_by_role("link", name="Measurements as CSV"), tmp_path), index_col=0
        )
        assert results.value.dropna().to_dict() == {first: 12.6, third: 12.5}
        assert results.loc[second, ["status", "note"]].tolist() == ["failed", "Cracked"]
