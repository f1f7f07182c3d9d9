"""On a large pool, an aimed or assisted draw scores only the rows that it could take."""

from functools import cache

import numpy as np
import pytest
from scipy.special import expit

from fewlabels.questions.kinds import KINDS
from fewlabels.sampling import distinct_rows, rules
from fewlabels.sampling.request import DrawRequest
from tests.regression.helped_labs import lab_with

ROWS, SIZE = 300_000, 400
F1 = KINDS["f1"](prediction="score", threshold=0.5)


@cache
def started():
    random = np.random.default_rng(0)
    x, other = random.normal(size=(2, ROWS))
    score = expit(2.5 * x - 2)
    lab = lab_with({"x": x, "score": score, "other": other}, random.random(ROWS) < score, ["x"], "logistic")
    return lab, lab.measure(lab.start(), DrawRequest("pilot", size=200))[0]


@pytest.fixture
def full_passes(monkeypatch):
    made, real = [], distinct_rows.sift
    monkeypatch.setattr(
        distinct_rows, "sift", lambda *given, **named: made.append(1) or real(*given, **named)
    )
    return made


@pytest.mark.parametrize("questions", [[F1], []], ids=["aimed", "assisted"])
@pytest.mark.parametrize("where", [None, {"other": {"min": 0}}])
def test_its_stated_chances_add_up_to_its_size_and_stand_for_the_pool(full_passes, questions, where):
    lab, history = started()
    full_passes.clear()
    drawn = lab.measure(history, DrawRequest("optimal", "assisted", SIZE, where=where), questions)[1]
    every = np.arange(ROWS)
    chances = rules.inclusion(drawn.rule, table := lab.source.take(every), every)
    assert not full_passes and len(set(drawn.positions) - set(history.measured_positions)) == SIZE
    assert chances.sum() == pytest.approx(SIZE, rel=0.03) and chances[drawn.positions].min() > 0
    scores = table["score"].to_numpy()
    assert scores[drawn.positions].mean() == pytest.approx(chances @ scores / chances.sum(), abs=0.04)


def test_a_narrow_filter_is_served_by_a_full_pass(full_passes):
    lab, history = started()
    request = DrawRequest("optimal", "assisted", 50, where={"other": {"min": 3}})
    assert len(lab.measure(history, request, [F1])[1].positions) == 50 and full_passes
