import json
import re
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from typer.testing import CliRunner

from fewlabels.cli.main import COMMANDS, WITH_A_SERVER, build_app
from tests.servers import free_port


@pytest.fixture
def run(server, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*words, status=0, **variables):
        environment = {
            "FEWLABELS_URL": server.url,
            "FEWLABELS_TOKEN": server.token,
            "COLUMNS": "200",
        } | variables
        result = CliRunner().invoke(
            build_app(words[0]), list(map(str, words)), env=environment, catch_exceptions=False
        )
        assert result.exit_code == status, result.output
        return result

    return run


def test_the_loop(run, client, truth):
    truth[["x", "solvent"]][:200].to_csv("pool.csv", sep=";", decimal=",")
    truth[["x", "solvent"]][200:].to_csv("more.csv")
    assert run("upload", "pool.csv", "--dry-run").stdout == ""
    dataset = run("upload", "pool.csv", "--decimal", ",", "--types", "solvent:category").stdout.strip()
    assert "makes 300" in run("upload", "more.csv", "--append-to", dataset).stderr
    study = run("create-study", dataset, "--family", "logistic", "--labels", "dead", "alive").stdout.strip()
    suggested = json.loads(run("status", study, "--json").stdout)["next_step"]["size"]
    assert len(client.batch(run("draw", study, "--worksheet", "pilot.csv").stdout.strip()).items) == suggested

    sheet = pd.read_csv("pilot.csv", index_col="id")
    sheet.assign(value=truth.logistic.map({0: "dead", 1: "alive"})).to_csv("pilot.csv")
    assert f"{suggested} accepted" in run("submit", study, "pilot.csv").stdout
    assert json.loads(run("submit", study, "pilot.csv", "--json").stdout)["unchanged"] == suggested
    assert json.loads(run("draw", study, "--size", 5, "--json").stdout)["kind"] == "optimal"

    fit = client.fit(study, estimator="weighted")
    assert json.loads(run("fit", study, "--estimator", "weighted", "--json").stdout) == fit.model_dump()
    lines = run("fit", study, "--estimator", "weighted").stdout.splitlines()
    for line, one in zip(lines[3:7], fit.coefficients, strict=True):
        term, *figures = line.split()
        shown = [one.estimate, one.std_error, one.ci_low, one.ci_high, one.p_value, one.ratio]
        assert (term, list(map(float, figures))) == (one.term, pytest.approx(shown, rel=1e-5))
    run("export", study, "all.xlsx")
    assert len(pd.read_excel("all.xlsx", engine="openpyxl")) == suggested
    run("report", study, "report.pdf", status=2)
    run("report", study, "report.html", "--estimator", "weighted")
    assert "By the weighted estimator" in Path("report.html").read_text(encoding="utf-8")


def test_a_forced_worksheet_is_undone(run, client, study, truth):
    other = client.create_study(client.upload(truth[["x"]]), family="linear")
    run("draw", other.id, "--size", 4, "--worksheet", "theirs.csv")
    pd.read_csv("theirs.csv").assign(value=1).to_csv("theirs.csv", index=False)
    assert "another dataset" in run("submit", study.id, "theirs.csv", status=1).stderr
    told = run("submit", study.id, "theirs.csv", "--force").stderr
    [sent] = client.submissions(study)
    assert sent.id in told and sent.id in run("submissions", study.id).stdout
    assert "4" in run("undo", study.id, sent.id, "--reason", "Wrong study").stdout
    assert client.measurements(study) == []


def test_every_fault_is_listed_by_line(run, study, tmp_path):
    (tmp_path / "bad.csv").write_text("id,value\nr0,1\nr1,trace\nnone,2\n")
    result = run("submit", study.id, "bad.csv", status=1)
    assert [line.split()[:3] for line in result.stderr.splitlines()[2:]] == [
        ["3", "value", "trace"],
        ["4", "row_id", "none"],
    ]
    assert result.stdout == ""
    assert len(json.loads(run("submit", study.id, "bad.csv", "--json", status=1).stderr)["errors"]) == 2


def test_warnings_and_flags_are_shown(run, client, truth, tmp_path):
    study = client.create_study(
        client.upload(truth[["x"]].assign(twin=2 * truth.x)), family="linear", estimator="unweighted"
    )
    client.submit(study, truth.linear[:50])
    assert client.fit(study).warnings[0].message in run("fit", study.id).stdout
    (tmp_path / "slip.csv").write_text("id,value\nr99,1000\n")
    assert "Check r99: " in run("submit", study.id, "slip.csv").stdout


def test_names_are_neither_markup_nor_control_codes(run, client, study):
    client.change_study(study, name="[bold]x[/nope] :smile: \x1b[2J\n" + "long " * 60)
    [line] = [line for line in run("studies", COLUMNS="40").stdout.splitlines() if study.id in line]
    assert "[bold]x[/nope] :smile: \\x1b[2J\\n" + "long " * 60 in line


def test_no_budget_is_spent_and_no_file_replaced_by_mistake(run, client, study, tmp_path):
    (tmp_path / "filled.csv").write_text("a day's work")
    for file, cause in (("filled.csv", "exists"), ("a.pdf", "must end in"), ("none/a.csv", "not a folder")):
        assert cause in run("draw", study.id, "--worksheet", file, status=2).stderr
    batch = run("draw", study.id, "--size", 25)
    assert "fewlabels worksheet" in batch.stderr
    assert "Measure the 25 rows" in run("draw", study.id, status=1).stderr
    run("worksheet", batch.stdout.strip(), "filled.csv", status=2)
    run("export", study.id, "filled.csv", status=2)
    assert len(client.batches(study)) == 1 and (tmp_path / "filled.csv").read_text() == "a day's work"
    run("worksheet", batch.stdout.strip(), "filled.csv", "--overwrite")
    assert len(pd.read_csv("filled.csv")) == 25


def test_failures_name_their_cause(run, study, pauses):
    assert "revoked" in run("studies", "--token", "wrong", status=1).stderr
    assert "No answer" in run("studies", "--url", f"http://127.0.0.1:{free_port()}", status=1).stderr
    assert "not a server's URL" in run("studies", "--url", "nowhere", status=1).stderr
    assert "not an id" in run("fit", "my study", status=1).stderr
    assert "measure 6 more" in run("fit", study.id, status=1).stderr
    assert (
        "not valid JSON"
        in run("create-study", "ds_1", "--family", "linear", "--covariate", "{log", status=2).stderr
    )
    assert "Did you mean" in run("uplod", status=2).stderr


def test_a_terminal_gets_a_progress_bar_on_stderr(run, study):
    result = run("draw", study.id, "--json", TTY_COMPATIBLE="1", TTY_INTERACTIVE="1", TERM="xterm")
    assert "Choosing rows" in result.stderr and json.loads(result.stdout)["kind"] == "pilot"


@pytest.mark.parametrize("name", [name for commands in COMMANDS.values() for name in commands])
def test_every_command_loads(run, name):
    assert "Usage" in run(name, "--help").stdout


def test_help_and_client_commands_load_nothing_heavy():
    script = (
        "import atexit, sys; from fewlabels.cli.main import build_app, main;"
        "atexit.register(lambda: print(*sys.modules));"
        f"[build_app(name) for name in {list(COMMANDS[WITH_A_SERVER])}]; main()"
    )
    loaded = set(subprocess.check_output([sys.executable, "-c", script, "--help"], text=True).split())
    assert {"serve", "replay", "fewlabels.client"} <= loaded
    assert not loaded & {"numpy", "scipy", "sqlalchemy", "fastapi", "matplotlib", "polars", "pyarrow"}


def test_suspect_rows_are_named_excluded_and_restored(run, truth):
    truth.loc[["r3", "r8"], "x"] = -9999
    truth[["x", "z"]].to_csv("pool.csv")
    uploaded = run("upload", "pool.csv")
    made = run("create-study", uploaded.stdout.strip(), "--family", "linear")
    assert all("'x' is -9999 in 2 rows (r3, r8)" in result.stderr for result in (uploaded, made))
    study = made.stdout.strip()
    assert run("exclude-suspects", study).stdout == "Rows excluded: 2.\n"
    assert (
        run("exclude-suspects", study, "--undo", "--column", "x", "--value", "-9999").stdout
        == "Rows restored: 2.\n"
    )


def test_a_model_is_tried_and_then_kept(run, client, truth):
    dataset = client.upload(truth[["x", "z", "solvent"]]).id
    words = (
        "create-study",
        dataset,
        "--family",
        "linear",
        "--transform",
        "log",
        "--reference",
        "solvent=water",
        "--estimator=unweighted",
    )
    study = run(*words).stdout.strip()
    client.submit(study, truth.linear[:60])
    words = study, "--add", '{"interaction": ["x", "solvent"]}', "--drop", "z", "--set", "transform=null"
    tried = json.loads(run("try-model", *words, "--json").stdout)
    assert (tried["transform"], tried["present"]["transform"]) == (None, "log")
    shown = run("try-model", study, "--drop", "solvent").stdout
    assert f"are 0 (solvent[DMF], solvent[MeOH]): p = {client.fit(study).term_tests[2].p_value:.2g}" in shown
    assert "x:solvent[DMF]" in run("change-model", *words).stdout
    assert client.fit(study).model_dump()["coefficients"] == tried["coefficients"]
    assert 'no covariate "z"' in run("change-model", study, "--drop", "z", status=1).stderr


def test_the_bench_and_second_readings(run, client, study, server):
    run("bench", study.id, "--unit", "mg", "--plausible-min", 1, "--show", "x", "--second-share", 1)
    assert "unit: not set" in run("bench", study.id, "--plausible-max", 9, "--clear", "unit").stdout
    found = client.study(study)
    assert (found.plausible_range.min, found.plausible_range.max, found.shown_columns) == (1, 9, ["x"])
    assert "not one of" in run("bench", study.id, "--clear", "budget", status=2).stderr

    client.record(study, "r0", 5)
    Path("second.csv").write_text("id,value\nr0,7\n")
    reader = client.create_token("second reader", role="technician").token
    run("submit", study.id, "second.csv", "--mode", "second", FEWLABELS_TOKEN=reader)
    assert re.search(r"r0\W+second reader\W+7", run("agreement", study.id).stdout)
    run("settle", study.id, "r0", "--value", "<2", "--reason", "Only a trace")
    assert [one.below for one in client.row(study, "r0").measurements] == [2]
