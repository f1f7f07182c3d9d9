import json
import re
import shlex
import sys

import pytest

from fewlabels.cli.main import COMMANDS
from fewlabels.schemas.problems import PROBLEMS
from fewlabels.service.base.settings import Settings
from tests.doc_examples import ROOT, examples, run_examples
from tests.servers import Server

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
RESULTS = sorted((ROOT / "benchmarks").rglob("*.md"))
MANUAL = "\n".join(page.read_text(encoding="utf-8") for page in PAGES)
FILL_IN = """
import pandas as pd
sheet = pd.read_csv("pilot.csv")
sheet.assign(value=0.5 * sheet.temperature + sheet.index % 2).to_csv("pilot.csv", index=False)
"""


def test_every_setting_is_documented():
    first_cells = " ".join(re.findall(r"^\| (`FEWLABELS_.*?) \|", MANUAL, re.MULTILINE))
    documented = set(re.findall(r"FEWLABELS_(\w+)", first_cells))
    assert documented == {name.upper() for name in Settings.model_fields}


def test_every_error_code_is_documented_with_its_status():
    lines = re.findall(r"^\| (\d{3}) \| (.*?) \|", MANUAL, re.MULTILINE)
    documented = {code: int(status) for status, codes in lines for code in re.findall(r"`(\w+)`", codes)}
    assert documented == {code: kind.status for code, kind in PROBLEMS.items()}


def test_every_code_that_the_source_raises_or_warns_with_is_documented():
    source = "\n".join(path.read_text(encoding="utf-8") for path in (ROOT / "app").rglob("*.py"))
    raised = set(re.findall(r'(?:Refusal|PoolError|TableError|refuse_whole)\(\s*"(\w+)"', source))
    warned = set(re.findall(r'FitWarning\(\s*(?:code=)?"(\w+)"', source))
    assert len(raised) > 15 and raised <= PROBLEMS.keys()
    assert len(warned) > 5 and {code for code in warned if f"`{code}`" not in MANUAL} == set()


def test_grafanas_steps_include_the_setting_without_which_a_token_is_not_sent():
    (steps,) = [text for text in MANUAL.split("\n\n") if text.startswith("**Grafana.**")]
    assert "Bearer token" in steps and "Allowed hosts" in steps


def test_every_command_is_documented():
    assert [name for panel in COMMANDS.values() for name in panel if f"fewlabels {name}" not in MANUAL] == []


@pytest.mark.parametrize("page", PAGES + RESULTS, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", one).lower().replace(" ", "-") for one in headings]


def test_the_readmes_question(tmp_path):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    with Server(tmp_path / "server") as server:
        printed = run_examples("README.md", "python", server, tmp_path)
    assert (
        printed.startswith("F1 of score")
        and int(re.search(r"200, worth ([\d,]+)", printed)[1].replace(",", "")) > 300
    )


def test_the_readmes_loop(tmp_path):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    (loop,) = examples("README.md", "sh")
    lab_work = shlex.join([sys.executable, "-c", FILL_IN])
    loop = re.sub(r"^# The lab fills in .*$", lambda _: lab_work, loop, flags=re.MULTILINE)
    with Server(tmp_path / "server") as server:
        printed = run_examples("README.md", "sh", server, tmp_path, [loop])
    recorded, fit, batch = json.loads("[" + printed.replace("}{", "},{") + "]")
    assert (recorded["accepted"], len(batch["items"])) == (20, 30)
    assert fit["coefficients"][1]["estimate"] == pytest.approx(0.5, abs=0.1)
