from dataclasses import replace

import numpy as np
import pytest

from fewlabels.chunks.source import Source
from fewlabels.pool.building import extend_pool
from fewlabels.regression.estimation import estimate
from fewlabels.sampling.chances.weights import study_weights
from fewlabels.sampling.rules import inclusion
from tests.regression.labs import (
    ORACLES,
    WORKSPACE,
    after,
    figures,
    measured,
    oracle,
    synthetic_lab,
    warnings_of,
)


def weighted(lab, history):
    return estimate(lab.pool, history, estimator="weighted", scope="pool")


@pytest.mark.parametrize("family", ORACLES)
def test_rows_are_weighted_by_their_chance_in_any_batch(family):
    lab = synthetic_lab(family)
    history = after(lab, ("pilot", 100), ("sample", 60), ("poisson", 60), ("osumc", 60))
    missed = [
        1 - inclusion(batch.rule, history.measured, history.measured_positions) for batch in history.batches
    ]
    weights, fit = 1 / (1 - np.prod(missed, axis=0)), weighted(lab, history)
    assert fit.rows.weights == pytest.approx(weights) and fit.variance == "robust"
    expected = oracle(lab, history.measured_positions, var_weights=weights)
    assert figures(fit.coefficients, "estimate") == pytest.approx(expected.params)


def test_a_mean_has_the_textbook_finite_population_error():
    lab = synthetic_lab("linear", rows=400)
    lab = replace(
        lab, pool=replace(lab.pool, encoding=replace(lab.pool.encoding, terms=lab.pool.encoding.terms[:1]))
    )
    history = after(lab, ("pilot", 200))
    textbook = history.responses.std(ddof=1) * np.sqrt((1 - 200 / 400) / 200)
    assert weighted(lab, history).coefficients[0].std_error == pytest.approx(textbook, rel=0.005)


@pytest.mark.parametrize("last", ["sample", "design"])
def test_measuring_everything_gives_the_whole_pool_fit_with_no_error(last):
    lab = synthetic_lab("linear", rows=80)
    fit = weighted(lab, after(lab, ("pilot", 20), (last, 60)))
    assert figures(fit.coefficients, "estimate") == pytest.approx(oracle(lab, np.arange(80)).params)
    assert figures(fit.coefficients, "std_error") == pytest.approx(0, abs=1e-6)


def test_a_wrong_model_fires_the_check_and_weights_still_cover_when_a_batch_is_half_done():
    lab = synthetic_lab("linear", bend=0.25)
    truth, covered, fired = oracle(lab, np.arange(3000)).params, [], []
    for seed in range(60):
        history = after(lab, ("pilot", 150), ("sample", 600), seed=seed)
        done = np.concatenate([history.batches[0].positions, history.batches[1].positions[:300]])
        fit = weighted(lab, measured(lab, done, history))
        covered.append(
            (figures(fit.coefficients, "ci_low") < truth) & (truth < figures(fit.coefficients, "ci_high"))
        )
        fired.append(fit.model_check.fired)
    assert 0.91 < np.mean(covered) < 0.99 and np.mean(fired) > 0.8
    assert "incomplete_batch" not in warnings_of(fit)
    assert "Use the weighted estimator" in warnings_of(estimate(lab.pool, history))["model_check"]


@pytest.mark.parametrize(
    ("family", "noise"),
    [
        ("logistic", None),
        ("linear", lambda random, mean, a: random.normal(mean, 0.3 + a**2)),
        ("poisson", lambda random, mean, _: random.poisson(random.gamma(2, mean / 2))),
    ],
)
def test_the_check_is_quiet_when_the_mean_is_right_whatever_the_noise(family, noise):
    fired = 0
    for seed in range(40):
        lab = synthetic_lab(family, rows=1500, noise=noise, seed=seed)
        check = estimate(lab.pool, after(lab, ("pilot", 100), ("sample", 200))).model_check
        assert check.df == 5
        fired += check.fired
    assert fired <= 5


def test_the_check_says_why_it_cannot_run():
    lab = synthetic_lab("linear")
    assert "same weight" in estimate(lab.pool, after(lab, ("pilot", 50))).model_check.reason
    assert "at least" in estimate(lab.pool, after(lab, ("sample", 12))).model_check.reason


def test_a_cancelled_batch_counts_for_nothing_even_if_its_rows_come_up_again():
    lab = synthetic_lab("linear", rows=100)
    cancelled = measured(lab, [], after(lab, ("pilot", 50)))
    history = after(lab, ("pilot", 20), history=cancelled, seed=1)
    assert np.intersect1d(*(batch.positions for batch in history.batches)).size
    assert study_weights(lab.pool, history).weights == pytest.approx(np.full(20, 5))


def test_rows_picked_by_hand_count_only_as_far_as_no_random_row_stands_for_them():
    lab = synthetic_lab("linear", rows=100)
    history = after(lab, ("pilot", 20))
    picked = np.setdiff1d(np.arange(100), history.measured_positions)[:40]
    fit = weighted(lab, measured(lab, [*history.measured_positions, *picked], history))
    assert fit.rows.weights == pytest.approx([5] * 20 + [0] * 40)
    assert "40" in warnings_of(fit)["chosen_rows"]
    assert figures(fit.coefficients, "ci_low") == pytest.approx(
        figures(weighted(lab, history).coefficients, "ci_low")
    )
    # Half of the rest is drawn, so q = 0.2 + 0.8 / 2, of which 0.2 came before the picks.
    later = after(lab, ("pilot", 20), history=measured(lab, [*history.measured_positions, *picked], history))
    weights = study_weights(lab.pool, later).weights
    assert weights[np.isin(later.measured_positions, picked)] == pytest.approx(0.5 / 0.6)
    assert weights.sum() == pytest.approx(100)


def test_barred_rows_leave_the_pool_and_not_a_gap_in_their_batch():
    lab = synthetic_lab("linear", rows=100)
    history = after(lab, ("pilot", 25))
    rows = history.measured_positions
    fit = weighted(lab, measured(lab, rows[5:], history, barred_positions=rows[:5]))
    assert fit.rows.weights == pytest.approx(np.full(20, 4))
    assert set(warnings_of(fit)) == {"barred_rows"}


def test_appended_rows_are_named_until_a_batch_reaches_them():
    first = synthetic_lab("linear", rows=200)
    history = after(first, ("pilot", 40))
    source = Source.in_memory(first.source.take(np.arange(300) % 200), WORKSPACE)
    pool = extend_pool(first.pool, source, max_terms=10, max_levels=10)
    lab = replace(first, pool=pool, source=source, responses=np.resize(first.responses, 300))
    assert "100 rows" in warnings_of(weighted(lab, history))["appended_rows"]
    fit = weighted(lab, after(lab, ("pilot", 52), history=history))
    assert fit.rows.inclusion == pytest.approx(np.where(fit.rows.positions < 200, 1 - 0.8 * 0.8, 0.2))
    assert "appended_rows" not in warnings_of(fit)


def test_weights_need_no_fit():
    lab = synthetic_lab("logistic", rows=100)
    assert study_weights(lab.pool, lab.start()).weights.size == 0
    assert study_weights(lab.pool, after(lab, ("pilot", 2))).weights == pytest.approx([50, 50])


def test_rows_picked_before_any_batch_leave_the_others_weights_alone():
    lab = synthetic_lab("linear", rows=300)
    for seed in range(6):
        history = after(lab, ("sample", 40), history=measured(lab, range(50)), seed=seed)
        chances = inclusion(history.batches[0].rule, history.measured, history.measured_positions)
        expected = np.where(history.measured_positions < 50, 1, 1 / chances)
        assert study_weights(lab.pool, history).weights == pytest.approx(expected)
