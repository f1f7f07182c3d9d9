import re

import pytest
import typer
from typer.testing import CliRunner

from fewlabels.cli.local.replay import replay
from tests.service.questions.judged import TABLE, TRUTH


@pytest.fixture
def run(tmp_path):
    TABLE.assign(label=TRUTH.map({0: "ham", 1: "spam"})).to_csv(tmp_path / "old.csv")
    app = typer.Typer()
    app.command()(replay)
    fixed = [str(tmp_path / "old.csv"), "--response", "label", "--measures", "yes_no", "--size", "100"]
    return lambda words: CliRunner().invoke(app, [*fixed, *words.split()], env={"COLUMNS": "200"})


def test_aimed_rows_beat_random_ones_on_a_rare_class(run):
    result = run("--kind precision --prediction score --threshold 0.8 --repetitions 12 --rounds 2")
    assert result.exit_code == 0, result.exception
    assert f"From every row: {TRUTH[TABLE.score >= 0.8].mean():.4f}" in result.stdout
    error, worth, coverage = re.search(r"aimed +(\S+) ± \S+ +(\S+) +\S+ +(\S+)%", result.stdout).groups()
    assert float(error) < 0.5 and int(worth.replace(",", "")) > 200 and float(coverage) > 80
    assert re.search(r"random +1 +100 ", result.stdout) and "The helpers are score" in result.stderr


@pytest.mark.parametrize(("labels", "yes"), [("", "spam"), ("--labels spam ham", "ham")])
def test_predictions_in_the_tables_own_words(run, labels, yes):
    result = run(f"--kind recall --prediction old --repetitions 2 --rounds 1 {labels}")
    recall = (TABLE.old[(yes == "spam") == TRUTH] == yes).mean()
    assert f"From every row: {recall:.4f}" in result.stdout, result.exception


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--kind f1", "needs `prediction`"),
        ("--kind f1 --prediction scor", "Did you mean 'score'?"),
        ("--kind f1 --prediction label", "is what is measured"),
        ("--threshold 2", "takes no `threshold`"),
        ("--kind quantile --level 2", "less than 1"),
        ("--kind share --above 2", "needs a number or a count"),
        ("--pilot 30", "--pilot is for a regression"),
        ("--family logistic", "or else --family"),
        ("--size 2000", "would use up the pool"),
        ("--labels no yes", "which holds ham"),
    ],
)
def test_a_wrong_question_is_refused_as_the_server_would(run, options, words):
    result = run(options)
    assert result.exit_code and words in f"{result.stderr} {result.exception}"
