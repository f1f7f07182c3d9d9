"""What real pilots bring. Every method must still draw sensibly, and without a floating-point warning."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pytest

from fewlabels.pool.model import Power
from fewlabels.sampling.rules import inclusion
from tests.sampling.studies import make_study, number_table, respond, synthetic_study

pytestmark = [
    pytest.mark.filterwarnings("error::RuntimeWarning"),
    pytest.mark.parametrize("method", ["sample", "poisson", "osumc", "design"]),
]


def sound_batch(study, method, size=60, **request):
    drawn = study.draw(method=method, size=size, **request)
    assert len(set(drawn.positions)) == len(drawn.positions) == drawn.rows.num_rows
    assert method == "poisson" or drawn.draws.sum() == size
    assert method in ("sample", "poisson") or study.pool.encode(drawn.rows).eligible.all()
    if method != "design":
        for chances in (drawn.probabilities, inclusion(drawn.rule, drawn.rows, drawn.positions)):
            assert ((chances > 0) & (chances <= 1)).all()
    return drawn


def test_dependent_and_constant_columns(method):
    random = np.random.default_rng(0)
    x = random.normal(size=(1000, 2))
    table = number_table(np.column_stack([x, x.sum(axis=1) + 0.1, np.full(1000, 0.3), np.zeros(1000)]))
    study = make_study(table, "logistic", respond("logistic", x[:, 0], random)).after("pilot", size=80)
    drawn = sound_batch(study, method)
    assert np.linalg.norm(x[drawn.positions], axis=1).mean() > np.linalg.norm(x, axis=1).mean()


@pytest.mark.parametrize("rare", ["a", "z"])
def test_a_level_that_the_pilot_missed_is_sought_out(method, rare):
    random = np.random.default_rng(1)
    x = random.normal(size=2000)
    table = pa.table({"x": x, "site": ["m", "n"] * 990 + [rare] * 20})
    study = replace(make_study(table, "logistic", respond("logistic", x, random)), measured=np.arange(100))
    assert (sound_batch(study, method, size=200).positions >= 1980).sum() >= 4


@pytest.mark.parametrize("family", ["logistic", "poisson"])
def test_responses_that_are_all_zero(method, family):
    study = synthetic_study(family, 1000, 3, pilot=40, bias_reduction="never")
    drawn = sound_batch(replace(study, responses=np.zeros(1000)), method)
    assert "separated" in drawn.notices[0]


def test_tails_as_heavy_as_cauchy(method):
    random = np.random.default_rng(2)
    x = random.normal(size=(40_000, 5)) / np.abs(random.normal(size=(40_000, 1)))
    drawn = sound_batch(make_study(number_table(x), intercept=False, standardize=False), method, size=300)
    assert np.linalg.norm(x, axis=1).argmax() in drawn.positions
    assert method != "design" or drawn.efficiency > 0.99


def test_counts_whose_prediction_overflows(method):
    random = np.random.default_rng(3)
    x = random.normal(size=(2000, 2))
    responses = respond("poisson", x[:, 0], random)
    x[-3:, 0] = [-1e6, 900, 1e6]
    study = replace(make_study(number_table(x), "poisson", responses), measured=np.arange(100))
    drawn = sound_batch(study, method)
    assert method == "osumc" or len(drawn.positions) > 40


def test_units_do_not_change_the_choice(method):
    x = np.random.default_rng(4).normal(size=(1000, 3))
    plain = sound_batch(make_study(number_table(x)), method)
    rescaled = sound_batch(make_study(number_table(x * [1e-30, 1e40, 60] + [0, 0, 1.7e9])), method)
    assert set(plain.positions) == set(rescaled.positions)


def test_a_polynomial_of_degree_ten(method):
    table = pa.table({"x": np.linspace(-9, -3, 1500)})
    study = make_study(table, covariates=[Power("x", degree) for degree in range(1, 11)])
    drawn = sound_batch(study, method, size=110, criterion="D" if method == "design" else "A")
    assert len(set(drawn.positions // 300)) == 5
    assert method != "design" or drawn.efficiency > 0.99


def test_whole_stretches_of_rows_left_out(method):
    x = np.random.default_rng(5).normal(size=70_000)
    sound_batch(make_study(pa.table({"x": pa.array(x, mask=np.arange(70_000) < 69_000)})), method)


def test_an_intercept_alone_and_every_row_asked_for(method):
    drawn = sound_batch(make_study(pa.table({"x": np.arange(60.0)}), covariates=[]), method)
    assert method == "osumc" or len(drawn.positions) == 60
