import re

import numpy as np
import openpyxl
import pandas as pd
import pytest

from tests import doc_examples
from tests.doc_examples import examples, run_examples

PAGE = "docs/api.md"
BEFORE_THE_LAB, AFTER_THE_LAB, POLLING = examples(PAGE, "sh")


def test_the_python_examples(server, tmp_path):
    printed = run_examples(PAGE, "python", server, tmp_path, FEWLABELS_TOKEN=server.token)
    assert float(re.search(r"Whole pool: (\S+)%", printed)[1]) == pytest.approx(72, abs=10)
    assert "corrected" in printed and "1 maybe" in printed


def test_the_commands(server, tmp_path):
    random = np.random.default_rng(0)
    pool = pd.DataFrame({"dose": random.lognormal(size=500), "solvent": random.choice(["MeOH", "THF"], 500)})
    pool.to_csv(tmp_path / "candidates.csv", index=False)
    study = run_examples(
        PAGE, "sh", server, tmp_path, [BEFORE_THE_LAB, 'echo "$study"'], FEWLABELS_TOKEN=server.token
    )

    workbook = openpyxl.load_workbook(tmp_path / "pilot.xlsx")
    for _, dose, _, value, *_ in workbook.active.iter_rows(min_row=2):
        value.value = 3 * np.log(dose.value) + random.normal(scale=0.1)
    workbook.save(tmp_path / "pilot.xlsx")

    printed = run_examples(
        PAGE, "sh", server, tmp_path, [AFTER_THE_LAB], FEWLABELS_TOKEN=server.token, study=study.split()[-1]
    )
    assert float(re.search(r"log\(dose\) +(\S+)", printed)[1]) == pytest.approx(3, abs=0.1)
    assert "solvent: THF: " in printed
    assert len(pd.read_csv(tmp_path / "results.csv")) == 40


def test_the_dashboard_examples(server, client, study, truth, tmp_path):
    client.submit(
        study, truth.linear[[item.row_id for item in client.draw(study, kind="pilot", size=20).items]]
    )
    lines = run_examples(
        PAGE, "sh", server, tmp_path, [POLLING], TOKEN=server.token, STUDY=study.id
    ).splitlines()
    assert lines[0].startswith("question,group,term,estimate,") and lines[-1] == "304"


def test_an_http_error_fails_an_example_unless_it_is_not_run(server, tmp_path, monkeypatch):
    monkeypatch.setattr(doc_examples, "ROOT", tmp_path)
    good, bad = (f"```sh\ncurl localhost:8000/{path}\n```\n" for path in ("healthz", "v1/studies"))
    (tmp_path / "page.md").write_text(f"{good}\n<!-- not run -->\n{bad}")
    assert "ok" in run_examples("page.md", "sh", server, tmp_path)
    (tmp_path / "page.md").write_text(bad + good)
    with pytest.raises(AssertionError, match="401"):
        run_examples("page.md", "sh", server, tmp_path)


def test_the_examples_of_changing_a_model(server, client, study, truth, tmp_path):
    client.submit(study, truth.linear[[item.row_id for item in client.draw(study, size=40).items]])
    run_examples("docs/questions.md", "sh", server, tmp_path, FEWLABELS_TOKEN=server.token, study=study.id)
    assert client.study(study).terms == ["(Intercept)", "x", "solvent[DMF]", "solvent[MeOH]"]
