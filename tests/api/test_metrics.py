import os
import shutil
import subprocess
from unittest.mock import Mock

import pytest
from prometheus_client.parser import text_string_to_metric_families

from fewlabels.api.routes.metrics import GAUGES
from fewlabels.questions.summary import Summary
from fewlabels.service.access.tokens import create_token
from fewlabels.service.fits import fits
from tests.doc_examples import ROOT, examples
from tests.lab import open_lab, problem, synthetic_table
from tests.servers import wait_until
from tests.service.questions.judged import F1, draw, judged_study

PAGE = "docs/api.md"
AWKWARD = '<b>Öl</b> "a\\b"} 1\nfewlabels_study_rows{status="x"} 9'


def samples(text, name):
    families = text_string_to_metric_families(text)
    return [sample for family in families for sample in family.samples if sample.name == f"fewlabels_{name}"]


def scrape(lab, **options):
    """With the figures of today."""
    lab.http.get("/metrics", **options)
    wait_until(lambda: not lab.context.refreshes.is_busy)
    return lab.http.get("/metrics", **options).text


def awkward_study(lab):
    table = synthetic_table().replace({"water": AWKWARD}).assign(twin=lambda table: 2 * table.z)
    dataset = lab.upload(table[["x", "z", "twin", "solvent"]])
    study = lab.study(dataset, truth=table.linear, name=AWKWARD, budget=90)
    study.measure(study.draw(size=40))
    return study


def test_gauges_hold_the_figures_and_names_stay_text(lab):
    study = awkward_study(lab)
    text, fit = scrape(lab), study.fit()
    assert samples(text, "study_info")[0].labels["name"] == AWKWARD
    rows = {sample.labels["status"]: sample.value for sample in samples(text, "study_rows")}
    assert len(rows) == 6 and rows.items() <= study.progress.items()
    assert {sample.labels["term"]: sample.value for sample in samples(text, "coefficient_estimate")} == {
        one["term"]: one["estimate"] for one in fit["coefficients"] if one["estimate"] is not None
    }
    codes = {sample.labels["code"] for sample in samples(text, "fit_warning")}
    assert codes and codes == {warning["code"] for warning in fit["warnings"]}


@pytest.fixture
def promtool():
    if not shutil.which("promtool"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("promtool is not installed")
    return lambda *words, **options: subprocess.run(
        ["promtool", "check", *words], capture_output=True, **options
    )


def test_promtool_accepts_the_documented_configuration(promtool, tmp_path):
    (tmp_path / "fewlabels.token").write_text("fl_secret")
    (tmp_path / "prometheus.yml").write_text(examples(PAGE, "yaml")[0])
    assert promtool("config", tmp_path / "prometheus.yml").returncode == 0


def test_promtool_accepts_them(promtool, sqlite_lab):
    empty = sqlite_lab.http.get("/metrics").content
    awkward_study(sqlite_lab)
    sqlite_lab.synthetic_study()
    judged = judged_study(sqlite_lab, F1 | {"by": "site", "target_margin": 0.1})
    judged.measure(draw(judged, 100))
    for text in (empty, scrape(sqlite_lab).encode()):
        checked = promtool("metrics", input=text)
        assert (checked.returncode, checked.stdout + checked.stderr) == (0, b"")


def test_every_process_gives_the_same_figures(tmp_path):
    with open_lab(tmp_path) as one, open_lab(tmp_path) as other:
        study = awkward_study(one)
        before = scrape(one)
        assert other.http.get("/metrics").text == before and not other.context.refreshes.is_busy
        study.measure(study.draw())
        assert before != scrape(other) == one.http.get("/metrics").text


def test_a_scrape_fits_nothing_and_the_next_has_the_new_figures(lab, monkeypatch):
    study = lab.synthetic_study(questions=[{"kind": "mean"}])
    study.measure(study.draw())
    old, computed, asked = scrape(lab), [], []
    for owner, name in ((fits, "estimate"), (Summary, "answer")):
        counted = Mock(wraps=getattr(owner, name))
        monkeypatch.setattr(owner, name, lambda *given, counted=counted, **more: counted(*given, **more))
        computed.append(counted)
    study.measure(study.draw())
    wait_until(lambda: not lab.context.chores.is_busy)
    for counted in computed:
        counted.reset_mock()

    monkeypatch.setattr(lab.context.refreshes, "add", lambda _, refresh: asked.append(refresh))
    stale = lab.http.get("/metrics").text
    assert [counted.call_count for counted in computed] == [0, 0]
    for name in ("figures_revision", "answer_estimate", "coefficient_estimate"):
        assert samples(stale, name) == samples(old, name) != []
    assert samples(stale, "study_revision")[0].value == study.get()["revision"]
    assert samples(stale, "figures_revision")[0].value < study.get()["revision"]

    asked.pop()()
    fresh = lab.http.get("/metrics").text
    assert [counted.call_count for counted in computed] == [1, 1] and not asked
    assert samples(fresh, "figures_revision")[0].value == study.get()["revision"]
    assert lab.http.delete(study.path, params={"confirm": True}).status_code == 204
    assert study.id not in lab.http.get("/metrics").text


def test_answers_are_gauges_of_a_bounded_number(sqlite_lab):
    study = judged_study(sqlite_lab, F1 | {"target_margin": 0.05}, {"kind": "mean", "by": "days"})
    study.measure(draw(study, 600, kind="pilot"))
    text, found = scrape(sqlite_lab), study.answer("f1")
    [item] = found["items"]
    margin = (item["ci_high"] - item["ci_low"]) / 2
    expected = {f"answer_{name}": item[name] for name in ("estimate", "ci_low", "ci_high")}
    expected |= {"answer_margin": margin, "question_margin": margin, "question_target_margin": 0.05}
    expected |= {"question_equivalent_random_rows": found["equivalent_random_rows"]}
    for name, value in expected.items():
        assert [one.value for one in samples(text, name) if one.labels["question"] == "f1"] == [value]
    groups = [one.labels["group"] for one in samples(text, "answer_estimate")[1:]]
    assert len(study.answer("mean")["items"]) > 50 >= len(groups) > 40 and groups[0] == "days: 1"
    assert not samples(text, "coefficient_estimate") and not samples(text, "fit_warnings")


def test_a_technician_gets_no_figures_that_the_study_keeps_from_them(sqlite_lab):
    shown = judged_study(sqlite_lab, F1, {"kind": "mean", "by": "site"}, shown_columns=["score"])
    blind = judged_study(sqlite_lab, F1, second_share=0.5)
    for study in (shown, blind):
        study.measure(draw(study, 100))
    assert len(samples(scrape(sqlite_lab), "answer_estimate")) == 4
    _, secret = create_token(sqlite_lab.context, "bench", "technician")
    text = scrape(sqlite_lab, auth=("", secret))
    assert [one.labels for one in samples(text, "answer_estimate")] == [
        {"study_id": shown.id, "question": "f1"}
    ]
    assert len(samples(text, "study_info")) == 2


def test_a_token_sees_only_its_study(sqlite_lab):
    mine, _ = sqlite_lab.synthetic_study(), sqlite_lab.synthetic_study()
    for limit, seen in ((None, 2), (mine.id, 1)):
        _, secret = create_token(sqlite_lab.context, "prometheus", "viewer", limit)
        found = samples(sqlite_lab.http.get("/metrics", auth=("", secret)).text, "study_info")
        assert len(found) == seen and found[0].labels["study_id"] == mine.id
    problem(sqlite_lab.http.get("/metrics"), 401, "unauthorized")


def test_every_gauge_is_documented():
    page = (ROOT / PAGE).read_text(encoding="utf-8")
    assert [name for name in GAUGES if f"`fewlabels_{name}`" not in page] == []
