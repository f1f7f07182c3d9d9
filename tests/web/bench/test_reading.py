"""A reviewer labels synthetic texts and images, one at a time."""

import io

import numpy as np
import pandas as pd
import pytest
from matplotlib.image import imsave
from playwright.sync_api import expect

from tests.lab import Lab
from tests.servers import Server, wait_until
from tests.web.browser import ADMIN_TOKEN, DESKTOP, PHONE, assert_accessible, button, signed_in_page

ROWS = 50
CLASSES = ["praise", "complaint", "question"]
IDS = pd.Index([f"r{at}" for at in range(ROWS)], name="id")
PARAGRAPH = "The parcel came on a Tuesday, and the kettle in it was <b>not</b> the colour in the picture. "


def picture(seed):
    file = io.BytesIO()
    imsave(file, np.random.default_rng(seed).random((6, 8)).repeat(120, 0).repeat(120, 1), format="png")
    return file.getvalue()


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    images = tmp_path_factory.mktemp("images")
    for at in range(ROWS):
        (images / f"{at}.png").write_bytes(picture(at % 5))
    with Server(tmp_path_factory.mktemp("server"), admin_token=ADMIN_TOKEN, image_dir=images) as server:
        yield server


@pytest.fixture
def lab(server):
    with server.client(ADMIN_TOKEN) as http:
        yield Lab(http)


def drawn_study(lab, columns, **fields):
    table = pd.DataFrame(columns, IDS[: len(next(iter(columns.values())))])
    study = lab.study(lab.upload(table), None, **fields)
    study.draw(size=len(table), seed=1)
    return study


def label_all(page, study, is_phone, check):
    """Each row gets the answer that its number picks. Gives the places of those answers."""
    button(page, "Claim next rows").click()
    shown, given = page.locator(".entry:visible"), {}
    for done in range(ROWS):
        expect(page.locator("#stepper p")).to_contain_text(f"{done + 1} of {ROWS},")
        row_id, answers = shown.get_attribute("data-row"), shown.locator("[data-answer]")
        check(shown, number := int(row_id[1:]))
        given[row_id] = number % answers.count()
        expect(answers.nth(given[row_id])).to_be_in_viewport(ratio=1)
        if done == 1:
            assert_accessible(page)
        if is_phone:
            answers.nth(given[row_id]).tap()
        else:
            page.keyboard.press(str(1 + given[row_id]))
    expect(button(page, "Claim more")).to_be_focused()
    wait_until(lambda: study.progress["measured"] == ROWS)
    return given


def values(study):
    return {one["row_id"]: one["value"] for one in study.get("/measurements")["items"]}


@pytest.mark.parametrize("device", [DESKTOP, PHONE], ids=["desktop", "phone"])
def test_fifty_texts_take_one_key_or_tap_each(browser, server, lab, device):
    texts = [f"Letter {at}\n\n" + "\n\n".join([3 * PARAGRAPH + "Why?"] * (1 + at % 9)) for at in range(ROWS)]
    study = drawn_study(
        lab,
        {"letter": texts, "guess": (CLASSES * ROWS)[:ROWS], "stars": [1 + at % 5 for at in range(ROWS)]},
        measures="class",
        classes=CLASSES,
        display={"letter": "text"},
        questions=[{"kind": "accuracy", "prediction": "guess"}],
    )

    def check(shown, number):
        assert shown.locator(".passage").inner_text() == texts[number]
        assert 0 <= shown.locator(".passage").bounding_box()["y"] < 200
        assert shown.locator("dt").all_inner_texts() == ["stars"]

    with signed_in_page(browser, server, f"/studies/{study.id}/bench", **device) as page:
        given = label_all(page, study, device is PHONE, check)
    assert values(study) == {row_id: CLASSES[at] for row_id, at in given.items()}


@pytest.mark.parametrize("device", [DESKTOP, PHONE], ids=["desktop", "phone"])
def test_fifty_images_take_one_key_or_tap_each(browser, server, lab, device):
    photos = {"photo": [f"{at}.png" for at in range(ROWS)]}
    study = drawn_study(lab, photos, measures="yes_no", display={"photo": "image"})

    def check(shown, _number):
        expect(shown.locator("img")).to_be_in_viewport(ratio=1)
        for image in (shown.locator("img"), *shown.locator("xpath=following-sibling::li[1]//img").all()):
            expect(image).to_have_js_property("naturalWidth", 960)

    with signed_in_page(browser, server, f"/studies/{study.id}/bench", **device) as page:
        given = label_all(page, study, device is PHONE, check)
    assert values(study) == {row_id: 1 - at for row_id, at in given.items()}


def test_addresses_slips_and_going_back(browser, server, lab):
    columns = {
        "photo": [f"{server.url}/elsewhere.png", "none.png"],
        "source": [f"{server.url}/healthz", "javascript:alert(1)"],
    }
    study = drawn_study(lab, columns, measures="yes_no", display={"photo": "image", "source": "link"})
    asked = []

    def serve(route):
        asked.append(route.request.all_headers())
        route.fulfill(body=picture(0), content_type="image/png")

    # The page is opened under another name, so to the browser the image is another site's.
    with signed_in_page(browser, server, f"/studies/{study.id}/bench", also=server.url) as page:
        page.route("**/elsewhere.png", serve)
        shown = page.locator(".entry:visible")
        for row_id in ("r1", "r0"):
            page.get_by_label("Scan or paste a row id").fill(row_id)
            page.keyboard.press("Enter")
            expect(shown).to_have_attribute("data-row", row_id)
        expect(shown.locator("img")).to_have_js_property("naturalWidth", 960)
        assert asked and not any("referer" in headers for headers in asked)
        expect(shown.get_by_role("link")).to_have_attribute("rel", "noopener noreferrer")

        button(page, "Next").click()
        expect(shown.get_by_text("The image could not be loaded: none.png")).to_be_visible()
        expect(shown.get_by_role("link")).to_have_count(0)
        shown.get_by_text("javascript:alert(1)").click()
        page.keyboard.press("2")
        expect(shown.locator(".reading b")).to_have_text("no")
        button(page, "Correct").click()
        shown.get_by_role("button", name="yes").click()
        expect(shown.locator(".reading b")).to_have_text("yes")
        button(page, "Previous").click()
        expect(page.locator("#stepper p")).to_have_text("1 of 2, 1 left")
    assert values(study) == {"r1": 1}


def test_a_lead_chooses_what_is_displayed(browser, server, lab):
    columns = {"letter": ["Dear sir", "Hello"], "photo": ["0.png", "1.png"]}
    study = drawn_study(lab, columns, measures="yes_no", display={"letter": "text"})
    with signed_in_page(browser, server, f"/studies/{study.id}") as page:
        button(page, "Set up the bench…").click()
        page.get_by_label("Show photo as").select_option("image")
        page.get_by_label("Show letter as").select_option("")
        page.locator("#bench-settings").get_by_role("button", name="Save").click()
        expect(page.locator("#toast")).to_have_text("Saved.")
    assert study.get()["display"] == {"photo": "image"}
