import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import statsmodels.api as sm

from fewlabels.pool.building import extend_pool
from fewlabels.pool.subsample import pool_sample
from fewlabels.sampling import distinct_rows as distinct
from fewlabels.sampling.rules import inclusion
from tests.sampling.studies import (
    VARIANCE,
    chunked_source,
    make_study,
    number_table,
    plain_scores,
    respond,
    standardised,
    synthetic_study,
)
from tests.shared_data import shared_file

ORACLES = {"linear": sm.families.Gaussian, "logistic": sm.families.Binomial, "poisson": sm.families.Poisson}


def expected_scores(study, method, target="A", measured=None):
    encoded, family = study.encoded, study.pool.model.family
    x = standardised(encoded.x) if study.pool.model.standardize else encoded.x
    if family == "linear":
        return plain_scores(x, np.ones(len(x)), slice(None), target)
    rows = study.measured if measured is None else measured
    glm = sm.GLM(study.responses[rows], x[rows], ORACLES[family](), offset=encoded.offset[rows])
    variances = VARIANCE[family](x @ glm.fit(tol=1e-12).params + encoded.offset)
    return plain_scores(x, variances, rows if method == "osumc" else slice(None), target)


def all_inclusions(study, drawn):
    positions = np.arange(study.source.rows)
    return inclusion(
        json.loads(json.dumps(drawn.rule, allow_nan=False)), study.source.take(positions), positions
    )


@pytest.mark.parametrize("family", ORACLES)
@pytest.mark.parametrize("criterion", ["A", "L"])
@pytest.mark.parametrize("standardize", [True, False])
def test_probabilities_follow_their_formulas(family, criterion, standardize):
    study = synthetic_study(family, 3000, 4, pilot=200, standardize=standardize)
    drawn = study.draw(method="osumc", size=300, criterion=criterion)
    scores = expected_scores(study, "osumc", criterion)
    np.testing.assert_allclose(drawn.probabilities, scores[drawn.positions] / scores.sum(), rtol=1e-5)
    assert drawn.draws.sum() == 300

    drawn = study.draw(size=300, criterion=criterion)
    scores = expected_scores(study, "sample", criterion)
    scores[study.measured] = 0
    expected = 0.9 * scores[drawn.positions] / scores.sum() + 0.1 / 2800
    np.testing.assert_allclose(drawn.probabilities, expected, rtol=1e-5)
    assert len(np.setdiff1d(drawn.positions, study.measured)) == 300
    assert drawn.rows == study.source.take(drawn.positions)


def test_osumc_keeps_to_the_pilot_in_later_rounds_and_counts_the_exposure():
    random = np.random.default_rng(1)
    x, days = random.normal(size=(2000, 3)), random.uniform(0.2, 5, 2000)
    responses = respond("poisson", x.sum(axis=1) / 3 + np.log(days), random)
    first = make_study(number_table(x, days=days), "poisson", responses, exposure="days").after(
        "pilot", size=100
    )
    drawn = first.after("optimal", size=100).draw(method="osumc", size=50)
    scores = expected_scores(first, "osumc")
    np.testing.assert_allclose(drawn.probabilities, scores[drawn.positions] / scores.sum(), rtol=1e-5)


def test_a_focus_is_in_the_users_units():
    study = synthetic_study("logistic", 2000, 3, pilot=200)
    raw = replace(study, pool=synthetic_study("logistic", 2000, 3, standardize=False).pool)
    contrasts = [[1, 2, 0, 0], [0, 0, 1, -30]]
    for tried, focus, target, by in (
        (study, contrasts, np.array(contrasts), raw),
        (raw, ["x0", "x2"], np.eye(4)[[1, 3]], raw),
        (study, ["x0", "x2"], np.eye(4)[[1, 3]], study),
    ):
        drawn, scores = tried.draw(method="osumc", size=50, focus=focus), expected_scores(by, "osumc", target)
        np.testing.assert_allclose(drawn.probabilities, scores[drawn.positions] / scores.sum(), rtol=1e-5)


@pytest.mark.parametrize("standardize", [True, False])
def test_float32_keeps_the_probabilities_of_the_superconductors(standardize):
    frame = pd.read_csv(shared_file("superconductivity_part.csv.gz")).drop(columns="critical_temp")
    study = make_study(number_table(frame.to_numpy(float)), standardize=standardize)
    x = standardised(study.encoded.x) if standardize else study.encoded.x
    scores = np.linalg.norm(np.linalg.pinv(x), axis=0)
    drawn = study.draw(method="osumc", size=1000)
    np.testing.assert_allclose(drawn.probabilities, scores[drawn.positions] / scores.sum(), rtol=1e-5)


@pytest.mark.parametrize(
    "request_",
    [
        {"method": "sample", "size": 25},
        {"method": "poisson", "size": 25},
        {"method": "osumc", "size": 25},
        {"method": "sample", "spend": 150},
    ],
)
def test_rows_are_drawn_as_often_as_their_rule_says(request_):
    random = np.random.default_rng(2)
    table = number_table(random.standard_t(1.5, size=(80, 2)), price=random.uniform(1, 9, 80))
    study = replace(make_study(table, standardize=False, cost="price"), barred=[3, 4], pending=[5])
    batches = study.draws(range(250), criterion="L", **request_)
    counts = np.bincount(np.concatenate([drawn.positions for drawn in batches]), minlength=80)
    chances = all_inclusions(study, batches[0])
    withheld = [3, 4] if request_["method"] == "osumc" else [3, 4, 5]
    assert not counts[withheld].any()
    assert chances[withheld].all()
    assert chances.max() > 0.8
    chances[withheld] = 0
    assert np.all(np.abs(counts - 250 * chances) <= 4 * np.sqrt(250 * chances * (1 - chances)) + 1e-6)


def test_a_large_pool_is_drawn_without_bias_also_when_every_batch_has_one_seed():
    study = synthetic_study("linear", 40_000, 2)
    ratios = []
    for seed in range(12):
        piloted = study.after("pilot", size=500, seed=seed)
        drawn = piloted.draw(size=500, seed=seed)
        ratios.append(np.sum(1 / inclusion(drawn.rule, drawn.rows, drawn.positions)) / 39_500)
    assert np.mean(ratios) == pytest.approx(1, abs=0.02)


def test_a_sieve_set_too_tight_changes_nothing(monkeypatch):
    study = synthetic_study("linear", 40_000, 2)
    expected = study.draw(size=200).positions
    monkeypatch.setattr(distinct._Chances, "sieve", tight_at_first(distinct._Chances.sieve))
    np.testing.assert_array_equal(study.draw(size=200).positions, expected)


def tight_at_first(sieve):
    factors = iter([0.01])
    return lambda chances, margin: sieve(chances, margin * next(factors, 1))


def test_items_come_in_random_order():
    drawn = synthetic_study("linear", 3000, 4).draw(size=1500)
    for trait in (drawn.positions, drawn.probabilities):
        assert abs(np.corrcoef(np.arange(1500), trait)[0, 1]) < 0.1


def test_a_rule_outlives_an_append_with_a_new_level():
    random = np.random.default_rng(3)
    table = pa.table({"site": ["m", "n"] * 50 + ["a"] * 10, "x": random.normal(size=110)})
    study = make_study(table[:100], source=chunked_source(table, [100]))
    drawn, source = study.draw(size=20), chunked_source(table, [100, 10])
    grown = replace(study, source=source, pool=extend_pool(study.pool, source, max_terms=9, max_levels=9))
    np.testing.assert_array_equal(all_inclusions(grown, drawn), [*all_inclusions(study, drawn), *[0] * 10])
    assert all_inclusions(grown, drawn).sum() == pytest.approx(20)
    assert grown.draw(size=20).positions.max() >= 100
    assert replace(study, source=source).draw(size=100).positions.max() == 99


def test_the_subsample_holds_every_level_and_stands_for_the_pool():
    random = np.random.default_rng(4)
    sites = np.array(["common"] * 60_000, dtype=object)
    sites[:20] = [f"rare {number}" for number in range(20)]
    study = make_study(pa.table({"x": random.exponential(size=60_000), "site": sites}))
    encoded, positions, weights = pool_sample(study.pool, study.source)
    assert len(positions) < 20_000
    assert positions[:20].tolist() == list(range(20))
    np.testing.assert_array_equal(encoded.x, study.encoded.x[positions])
    np.testing.assert_allclose(weights @ encoded.x, study.encoded.x.sum(axis=0), rtol=0.03)
