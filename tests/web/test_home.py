"""The home page of a lab with 200 studies."""

from playwright.sync_api import expect
from sqlalchemy import insert, select

from fewlabels.store.database import Database
from fewlabels.store.schema import pools, responses, studies
from tests.lab import Lab
from tests.servers import Server
from tests.web.browser import assert_accessible, button, watched_page


def copy_study(database_url, count):
    """Far quicker than making each."""
    database = Database(database_url)
    with database.write() as connection:
        study = connection.execute(select(studies)).mappings().one()
        names = {f"st_{number:016x}": f"Screen {number}" for number in range(count)}
        connection.execute(insert(studies), [{**study, "id": id, "name": name} for id, name in names.items()])
        for table in (responses, pools):
            record = connection.execute(select(table)).mappings().one()
            connection.execute(insert(table), [{**record, "study_id": id} for id in names])
    database.close()
    return list(names)


def test_a_study_is_found_and_archived_and_waiting_work_comes_first(browser, tmp_path):
    with Server(tmp_path) as server, server.client() as http, watched_page(browser, server.url) as page:
        Lab(http).synthetic_study(name="Löslichkeit")
        ids = copy_study(server.database_url, 199)
        http.post(f"/v1/studies/{ids[120]}/batches", json={"kind": "pilot", "size": 9}).raise_for_status()
        http.patch(f"/v1/studies/{ids[7]}", json={"budget": 50}).raise_for_status()
        names, waiting = page.locator(".cards h3"), page.get_by_role("region", name="Waiting to be measured")

        page.goto("/")
        expect(waiting.locator("h3")).to_have_text(["Screen 120"])
        assert (names.count(), names.all_inner_texts()[:2]) == (24, ["Screen 120", "Screen 7"])
        page.get_by_role("link", name="Next").click()
        expect(page.get_by_text("25–48 of 200")).to_be_visible()

        page.get_by_label("Find a study").press_sequentially("losl")
        expect(names).to_have_text(["Löslichkeit"])
        expect(page.get_by_label("Find a study")).to_be_focused()
        assert_accessible(page)
        button(page, "Archive: Löslichkeit").click()
        expect(page.get_by_text("Look under Archived")).to_be_visible()
        page.get_by_role("link", name="Archived (1)").click()
        page.get_by_role("link", name="Löslichkeit", exact=True).click()
        expect(page.get_by_role("heading", level=1)).to_contain_text("archived")
        button(page, "Bring back: Löslichkeit").click()
        expect(page.get_by_role("heading", level=1)).to_have_text("Löslichkeit")
        assert Lab(http).get("/v1/studies", archived=True)["total"] == 0
