"""HTTP, the client, the command and the page have one set of defaults."""

import json

import pytest
from playwright.sync_api import expect
from typer.testing import CliRunner

from fewlabels.cli.main import build_app
from fewlabels.client import Client
from tests.lab import LabStudy, answer, ids_of, synthetic_table
from tests.web.browser import ADMIN_TOKEN, button, signed_in_page
from tests.web.team import REGRESSION, start

TABLE = synthetic_table()


@pytest.mark.parametrize(
    "trust", [{}, {"estimator": "unweighted", "variance": "model"}], ids=["default", "paper"]
)
def test_every_way_in_makes_the_same_study(browser, server, served_lab, trust):
    def command(*arguments):
        ran = CliRunner().invoke(
            build_app(arguments[0]), [*arguments, "--url", server.url, "--token", ADMIN_TOKEN, "--json"]
        )
        assert ran.exit_code == 0, ran.output
        return json.loads(ran.stdout)

    dataset = served_lab.upload(TABLE[["x", "z", "solvent"]])["id"]
    fields = {"family": "linear", "response": "yield", **trust}
    with (
        Client(server.url, token=ADMIN_TOKEN) as client,
        signed_in_page(browser, server, f"/datasets/{dataset}/new-study") as page,
    ):
        answer(served_lab.http.post("/v1/studies", json={"dataset_id": dataset, **fields}), 201)
        client.create_study(dataset, **fields)
        command("create-study", dataset, *(f"--{name}={value}" for name, value in fields.items()))
        start(page, REGRESSION, "yield")
        if trust:
            page.get_by_label("I trust this model").check()
        button(page, "Create the study").click()
        page.wait_for_url("**/studies/*")

        made = served_lab.get("/v1/studies", dataset_id=dataset)["items"]
        alike = [one | {"id": None, "created_at": None} for one in made]
        assert alike == [alike[0] | (trust or {"estimator": "assisted", "variance": "robust"})] * 4

        def draw_on_the_page():
            page.reload()
            page.locator("#draw-now").click()
            expect(page.get_by_role("link", name="Go to the bench")).to_be_visible()

        studies = [LabStudy(served_lab, one, TABLE["linear"]) for one in made]
        for expected in (("pilot", "sample"), ("optimal", "sample" if trust else "assisted")):
            studies[0].post("/batches", size=20)
            client.draw(studies[1].id, size=20)
            command("draw", studies[2].id)
            draw_on_the_page()
            for study in studies:
                batch = served_lab.get(f"/v1/batches/{study.get('/batches')['items'][-1]['id']}")
                assert (batch["kind"], batch["method"]) == expected
                study.measure(ids_of(batch))
        mean = studies[2].get("/mean")
        assert (mean["estimator"], mean["scope"]) == ("weighted" if trust else "assisted", "pool")
        assert command("mean", studies[2].id) == client.mean(studies[2].id).model_dump(mode="json") == mean
        page.reload()
        expect(page.locator("#scope")).to_contain_text("population or process behind the pool's 300 rows")


def test_the_page_asks_a_question_as_the_api_does(browser, server, served_lab):
    dataset = served_lab.upload(TABLE[["x", "z"]].assign(hit_score=TABLE.x, hit_again=TABLE.logistic))["id"]
    question = {"kind": "recall", "prediction": "hit_score", "threshold": 0.5, "target_margin": 0.03}
    fields = {"dataset_id": dataset, "measures": "yes_no", "response": "hit", "questions": [question]}
    answer(served_lab.http.post("/v1/studies", json=fields), 201)
    with signed_in_page(browser, server, f"/datasets/{dataset}/new-study") as page:
        start(page, "How good is a model", "hit")
        page.get_by_label("What to work out").select_option("Recall, or sensitivity")
        page.get_by_label("Column of predictions").select_option("hit_score")
        page.get_by_label("A score means yes from").fill("0.5")
        page.get_by_label("Precise enough at").fill("3")
        expect(page.locator("#results summary b")).to_have_text("hit_again")
        button(page, "Create the study").click()
        page.wait_for_url("**/studies/*")
    first, second = served_lab.get("/v1/studies", dataset_id=dataset)["items"]
    assert first | {"id": second["id"], "created_at": second["created_at"]} == second
