"""What a page shows is what happens, though a colleague has been at work since it was opened."""

from playwright.sync_api import expect

from tests.lab import answer
from tests.web.browser import button, signed_in_page
from tests.web.reports.test_report import words


def change(study, **fields):
    return answer(study.lab.http.patch(study.path, json=fields), 200)


def with_two_responses(lab, **fields):
    study = lab.synthetic_study(estimator="unweighted", variance="model", **fields)
    study.measure(study.draw(size=30, seed=0))
    answer(study.post("/responses", name="colonies", family="poisson", covariates=["x"]), 201)
    return study


def test_a_form_keeps_what_was_typed_and_undoes_nobody(browser, server, served_lab):
    study = served_lab.synthetic_study(target_se={"x": 0.1}, budget=100)
    with signed_in_page(browser, server, f"/studies/{study.id}") as page:
        button(page, "Budget and target…").click()
        change(study, budget=200)
        page.get_by_label("Target standard error").fill("0.3")
        button(page, "Save").click()
        expect(page.locator("#toast")).to_have_text("Saved.")
        assert (study.get()["target_se"], study.get()["budget"]) == (0.3, 200)

        page.goto(f"/studies/{study.id}/model")
        page.get_by_role("checkbox", name="solvent").uncheck()
        page.get_by_label("Detection limit").press("Enter")
        assert page.locator("#model").get_attribute("aria-busy") is None
        assert study.get()["covariates"] == ["x", "z", "solvent"]

        change(study, transform="log")
        button(page, "Keep this model").click()
        expect(page.locator("#model [data-problem]")).to_contain_text("Someone changed the model")
        page.reload()
        page.get_by_role("checkbox", name="solvent").uncheck()
        # Results do not outdate the page.
        study.record("r1", 9.5)
        button(page, "Keep this model").click()
        page.wait_for_url(f"**/studies/{study.id}")
    assert (study.get()["covariates"], study.get()["transform"]) == (["x", "z"], "log")


def test_a_double_click_archives_one_study(browser, server, served_lab):
    for number in range(7):
        served_lab.synthetic_study(rows=20, name=f"Twin {number}")
    with signed_in_page(browser, server, "/?search=Twin") as page:
        button(page, "Archive: Twin 6").click()
        expect(page.locator(".cards h3")).to_have_count(6)
        page.mouse.down(click_count=2)
        page.mouse.up(click_count=2)
        expect(page.locator("form[aria-busy]")).to_have_count(0)
    assert served_lab.get("/v1/studies", search="Twin", archived=True)["total"] == 1


def test_every_report_link_has_each_response_and_the_estimator_shown(browser, server, served_lab):
    study = with_two_responses(served_lab, budget=30)
    with signed_in_page(browser, server, f"/studies/{study.id}?estimator=weighted&response=value") as page:
        links = [link.get_attribute("href") for link in page.get_by_role("link", name="the report").all()]
    reports = [words(served_lab.http.get(link).text) for link in links]
    asked = words(served_lab.http.get(f"{study.path}/report?estimator=weighted").text)
    chapters = [text.split("How does")[1:] for text in (asked, *reports)]
    assert [len(found) for found in chapters] == [2] * 4
    assert [found[0] for found in chapters[1:4]] == [chapters[0][0]] * 3
