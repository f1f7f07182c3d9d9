"""Pages as the server sends them."""

import re
from urllib.parse import quote
from xml.etree import ElementTree

import pytest

from fewlabels.service.datasets.datasets import usable_columns
from tests.lab import ids_of, synthetic_table

MARKUP = "\"'><blink>&{{7*7}}"


def pages_of(study, batch):
    own, dataset = f"/studies/{study.id}", f"/datasets/{study.body['dataset_id']}"
    row = f"row_id={quote(ids_of(batch)[0])}"
    parts = (
        "",
        "?estimator=weighted",
        "/precision",
        "/history",
        f"/history?{row}",
        "/bench",
        f"/bench/entries?{row}",
    )
    return [
        "/",
        f"/batches/{batch['id']}",
        *(dataset + part for part in ("", "/review", "/new-study")),
        *(own + part for part in parts),
        f"{study.path}/report",
    ]


def test_markup_stays_text_everywhere(sqlite_lab):
    table = synthetic_table().rename(index=lambda name: MARKUP + name)
    covariates = table[["x", "solvent"]].replace("MeOH", "z" + MARKUP).rename(columns={"x": MARKUP})
    study = sqlite_lab.study(
        sqlite_lab.upload(covariates, name=MARKUP),
        "logistic",
        table.logistic,
        name=MARKUP + "\x0b",
        response=MARKUP + "y",
        labels={"positive": MARKUP + "1", "negative": MARKUP + "0"},
    )
    batch = study.draw(size=60, seed=0)
    study.measure(ids_of(batch)[1:-1])
    study.record(ids_of(batch)[0], 1, note=MARKUP)
    study.claim(holder=MARKUP)
    panels = [f"/studies/{study.id}/{name}" for name in ("comparison", "ranking", "question")]
    for path in [*pages_of(study, batch), *panels]:
        page = sqlite_lab.http.get(path)
        assert (page.status_code, "<blink" in page.text, "&lt;blink&gt;" in page.text) == (
            200,
            False,
            True,
        ), path
    svg = ElementTree.fromstring(sqlite_lab.http.get(f"{study.path}/coefficients.svg").text)
    assert {MARKUP, f"solvent[z{MARKUP}]"} <= set(svg.itertext())


@pytest.mark.parametrize(
    ("family", "model", "value"),
    [
        ("linear", {}, None),
        ("linear", {}, 5.0),
        ("linear", {"covariates": []}, 1e99),
        ("linear", {"intercept": False, "cost": "z", "cost_budget": 900}, "true"),
        ("logistic", {"target_se": 0.001}, 1),
        ("logistic", {"bias_reduction": "never"}, 0),
        ("poisson", {"target_se": {"x": 5}}, 0),
        ("poisson", {"covariates": ["x", "twice"]}, "true"),
    ],
)
def test_awkward_studies_still_have_every_page(sqlite_lab, family, model, value):
    table = synthetic_table()
    covariates = table[["x", "z", "solvent"]].assign(twice=2 * table.x)
    study = sqlite_lab.study(sqlite_lab.upload(covariates), family, table[family], **model)
    batch = study.draw(size=25, seed=0)
    if value is not None:
        study.truth = study.truth if value == "true" else 0 * study.truth + value
        study.measure(batch)
    for path in pages_of(study, batch):
        page = sqlite_lab.http.get(path)
        assert page.status_code == 200, path
        assert not re.search(r"\b(nan|inf)\b", page.text), path


def test_pages_allow_no_inline_code_and_no_other_host(sqlite_lab):
    study = sqlite_lab.synthetic_study()
    study.measure(batch := study.draw())
    for path in [*pages_of(study, batch), "/upload", "/studies/st_none"]:
        page = sqlite_lab.http.get(path)
        sources = {
            word for rule in page.headers["content-security-policy"].split("; ") for word in rule.split()[1:]
        }
        if path.endswith("/report"):
            # One file must carry its own styles. It may load nothing, and run nothing.
            policy = page.headers["content-security-policy"]
            assert (
                policy.startswith("default-src 'none'; style-src 'unsafe-inline'; ")
                and "script" not in policy
            )
            assert not re.search(r'<script|\son\w+="|(src|href)="(https?:)?//', page.text)
            continue
        assert sources == {"'self'", "'none'"}
        assert not re.search(r'<style|\s(style|on\w+)="|(src|href)="(https?:)?//', page.text), path


def test_docs_leads_to_the_openapi_document(sqlite_lab):
    assert "/v1/datasets" in sqlite_lab.http.get("/docs", follow_redirects=True).json()["paths"]


def test_a_wrong_address_answers_people_and_programs_in_their_own_way(sqlite_lab):
    for accept, media_type in (("text/html", "text/html"), ("*/*", "application/problem+json")):
        answer = sqlite_lab.http.get("/nowhere", headers={"Accept": accept})
        assert (answer.status_code, answer.headers["content-type"].partition(";")[0]) == (404, media_type)


def test_history_is_paged_from_the_newest(sqlite_lab):
    study = sqlite_lab.synthetic_study()
    study.measure(study.draw(size=9))
    [following] = re.findall(
        r'href="([^"]+)">Next', sqlite_lab.http.get(f"/studies/{study.id}/history?limit=4").text
    )
    page = sqlite_lab.http.get(following.replace("&amp;", "&")).text
    assert re.findall(r'id="event-(\d+)"', page) == ["6", "5", "4", "3"]


def test_only_usable_columns_are_offered(sqlite_lab):
    dataset = sqlite_lab.upload(synthetic_table()[["x", "solvent"]].assign(site="north", day="2026-03-04"))
    assert usable_columns(sqlite_lab.context, dataset["id"]) == ["x", "solvent"]


def test_a_column_that_numbers_the_rows_starts_unticked(sqlite_lab):
    table = synthetic_table()[["x", "solvent"]]
    dataset = sqlite_lab.upload(table.assign(run=range(1, len(table) + 1)))
    page = sqlite_lab.http.get(f"/datasets/{dataset['id']}/new-study").text
    assert re.findall(r'data-column="(\w+)" (checked)?', page) == [
        ("x", "checked"),
        ("solvent", "checked"),
        ("run", ""),
    ]


def test_of_many_columns_the_bench_and_the_batch_show_the_models(sqlite_lab):
    table = synthetic_table()[["x", "z", "solvent"]]
    dataset = sqlite_lab.upload(table.assign(**{f"spare{n}": n for n in range(8)}).iloc[:, ::-1])
    model = {"family": "linear", "covariates": [{"log": "z"}, {"interaction": ["x", "solvent"]}]}
    study = sqlite_lab.http.post("/v1/studies", json={"dataset_id": dataset["id"], **model}).json()
    batch = sqlite_lab.http.post(
        f"/v1/studies/{study['id']}/batches", json={"kind": "pilot", "size": 9}
    ).json()
    entry = sqlite_lab.http.get(f"/studies/{study['id']}/bench/entries?row_id={ids_of(batch)[0]}").text
    assert re.findall(r"<dt>(\w+)", entry.partition("8 more")[0]) == ["solvent", "z", "x"]
    headings = re.findall(r"<th>(\w+)", sqlite_lab.http.get(f"/batches/{batch['id']}").text)
    assert headings == ["Row", "Status", "solvent", "z", "x"]


def test_a_value_that_sways_the_fit_is_named_above_it(sqlite_lab):
    study = sqlite_lab.synthetic_study()
    study.measure(study.draw(size=40, seed=1))
    assert "dominant-row" not in sqlite_lab.http.get(f"/studies/{study.id}").text
    [row_id] = ids_of(study.draw(size=1, seed=2))
    study.record(row_id, 1020)
    assert f"Check row {row_id} before" in sqlite_lab.http.get(f"/studies/{study.id}").text


def test_overdispersed_counts_are_offered_a_wider_family_under_robust_errors_too(sqlite_lab):
    for scale, is_offered in ((1, False), (5, True)):
        study = sqlite_lab.synthetic_study("poisson", variance="robust")
        study.truth = scale * study.truth
        study.measure(study.draw(size=100, seed=1))
        page = sqlite_lab.http.get(f"/studies/{study.id}").text
        assert ("model?family=negative_binomial" in page) == is_offered
