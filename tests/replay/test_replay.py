import numpy as np
import pyarrow as pa
import pytest
import typer
from typer.testing import CliRunner

from fewlabels.cli.local.replay import replay
from fewlabels.errors import PoolError
from fewlabels.pool.model import Model
from fewlabels.replay.known_table import hide_responses
from fewlabels.replay.simulation import Repetition, Strategy
from fewlabels.replay.strategies import equivalent_random_rows, strategies
from fewlabels.replay.summary import ratio_of_means, summarise, whole_pool_truth
from fewlabels.tables import Column
from tests.regression.labs import WORKSPACE, oracle, synthetic_lab


@pytest.fixture
def run(tmp_path):
    random = np.random.default_rng(0)
    dose = random.normal(size=600)
    cured = np.where(random.logistic(size=600) < dose - 1.5, "cured", "ailing")
    rows = [f"{x:.4f},{outcome},{x + random.normal():.4f}" for x, outcome in zip(dose, cured, strict=True)]
    (tmp_path / "trial.csv").write_text("\n".join(["dose,outcome,level [$]", *rows, "0.5,,1"]))
    app = typer.Typer()
    app.command()(replay)
    fixed = [str(tmp_path / "trial.csv"), "--repetitions", "2", "--plot", str(tmp_path / "plot.svg")]
    return lambda *options: CliRunner().invoke(app, [*fixed, *options], env={"COLUMNS": "120"})


def test_the_command_prints_a_table_and_writes_a_plot(run, tmp_path):
    result = run("--response", "outcome", "--family", "logistic", "--rounds", "2")
    assert result.exit_code == 0, result.exception
    assert "'cured' counts as 1" in result.stderr and "no 'outcome' are left out: 1" in result.stderr
    for words in (
        "50 + 100 of 600 rows",
        "uniform",
        "assisted, 2 rounds",
        "design, 2 rounds",
        "osumc, case-control pilot",
    ):
        assert words in result.stdout
    assert "<svg" in (tmp_path / "plot.svg").read_text()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--response", "yield", "--family", "linear"], "no column 'yield'"),
        (["--response", "outcome", "--family", "linear"], "needs numbers"),
        (["--response", "dose", "--family", "poisson"], "is a count"),
        (["--response", "dose", "--family", "linear", "--covariate", "dose"], "is the response"),
        (["--response", "dose", "--family", "linear", "--size", "900"], "use up the pool"),
        (["--response", "dose", "--family", "linear", "--pilot", "2"], "at least 8"),
    ],
)
def test_a_replay_that_cannot_run_says_why(run, options, words):
    error = run(*options).exception
    assert isinstance(error, PoolError) and words in error.detail


def test_a_plot_that_cannot_be_written_is_refused_before_the_run(run):
    result = run("--response", "dose", "--family", "linear", "--plot", "plot.doc")
    assert result.exit_code == 2 and ".png" in result.stderr


def test_a_case_control_pilot_is_balanced_and_its_weights_undo_that():
    known = synthetic_lab("logistic", noise=lambda random, mean, _: random.binomial(1, mean / 5))
    table = known.source.take(range(3000)).append_column("y", [known.responses])
    columns = [Column("a", "number"), Column("y", "number")]
    lab, _ = hide_responses(table, columns, "y", Model("logistic", ()), WORKSPACE)
    assert lab.pool.terms == ("(Intercept)", "a")
    strategy, intercepts = Strategy("sample", case_control=True), []
    for seed in range(15):
        repetition = Repetition(lab, 100, 200, "robust", seed)
        spent = repetition.spend(strategy)
        assert lab.responses[spent.history.batches[0].positions].sum() == 50
        intercepts += [outcome.estimates[0] for outcome in repetition.fit(spent)]
    assert np.mean(intercepts) == pytest.approx(oracle(lab, np.arange(3000)).params[0], abs=0.1)


@pytest.mark.parametrize(
    ("cells", "model", "first_rows"),
    [
        (
            ["<1", "ND", "2.5", "4"],
            {"family": "linear", "detection_limit": 0.5},
            [[-np.inf, 1], [-np.inf, 0.5]],
        ),
        (["oak", "elm", "elm", "ash"], {"family": "multinomial"}, [[0, 1, 0], [1, 0, 0]]),
        ([3.0, 0.0, 5.0, 2.0], {"family": "logistic", "trials": "sown"}, [3, 0]),
    ],
)
def test_limits_classes_and_trials_are_replayed(cells, model, first_rows):
    table = pa.table({"a": np.random.default_rng(0).normal(size=400), "sown": [5.0] * 400, "y": cells * 100})
    columns = [Column("a", "number"), Column("sown", "number"), Column("y", "text")]
    lab, _ = hide_responses(table, columns, "y", Model(covariates=(), **model), WORKSPACE)
    assert lab.responses[:2].tolist() == first_rows
    compared = [one for one in strategies(lab.pool.family, 1) if one.method != "assisted"]
    outcomes = [Repetition(lab, 40, 60, "robust", seed).run(compared) for seed in range(2)]
    assert np.mean([line.coverage.value for line in summarise(outcomes, whole_pool_truth(lab))]) > 0.8
    assert ("design" in [one.method for one in compared]) == (model["family"] != "multinomial")


def test_on_a_wrong_model_weights_cover_and_design_does_not():
    lab = synthetic_lab("linear", bend=0.5)
    truth, compared = whole_pool_truth(lab), [Strategy("uniform"), Strategy("sample", 2), Strategy("design")]
    assert truth.coefficients == pytest.approx(oracle(lab, np.arange(3000)).params)
    lines = summarise([Repetition(lab, 50, 251, "robust", seed).run(compared) for seed in range(15)], truth)
    assert [line.rows_measured for line in lines] == [301] * 5
    uniform, _, weighted, assisted, design = lines
    assert uniform.relative_error.value == 1
    assert design.relative_error.value > 3 * weighted.relative_error.value
    assert assisted.relative_error.value < weighted.relative_error.value
    assert design.coverage.value < 0.85 < weighted.coverage.value


def test_the_error_of_a_ratio_matches_its_spread_over_many_runs():
    draws = np.random.default_rng(0).exponential(size=(2000, 2, 100))
    found = [ratio_of_means(first + second, second) for first, second in draws]
    assert np.mean([f.error for f in found]) == pytest.approx(np.std([f.value for f in found]), rel=0.1)


def test_equivalent_rows_allow_for_the_end_of_the_pool():
    assert [equivalent_random_rows(error, 100, 1000) for error in (1, 4 / 9, 0)] == [100, 200, 1000]
