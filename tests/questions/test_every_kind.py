"""What every kind of question must pass. A new kind needs one entry in `KINDS`."""

import re
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import get_args

import numpy as np
import pytest
import statsmodels.api as sm
from sklearn import metrics

from fewlabels import kinds as names
from fewlabels.questions import kinds
from fewlabels.questions.setting import Setting
from fewlabels.questions.summary import Summary
from fewlabels.replay.asking import Record, aimed_items, true_items
from tests.questions.pools import CLASSES, ROWS, ask, census, figures, history_of, lab_of, table_and_readings

STUDIES = 12


def documented_kind():
    page = (Path(__file__).parents[2] / "docs/architecture.md").read_text(encoding="utf-8")
    (code,) = re.findall(r"```python\n(.*?)```", page, re.S)
    found = {"__name__": __name__}
    exec(code, found)
    return found["KINDS"]["bias"]


def make(kind, **fields):
    return kinds.KINDS[kind](**fields)


def of_judge(score, **options):
    return lambda table, y: [score(y, table["grade"] >= 2, **options)]


def of_classes(score):
    def truth(table, y):
        said = table["said"].map(CLASSES.index)
        return [score(y, said, average="macro"), *score(y, said, average=None)]

    return truth


def paired(score, *columns):
    def truth(table, y):
        first, second = (score(y, column(table)) for column in columns)
        return [first, second, first - second]

    return truth


def effect_by_glm(outcome, family, table, y):
    x = np.column_stack([y, np.ones(len(y)), table["x"], table["site"] == "b"])
    return sm.GLM(table[outcome].to_numpy(), x, family).fit(tol=1e-13).params


def effect_by_cox(table, y):
    x = np.column_stack([y, table["x"], table["site"] == "b"])
    return sm.PHReg(table["months"].to_numpy(), x, table["died"].to_numpy(), ties="efron").fit().params


def line(table, y):
    return np.polyfit(table["x"], y, 1)[::-1]


def by(columns, truth):
    return lambda table, y: [
        one for rows in table.groupby(columns).indices.values() for one in truth(table.iloc[rows], y[rows])
    ]


JUDGE, ADJUST = {"prediction": "grade", "threshold": 2}, {"adjust": ("x", "site")}
GRADES = (lambda table: table["grade"] >= 2, lambda table: table["other_grade"] >= 2)
# Each with its measure, and its true values from the table and every reading.
KINDS = {
    "mean": (make("mean"), "number", lambda table, y: [y.mean()]),
    "mean by two columns": (
        make("mean", by=("flag", "site")),
        "number",
        by(["flag", "site"], lambda table, y: [y.mean()]),
    ),
    "mean where": (
        make("mean", where={"x": {"min": 0}}),
        "yes_no",
        lambda table, y: [y[table["x"] >= 0].mean()],
    ),
    "total of classes": (make("total"), "class", lambda table, y: np.bincount(y)),
    "total by site": (make("total", by=("site",)), "number", by("site", lambda table, y: [y.sum()])),
    "share": (make("share", above=3), "number", lambda table, y: [np.mean(y > 3)]),
    "share below": (make("share", below=0), "number", lambda table, y: [np.mean(y < 0)]),
    "quantile": (
        make("quantile", share=0.8),
        "number",
        lambda table, y: [np.quantile(y, 0.8, method="inverted_cdf")],
    ),
    "accuracy": (make("accuracy", **JUDGE), "yes_no", of_judge(metrics.accuracy_score)),
    "precision": (make("precision", **JUDGE), "yes_no", of_judge(metrics.precision_score)),
    "recall by site": (
        make("recall", **JUDGE, by=("site",)),
        "yes_no",
        by("site", of_judge(metrics.recall_score)),
    ),
    "specificity": (make("specificity", **JUDGE), "yes_no", of_judge(metrics.recall_score, pos_label=0)),
    "f1 against another": (
        make("f1", **JUDGE, versus="other_grade"),
        "yes_no",
        paired(metrics.f1_score, *GRADES),
    ),
    "kappa": (make("kappa", **JUDGE), "yes_no", of_judge(metrics.cohen_kappa_score)),
    "f1 of classes": (make("f1", prediction="said"), "class", of_classes(metrics.f1_score)),
    "confusion": (
        make("confusion", **JUDGE),
        "yes_no",
        lambda table, y: metrics.confusion_matrix(y, table["grade"] >= 2, normalize="all").ravel(),
    ),
    "auc against another": (
        make("auc", prediction="grade", versus="x"),
        "yes_no",
        paired(metrics.roc_auc_score, lambda table: table["grade"], lambda table: table["x"]),
    ),
    "mae": (
        make("mae", prediction="guess"),
        "number",
        lambda table, y: [metrics.mean_absolute_error(y, table["guess"])],
    ),
    "rmse": (
        make("rmse", prediction="guess"),
        "number",
        lambda table, y: [metrics.root_mean_squared_error(y, table["guess"])],
    ),
    "linear effect": (
        make("effect", model="linear", outcome="visits", **ADJUST),
        "number",
        partial(effect_by_glm, "visits", sm.families.Gaussian()),
    ),
    "logistic effect": (
        make("effect", model="logistic", outcome="ill", **ADJUST),
        "yes_no",
        partial(effect_by_glm, "ill", sm.families.Binomial()),
    ),
    "poisson effect": (
        make("effect", model="poisson", outcome="visits", **ADJUST),
        "number",
        partial(effect_by_glm, "visits", sm.families.Poisson()),
    ),
    "cox effect": (
        make("effect", model="cox", outcome="died", time="months", **ADJUST),
        "number",
        effect_by_cox,
    ),
    "regression": (make("regression"), "number", line),
    "regression by site": (make("regression", by=("site",)), "number", by("site", line)),
    "documented": (
        documented_kind()(prediction="guess"),
        "number",
        lambda table, y: [np.mean(table["guess"] - y)],
    ),
}
every_kind = pytest.mark.parametrize("kind", KINDS)


def truth_of(kind, rows=slice(None)):
    (table, readings), (_, measure, truth) = table_and_readings(), KINDS[kind]
    return np.array(truth(table[rows], readings[measure][rows]))


def test_every_kind_is_here_and_has_its_name_in_the_schemas():
    assert set(kinds.KINDS.values()) <= {type(question) for question, _, _ in KINDS.values()}
    assert set(kinds.KINDS) == set(get_args(names.Question))


@every_kind
def test_with_every_row_measured_it_is_exact(kind):
    question, measure, _ = KINDS[kind]
    answer = ask(question, measure, census(measure))
    np.testing.assert_allclose(figures(answer, "estimate"), truth_of(kind), rtol=1e-6)
    np.testing.assert_allclose(figures(answer, "ci_high"), figures(answer, "ci_low"), atol=1e-9)
    assert (figures(ask(question, measure, census(measure), scope="population"), "std_error") > 0.002).all()


@every_kind
def test_aimed_batches_give_intervals_that_hold_and_fit_its_errors(kind):
    question, lab = KINDS[kind][0], lab_of(KINDS[kind][1])
    record = Record.of(
        [aimed_items(lab, question, (100, 100), seed) for seed in range(STUDIES)], true_items(lab, question)
    )
    assert record.answered == 1 and record.coverage >= 0.75
    assert 0.6 < record.width < 2.6


@every_kind
def test_helpers_narrow_it_and_noise_does_not_harm_it(kind):
    question, measure, _ = KINDS[kind]

    def error(estimator, helpful):
        answers = [
            ask(question, measure, history_of(measure, seed), helpful=helpful, estimator=estimator)
            for seed in range(4)
        ]
        return np.mean([figures(answer, "std_error") for answer in answers])

    # The judge misses few positives, and those lie where the helper cannot tell.
    most = 0.97 if kind == "recall by site" else 0.85
    assert error("assisted", True) < most * error("weighted", True)
    assert error("assisted", False) < 1.1 * error("weighted", False)


def test_figures_that_are_parts_of_a_whole_add_up():
    def estimates(kind):
        question, measure, _ = KINDS[kind]
        return figures(ask(question, measure, history_of(measure, 0)), "estimate")

    first, second, gap = estimates("f1 against another")
    assert (
        first - second,
        estimates("confusion").sum(),
        estimates("total of classes").sum(),
    ) == pytest.approx((gap, 1, ROWS))
    assert (by_class := estimates("f1 of classes"))[0] == pytest.approx(by_class[1:].mean())


@every_kind
def test_the_order_of_results_changes_nothing(kind):
    question, measure, _ = KINDS[kind]
    history, order = history_of(measure, 0), np.random.default_rng(0).permutation(250)
    shuffled = replace(
        history,
        measured=history.measured.take(order),
        measured_positions=history.measured_positions[order],
        responses=history.responses[order],
    )
    for name in ("estimate", "ci_low"):
        np.testing.assert_allclose(
            *(figures(ask(question, measure, one), name) for one in (shuffled, history)), rtol=1e-5
        )


@every_kind
def test_rows_that_prove_unmeasurable_are_left_out_of_what_it_stands_for(kind):
    (question, measure, _), misses = KINDS[kind], []
    readable = (table_and_readings()[0]["helper"] < 0.8).to_numpy()
    for history in (history_of(measure, seed) for seed in range(5)):
        kept = readable[history.measured_positions]
        rest = replace(
            history,
            measured=history.measured.filter(kept),
            measured_positions=history.measured_positions[kept],
            responses=history.responses[kept],
            barred_positions=history.measured_positions[~kept],
        )
        answer = ask(question, measure, rest)
        assert answer.subject.name == "Rows like those measured"
        misses.append((figures(answer, "estimate") - truth_of(kind, readable)) / figures(answer, "std_error"))
    assert np.abs(np.mean(misses, axis=0)).max() < 1.5


@every_kind
def test_with_nothing_measured_it_says_what_to_do(kind):
    question, measure, _ = KINDS[kind]
    items = ask(question, measure, lab_of(measure).start()).items
    assert len(items) == len(truth_of(kind))
    assert all(item.estimate is None and "measure" in item.reason for item in items)


@pytest.mark.parametrize(
    "kind", [name for name, (one, _, _) in KINDS.items() if isinstance(one, Summary) and name != "quantile"]
)
def test_a_summarys_influence_is_its_slope_in_a_rows_weight(kind):
    (question, measure, _), weights = KINDS[kind], 1.0 + np.arange(ROWS) % 5
    question, lab = replace(question, where=None), lab_of(measure)
    setting = Setting(question, lab.pool, lab.start())
    y, cells = lab.responses.reshape(ROWS, -1), question.cells(setting.read(np.arange(ROWS))[0], setting)
    # Efron's ties share their weights, so only a row with no event has a slope of its own.
    rows, found = np.flatnonzero(table_and_readings()[0]["died"] == 0)[:5], question.solve(y, cells, weights)
    moved = [question.solve(y, cells, weights + 0.01 * (np.arange(ROWS) == row)).estimates for row in rows]
    slopes = (moved - found.estimates) / 0.01 * weights.sum()
    np.testing.assert_allclose(found.influence(y, cells)[rows], slopes, rtol=2e-3, atol=1e-4)
