import os
import shutil
import subprocess

import pytest
from prometheus_client.parser import text_string_to_metric_families

from fewlabels.api.routes.metrics import GAUGES
from fewlabels.service.access.tokens import create_token
from tests.doc_examples import ROOT, examples
from tests.lab import open_lab, problem, synthetic_table

PAGE = "docs/api.md"
AWKWARD = '<b>Öl</b> "a\\b"} 1\nfewlabels_study_rows{status="x"} 9'


def samples(text, name):
    families = text_string_to_metric_families(text)
    return [sample for family in families for sample in family.samples if sample.name == f"fewlabels_{name}"]


def awkward_study(lab):
    table = synthetic_table().replace({"water": AWKWARD}).assign(twin=lambda table: 2 * table.z)
    dataset = lab.upload(table[["x", "z", "twin", "solvent"]])
    study = lab.study(dataset, truth=table.linear, name=AWKWARD, budget=90)
    study.measure(study.draw(size=40))
    return study


def test_gauges_hold_the_figures_and_names_stay_text(lab):
    study = awkward_study(lab)
    text, fit = lab.http.get("/metrics").text, study.fit()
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
    for text in (empty, sqlite_lab.http.get("/metrics").content):
        checked = promtool("metrics", input=text)
        assert (checked.returncode, checked.stdout + checked.stderr) == (0, b"")


def test_every_process_gives_the_same_figures(tmp_path):
    with open_lab(tmp_path) as one, open_lab(tmp_path) as other:
        study = awkward_study(one)
        before = other.http.get("/metrics").text
        study.measure(study.draw())
        assert before != other.http.get("/metrics").text == one.http.get("/metrics").text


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
