"""What every kind of question must pass. A new kind needs one entry in `KINDS`."""

import importlib
import pkgutil
import re
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

import numpy as np
import pyarrow as pa
import pytest
from sklearn.linear_model import LinearRegression
from sklearn.metrics import mean_absolute_error

from fewlabels.errors import PoolError
from fewlabels.questions import kinds
from fewlabels.questions.kinds.mean import Mean
from fewlabels.questions.kinds.regression import Regression
from fewlabels.questions.summary import Summary
from fewlabels.sampling.request import DrawRequest
from tests.regression.helped_labs import lab_with

ROWS, STUDIES = 1500, 25


def documented_kind():
    page = (Path(__file__).parents[2] / "docs/architecture.md").read_text(encoding="utf-8")
    (code,) = re.findall(r"```python\n(.*?)```", page, re.S)
    names = {"__name__": __name__}
    exec(code, names)
    return names["AbsoluteError"]


def line(table, y):
    fit = LinearRegression().fit(table["x"][:, None], y)
    return [fit.intercept_, *fit.coef_]


# Each with its true values, from the table and every reading.
KINDS = {
    "mean": (Mean, lambda table, y: [y.mean()]),
    "mean by group": (
        partial(Mean, by="site"),
        lambda table, y: [y[table["site"] == one].mean() for one in "ab"],
    ),
    "regression": (Regression, line),
    "documented": (
        partial(documented_kind(), prediction="x"),
        lambda table, y: [mean_absolute_error(y, table["x"])],
    ),
}
every_kind = pytest.mark.parametrize("kind", KINDS)


@cache
def synthetic(*, helpful=True):
    """The model, a line in x, is wrong."""
    random = np.random.default_rng(5)
    x, hidden, noise, other = random.normal(size=(4, ROWS))
    table = {"x": x, "site": random.choice(["a", "b"], ROWS), "helper": hidden if helpful else other}
    y = 1 + x + 0.3 * x**2 + 2 * hidden + 0.4 * noise
    return lab_with(table, y, ["x"]), table, y


@cache
def history_of(seed, *, helpful=True):
    lab = synthetic(helpful=helpful)[0]
    history, _ = lab.measure(lab.start(), DrawRequest(kind="pilot", size=50, seed=seed))
    return lab.measure(history, DrawRequest(kind="optimal", method="sample", size=100, seed=seed))[0]


def ask(kind, history, *, helpful=True, **options):
    question = KINDS[kind][0](**options)
    return question.answer(synthetic(helpful=helpful)[0].pool, replace(history, is_whole=question.is_whole))


def figures(answer, name):
    return np.array([getattr(item, name) for item in answer.items])


def truth_of(kind):
    return np.array(KINDS[kind][1](*synthetic()[1:]))


def test_every_kind_is_here():
    modules = [
        importlib.import_module(f"{kinds.__name__}.{one.name}")
        for one in pkgutil.iter_modules(kinds.__path__)
    ]
    assert {one.__name__ for one in modules} <= {
        getattr(make, "func", make).__module__ for make, _ in KINDS.values()
    }


@every_kind
def test_with_every_row_measured_it_is_exact(kind):
    lab = synthetic()[0]
    history, _ = lab.measure(lab.start(), DrawRequest(kind="pilot", size=ROWS, seed=0))
    answer = ask(kind, history)
    np.testing.assert_allclose(figures(answer, "estimate"), truth_of(kind))
    np.testing.assert_allclose(figures(answer, "std_error"), 0, atol=1e-9)
    assert (figures(ask(kind, history, scope="population"), "std_error") > 0.01).all()


@every_kind
def test_its_intervals_hold_and_are_no_wider_than_its_errors_call_for(kind):
    answers, truth = [ask(kind, history_of(seed)) for seed in range(STUDIES)], truth_of(kind)
    estimates, errors, low, high = (
        np.array([figures(one, name) for one in answers])
        for name in ("estimate", "std_error", "ci_low", "ci_high")
    )
    assert np.mean((low < truth) & (truth < high)) >= 0.85
    assert 0.6 < np.sqrt(np.mean(((estimates - truth) / errors) ** 2)) < 1.4


@every_kind
def test_helpers_narrow_it_and_noise_does_not_harm_it(kind):
    def errors(estimator, helpful):
        answer = ask(kind, history_of(0, helpful=helpful), helpful=helpful, estimator=estimator)
        return figures(answer, "std_error")

    assert (errors("assisted", True) < 0.6 * errors("weighted", True)).all()
    assert (errors("assisted", False) < 1.1 * errors("weighted", False)).all()


@every_kind
def test_the_order_of_results_changes_nothing(kind):
    history, order = history_of(0), np.random.default_rng(0).permutation(150)
    shuffled = replace(
        history,
        measured=history.measured.take(order),
        measured_positions=history.measured_positions[order],
        responses=history.responses[order],
    )
    for name in ("estimate", "ci_low"):
        np.testing.assert_allclose(
            figures(ask(kind, shuffled), name), figures(ask(kind, history), name), rtol=1e-5
        )


@every_kind
def test_rows_that_prove_unmeasurable_are_left_out_of_what_it_stands_for(kind):
    (_, table, y), misses = synthetic(), []
    readable = table["helper"] < 0.5
    truth = np.array(KINDS[kind][1]({name: cells[readable] for name, cells in table.items()}, y[readable]))
    for history in map(history_of, range(8)):
        kept = readable[history.measured_positions]
        rest = replace(
            history,
            measured=history.measured.filter(kept),
            measured_positions=history.measured_positions[kept],
            responses=history.responses[kept],
            barred_positions=history.measured_positions[~kept],
        )
        answer = ask(kind, rest)
        assert answer.subject.name == "Rows like those measured"
        misses.append((figures(answer, "estimate") - truth) / figures(answer, "std_error"))
    assert np.abs(np.mean(misses, axis=0)).max() < 1


@every_kind
def test_with_nothing_measured_it_says_what_to_do(kind):
    with pytest.raises(PoolError, match="measure"):
        ask(kind, synthetic()[0].start())


@pytest.mark.parametrize("kind", [name for name, (make, _) in KINDS.items() if isinstance(make(), Summary)])
def test_a_summarys_influence_is_its_slope_in_a_rows_weight(kind):
    (_, table, y), question, weights = synthetic(), KINDS[kind][0](), 1.0 + np.arange(ROWS) % 5
    y, cells = y[:, None], pa.table(table)
    estimates = question.estimates(y, cells, weights)
    moved = [question.estimates(y, cells, weights + 0.01 * (np.arange(ROWS) == row)) for row in range(5)]
    slopes = (moved - estimates) / 0.01 * weights.sum()
    np.testing.assert_allclose(question.influence(y, cells, estimates)[:5], slopes, rtol=1e-3)
