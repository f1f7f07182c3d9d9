"""Budgets, refusals and progress."""

from dataclasses import replace

import numpy as np
import pytest

from fewlabels.errors import PoolError
from fewlabels.sampling.draw import draw
from fewlabels.sampling.request import DrawRequest
from fewlabels.sampling.rules import inclusion
from tests.sampling.studies import make_study, number_table, synthetic_study

WAYS = [
    {"kind": "pilot"},
    {"kind": "pilot", "stratify_by": "odd"},
    {"method": "sample"},
    {"method": "poisson"},
    {"method": "design"},
]


@pytest.fixture(scope="module")
def priced():
    random = np.random.default_rng(0)
    table = number_table(
        random.normal(size=(600, 2)), price=random.uniform(1, 9, 600), odd=[True, False] * 300
    )
    return make_study(table, cost="price")


@pytest.mark.parametrize("way", WAYS)
def test_money_is_used_and_never_exceeded(priced, way):
    batches = priced.draws(range(6), spend=300, **way)
    for drawn in batches:
        assert drawn.cost == pytest.approx(sum(drawn.rows["price"].to_pylist()))
        assert sum(drawn.rows["price"].to_pylist()) <= 300
    assert np.mean([drawn.cost for drawn in batches]) > 270


@pytest.mark.parametrize("way", WAYS)
def test_money_for_one_row_or_for_all(priced, way):
    assert len(priced.draw(spend=1.5, **way).positions) == 1
    assert len(priced.draw(spend=1e12, **way).positions) == 600
    assert 10 < len(priced.draw(spend=1e12, max_rows=30, **way).positions) <= 30


@pytest.mark.parametrize("way", [*WAYS, {"method": "osumc"}])
def test_caps_are_never_exceeded(priced, way):
    for drawn in priced.draws(range(6), size=40, max_rows=40, **way):
        assert len(drawn.positions) <= 40
    for drawn in priced.draws(range(6), size=40, max_cost=60, **way):
        assert 0 < sum(drawn.rows["price"].to_pylist()) <= 60
        assert way.get("method") == "poisson" or "money left" in drawn.notices[0]


def test_rows_too_dear_to_draw_have_no_chance(priced):
    rows = np.arange(600)
    table = priced.source.take(rows)
    chances = inclusion(priced.draw(spend=5).rule, table, rows)
    np.testing.assert_array_equal(chances > 0, table["price"].to_numpy() <= 5)


def test_osumc_does_not_charge_for_rows_already_paid_for(priced):
    drawn = replace(priced, pending=np.arange(600)).draw(method="osumc", size=50, max_cost=1)
    assert (drawn.draws.sum(), drawn.cost) == (50, 0)


@pytest.mark.parametrize("way", WAYS)
def test_asking_for_more_than_is_left_says_how_many_are(priced, way):
    with pytest.raises(PoolError, match="at most 5") as caught:
        replace(priced, barred=np.arange(595)).draw(size=6, **way)
    assert caught.value.code == "pool_exhausted"


@pytest.mark.parametrize("way", [*WAYS, {"method": "osumc"}])
def test_a_pool_with_nothing_left(priced, way):
    with pytest.raises(PoolError) as caught:
        replace(priced, barred=np.arange(600)).draw(size=1, **way)
    assert caught.value.code == "pool_exhausted"


@pytest.mark.parametrize(
    ("request_", "code", "words"),
    [
        ({}, "invalid_request", "either size"),
        ({"spend": 5}, "invalid_request", "cost column"),
        ({"size": 5, "criterion": "D"}, "invalid_request", "needs method design"),
        ({"size": 5, "focus": ["x9"]}, "invalid_request", "not a term"),
        ({"size": 5, "focus": [[1, 0]]}, "invalid_request", "rows of 4 numbers"),
        ({"size": 5, "focus": [[0, 0, 0, 0]]}, "invalid_request", "not all 0"),
        ({"size": 5, "stratify_by": "x0"}, "invalid_request", "Only a pilot"),
        ({"kind": "pilot", "size": 5, "stratify_by": "x0"}, "invalid_request", "holds numbers"),
        ({"kind": "pilot", "size": 5, "method": "design"}, "invalid_request", "random sample"),
        ({"size": 5, "max_rows": 4}, "limit_exceeded", "at most 4"),
        ({"size": 5}, "pilot_needed", "Draw a pilot"),
    ],
)
def test_a_request_that_cannot_be_met_says_what_to_do(request_, code, words):
    with pytest.raises(PoolError, match=words) as caught:
        synthetic_study("logistic", 100, 3).draw(**request_)
    assert caught.value.code == code


def test_a_focus_on_a_term_that_never_varies_is_refused():
    study = make_study(number_table(np.column_stack([np.arange(9.0), np.full(9, 0.3)])))
    with pytest.raises(PoolError, match="terms that vary"):
        study.draw(size=3, focus=["x1"])


def test_a_pilot_barely_begun_is_to_be_measured_first():
    study = replace(synthetic_study("poisson", 100, 3), measured=[0, 1], pending=np.arange(2, 30))
    with pytest.raises(PoolError, match="at least 4 .* has 2. Measure the 28 pending"):
        study.draw(size=5)


@pytest.mark.parametrize("method", ["sample", "design"])
def test_progress_rises_to_one(method):
    study, seen = synthetic_study("linear", 500, 3), []
    draw(study.pool, study.source, study.history, DrawRequest("optimal", method, size=20), seen.append)
    assert len(seen) > 2
    assert seen == sorted(seen)
    assert seen[-1] == 1
