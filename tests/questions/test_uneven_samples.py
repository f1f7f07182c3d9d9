"""Where a few heavy rows, or a few huge readings, could mislead an interval or a batch."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from scipy.special import expit

from fewlabels.questions.kinds import KINDS
from fewlabels.questions.readings import Readings
from fewlabels.replay.asking import Record, aimed_items, random_items, true_items
from fewlabels.sampling import rules
from fewlabels.sampling.request import DrawRequest
from fewlabels.solving.equations import Group
from tests.questions.pools import CLASSES, lab_of
from tests.regression.helped_labs import lab_with


def test_heavy_rows_on_which_two_judges_agree_do_not_narrow_their_gaps_interval():
    question = KINDS["accuracy"](prediction="grade", threshold=2, versus="other_grade")
    for seed in range(3):
        [gap] = aimed_items(lab_of("yes_no"), question, (50, 50), seed)
        assert gap.margin > 1.95 * gap.std_error


def test_one_huge_reading_does_not_lower_its_own_chance_in_the_next_batch():
    random, every = np.random.default_rng(0), np.arange(1000)
    lab = lab_with({"x": random.normal(size=1000)}, random.lognormal(size=1000), ["x"])
    pilot = DrawRequest("pilot", size=150, seed=0)
    huge = lab.measure(lab.start(), pilot)[1].positions[0]
    lab.responses[huge] = 300
    history = lab.measure(lab.start(), pilot)[0]
    drawn = lab.measure(history, DrawRequest("optimal", "assisted", 150), [KINDS["mean"]()])[1]
    chances = rules.inclusion(drawn.rule, lab.source.take(every), every)
    assert chances[huge] > 0.7 * chances.mean()


def test_helpers_that_are_not_used_never_shorten_a_long_tails_side():
    random, question = np.random.default_rng(0), KINDS["mean"]()
    lab, compared = lab_with({"x": random.normal(size=2000)}, random.lognormal(0, 2, 2000), ["x"]), 0
    for seed in range(20):
        history = replace(
            lab.measure(lab.start(), DrawRequest("pilot", size=40, seed=seed))[0], is_whole=True
        )
        [helped], [plain] = (
            replace(question, estimator=one).answer(lab.pool, history).items
            for one in ("assisted", "weighted")
        )
        if helped.estimate == plain.estimate:
            compared += 1
            assert helped.ci_high >= plain.ci_high - 1e-9
    assert compared > 10


@pytest.mark.parametrize("estimator", ["assisted", "weighted"])
@pytest.mark.parametrize(
    ("kind", "fields"),
    [
        *((kind, {}) for kind in ("recall", "specificity", "f1", "kappa", "auc", "confusion")),
        *((kind, {"versus": "never"}) for kind in ("accuracy", "mae")),
    ],
)
def test_an_interval_allows_for_a_kind_of_prediction_that_the_sample_missed(kind, fields, estimator):
    random, pilot = np.random.default_rng(0), DrawRequest("pilot", size=60, seed=0)
    columns = {"x": random.normal(size=1000), "rare": np.zeros(1000), "never": np.zeros(1000)}
    y = 1.0 * (random.random(1000) < expit(3 * columns["x"]))
    lab = lab_with(columns, y, ["x"], "logistic")
    missed = np.setdiff1d(np.arange(1000), lab.measure(lab.start(), pilot)[1].positions)[:20]
    columns["rare"][missed], y[missed] = 1, np.arange(20) < 15
    lab = lab_with(columns, y, ["x"], "logistic")
    question = KINDS[kind](prediction="rare", estimator=estimator, **fields)
    history = replace(lab.measure(lab.start(), pilot)[0], is_whole=True)
    found = [one for one in question.answer(lab.pool, history).items if one.is_main]
    for item, true in zip(found, true_items(lab, question), strict=True):
        assert item.ci_low <= true.estimate <= item.ci_high
    assert min(one.margin for one in found) < 0.1


@pytest.mark.parametrize("estimator", ["assisted", "weighted"])
def test_a_confusion_cell_is_never_more_than_the_rows_predicted_so(estimator):
    x = np.random.default_rng(0).normal(size=400)
    said = 1.0 * (x > 1.5)
    lab = lab_with({"x": x, "said": said}, 1.0 * (x > 1), ["x"], "logistic")
    question = KINDS["confusion"](prediction="said", estimator=estimator)
    for seed in range(4):
        history = lab.measure(lab.start(), DrawRequest("pilot", size=40, seed=seed))[0]
        _, wrong, _, right = question.answer(lab.pool, replace(history, is_whole=True)).items
        found = said[history.measured_positions].sum() / 400
        assert right.ci_low >= found and wrong.ci_high == pytest.approx(said.mean() - found)
        assert right.ci_high == pytest.approx(max(said.mean(), right.estimate))


def test_a_total_is_never_below_what_was_measured():
    random = np.random.default_rng(0)
    lab = lab_with({"x": random.normal(size=40)}, random.lognormal(0, 2, 40), ["x"])
    history = replace(lab.measure(lab.start(), DrawRequest("pilot", size=15, seed=0))[0], is_whole=True)
    [total] = KINDS["total"]().answer(lab.pool, history).items
    assert total.ci_low == pytest.approx(history.responses.sum())


@pytest.mark.parametrize("fields", [{}, {"versus": "perfect"}])
@pytest.mark.parametrize("kind", ["recall", "f1"])
def test_an_average_over_classes_allows_for_one_that_the_sample_missed(kind, fields):
    random, pilot = np.random.default_rng(0), DrawRequest("pilot", size=150, seed=0)
    x, names = random.normal(size=1000), np.array(CLASSES)
    read = 1 * (x > 0)

    def lab():
        columns = {"x": x, "said": names[1 * (x > 0.05)], "perfect": names[read]}
        return lab_with(columns, np.eye(3)[read], ["x"], "multinomial", classes=CLASSES)

    read[np.setdiff1d(np.arange(1000), lab().measure(lab().start(), pilot)[1].positions)[:5]] = 2
    history = replace(lab().measure(lab().start(), pilot)[0], is_whole=True)
    question = KINDS[kind](prediction="said", **fields)
    items, [true] = question.answer(lab().pool, history).items, true_items(lab(), question)
    [main] = [one for one in items if one.is_main]
    assert main.ci_low <= true.estimate <= main.ci_high and abs(main.estimate - true.estimate) > 0.25
    if not fields:
        assert main.estimate == pytest.approx((items[1].estimate + items[2].estimate) / 2)


@pytest.mark.parametrize(("rows", "share", "measured"), [(100, 0.99, 97), (100, 0.99, 90), (20, 0.95, 19)])
def test_a_high_quantile_of_a_pool_that_is_nearly_all_measured(rows, share, measured):
    random, question = np.random.default_rng(0), KINDS["quantile"](share=share)
    lab = lab_with({"x": random.normal(size=rows)}, random.lognormal(0, 2, rows), ["x"])
    found = [random_items(lab, question, measured, seed) for seed in range(20)]
    record = Record.of(found, true_items(lab, question))
    assert record.answered > 0.5 and record.coverage >= 0.9


def test_one_missed_positive_that_stands_for_very_many_rows_may_be_a_fluke():
    y, said = np.array([1.0] * 21 + [0.0] * 99), np.array([1.0] * 20 + [0.0] * 100)
    others = partial(Readings(y, y, (0, 1), 1, is_choice=True).others, 1.0)
    group = Group(said[:, None], 500 - 499 * said, None, (0, 1), others, 0.95, False, None, None, None)
    [recall] = KINDS["recall"](prediction="said").figures(group, y[:, None])
    # A count of 1 may have a mean as low as 0.025.
    assert (recall.estimate, recall.ci_high) == pytest.approx((20 / 520, 20 / (21 + 0.025 * 499)))
