from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import nnls

from fewlabels.pool import subsample
from fewlabels.regression.estimation import estimate
from fewlabels.regression.forecast import forecast
from fewlabels.solving.blend import best_blend
from tests.regression.helped_labs import RESPONSES, helped_lab, lab_with, misses, whole_fit
from tests.regression.labs import after, measured, oracle, warnings_of


def fits_of(lab, histories, estimator="assisted"):
    return [estimate(lab.pool, history, estimator=estimator, scope="pool") for history in histories]


def sharp_lab(rows=1500):
    """The assay is nearly the response, so that any mistake in the pool's sum stands out."""
    random = np.random.default_rng(1)
    a, assay = random.normal(size=(2, rows))
    assay = np.sort(assay)
    columns = {"a": a, "assay": assay}
    return lab_with(columns, random.normal(a + assay, 0.05), "a")


@pytest.mark.parametrize("kind", RESPONSES)
def test_every_family_gains_and_keeps_its_variance_honest(kind):
    lab = helped_lab(kind)
    histories = [after(lab, ("pilot", 200), seed=seed) for seed in range(7)]
    histories.append(after(lab, ("pilot", 100), ("assisted", 100)))
    errors, std_errors = misses(fits_of(lab, histories), whole_fit(lab))
    plain, plain_std_errors = misses(fits_of(lab, histories, "weighted"), whole_fit(lab))
    assert np.square(errors / plain_std_errors).mean() < 0.6 * np.square(plain / plain_std_errors).mean()
    assert 0.5 < np.sqrt(np.square(errors / std_errors).mean()) < 1.5


def test_a_helper_that_knows_the_answer_gives_the_whole_pools_fit_and_says_what_it_bought():
    lab = sharp_lab()
    (fit,) = fits_of(lab, [after(lab, ("pilot", 150))])
    assert fit.solution.beta == pytest.approx(oracle(lab, np.arange(1500)).params, abs=0.02)
    bought = fit.assistance
    assert (bought.used, bought.helpers, bought.equivalent_random_rows_without) == (True, ("assay",), 150)
    assert bought.equivalent_random_rows == round(1500 / (1 + 9 * bought.variance_ratio)) > 1200
    assert f"{bought.equivalent_random_rows:,} chosen at random" in bought.message


def test_with_too_few_rows_it_is_the_weighted_fit_and_says_so():
    lab = sharp_lab()
    history = after(lab, ("pilot", 25))
    (fit,), (weighted,) = fits_of(lab, [history]), fits_of(lab, [history], "weighted")
    assert (fit.coefficients, fit.assistance.used) == (weighted.coefficients, False)
    assert "takes 40 measured rows, and there are 25" in fit.assistance.message


def test_a_census_needs_no_help():
    lab = sharp_lab(60)
    (fit,) = fits_of(lab, [after(lab, ("pilot", 60))])
    assert fit.solution.beta == pytest.approx(oracle(lab, np.arange(60)).params)
    assert not (fit.solution.root.any() or fit.assistance.used)


def test_helpers_that_know_nothing_change_next_to_nothing():
    random = np.random.default_rng(2)
    a, noise, y = random.normal(size=(3, 2000))
    lab = lab_with(
        {"a": a, "noise": noise, "constant": np.ones(2000), "wild": 1e200 * (noise > 2)}, a + y, "a"
    )
    histories = [after(lab, ("pilot", 150), seed=seed) for seed in range(8)]
    errors, std_errors = misses(fits_of(lab, histories), 0)
    plain, plain_std_errors = misses(fits_of(lab, histories, "weighted"), 0)
    assert np.square((errors - plain) / plain_std_errors).mean() < 0.05
    assert std_errors == pytest.approx(plain_std_errors, rel=0.05)


def test_neither_the_order_of_results_nor_their_units_matter():
    lab = helped_lab()
    history = after(lab, ("pilot", 100))
    backward = measured(lab, history.measured_positions[::-1], history)
    tiny = replace(history, responses=history.responses * 2.0**-60)
    fit, other, scaled = (one.solution.beta for one in fits_of(lab, [history, backward, tiny]))
    assert other == pytest.approx(fit, rel=1e-9)
    assert scaled * 2.0**60 == pytest.approx(fit, rel=1e-9)


@pytest.mark.parametrize("fate", ["excluded", "restored", "unmeasurable"])
def test_rows_that_no_weight_stands_for_are_not_in_the_pools_sum(fate):
    lab, high = sharp_lab(), np.arange(1200, 1500)
    excluded = high if fate != "unmeasurable" else high[:0]
    history = after(lab, ("pilot", 150), history=replace(lab.start(), barred_positions=high))
    barred = {"barred_positions": high, "excluded_positions": excluded} if fate != "restored" else {}
    history = replace(history, **{"barred_positions": high[:0], **barred})
    (fit,) = fits_of(lab, [history])
    assert fit.solution.beta == pytest.approx(oracle(lab, np.arange(1200)).params, abs=0.02)
    assert ("unreached_rows" in warnings_of(fit)) == (fate == "restored")


@pytest.mark.parametrize("fate", ["excluded", "unmeasurable"])
def test_drawn_rows_that_are_lost_take_their_share_of_the_pools_sum_with_them(fate):
    lab, fits, targets = sharp_lab(), [], []
    # Half of the results are spoilt whatever they are, or else no row with a high assay can be measured.
    is_lost = np.arange(1500) % 2 == 0 if fate == "excluded" else np.arange(1500) >= 1100
    for seed in range(8):
        history = after(lab, ("pilot", 300), seed=seed)
        drawn = history.measured_positions
        lost = drawn[is_lost[drawn]]
        barred = {"barred_positions": lost, "excluded_positions": lost if fate == "excluded" else lost[:0]}
        fits += fits_of(lab, [measured(lab, drawn[~is_lost[drawn]], history, **barred)])
        outside = lost if fate == "excluded" else np.flatnonzero(is_lost)
        targets.append(whole_fit(lab, np.setdiff1d(np.arange(1500), outside)))
    scores = [np.divide(*misses([fit], target)) for fit, target in zip(fits, targets, strict=True)]
    assert np.sqrt(np.square(scores).mean()) < 1.5


def test_rows_measured_by_hand_and_a_single_batch_stand_for_what_their_weights_say():
    lab = sharp_lab()
    history = after(lab, ("pilot", 150), history=measured(lab, np.arange(1300, 1500)))
    assert fits_of(lab, [history])[0].solution.beta == pytest.approx(whole_fit(lab), abs=0.02)
    alone = estimate(lab.pool, history, estimator="assisted", batch="1")
    assert alone.solution.beta == pytest.approx(whole_fit(lab, np.arange(1300)), abs=0.03)


def test_a_level_that_nobody_measured_is_left_out_of_the_pools_sum():
    random, rare = np.random.default_rng(1), np.arange(1500) >= 1485
    a, assay = random.normal(size=(2, 1500)) + [[0], [20]] * rare
    columns = {"a": a, "site": np.where(rare, "q", "p").tolist(), "assay": assay}
    lab = lab_with(columns, random.normal(a + assay, 0.05), ["a", "site"])
    histories = (after(lab, ("pilot", 200), seed=seed) for seed in range(60))
    (fit,) = fits_of(lab, [next(one for one in histories if not rare[one.measured_positions].any())])
    assert fit.solution.beta[:2] == pytest.approx(whole_fit(lab)[:2], abs=0.015)


def test_the_subsample_of_a_large_pool_adds_its_own_variance(monkeypatch):
    monkeypatch.setattr(subsample, "WHOLE_POOL_ROWS", 100)
    monkeypatch.setattr(subsample, "UNIFORM_ROWS", 50)
    fits = []
    for seed in range(12):
        monkeypatch.setattr(subsample, "SEED", 10 + seed)
        lab = sharp_lab(6000)
        fits += fits_of(lab, [after(lab, ("pilot", 150), seed=seed)])
    errors, std_errors = misses(fits, whole_fit(lab))
    assert 0.6 < np.sqrt(np.square(errors / std_errors).mean()) < 1.4
    assert all(
        (fit.leftover.of_subsample > 0.5 * one**2).all() for fit, one in zip(fits, std_errors, strict=True)
    )


@pytest.mark.parametrize(
    ("kind", "method"), [("linear", "sample"), ("logistic", "assisted"), ("multinomial", "assisted")]
)
def test_the_forecast_foretells_the_assisted_standard_errors(kind, method):
    lab = helped_lab(kind)
    history = after(lab, ("pilot", 300))
    told = forecast(
        lab.pool, lab.source, history, estimator="assisted", scope="pool", method=method, more=[400, 1700]
    )
    today, later = fits_of(lab, [history, after(lab, (method, 400), history=history)])
    assert np.mean(told.steps[0].std_errors / misses([later], 0)[1]) == pytest.approx(1, abs=0.2)
    assert told.steps[1].std_errors == pytest.approx(np.zeros(len(told.terms)), abs=1e-4)
    assert told.equivalent_random_rows == today.assistance.equivalent_random_rows


def test_the_blend_is_nonnegative_least_squares_with_each_row_left_out():
    random = np.random.default_rng(0)
    guesses = random.normal(size=(30, 3, 2))
    scores = np.array([0.5, 0.4, -0.3]) @ guesses + 0.3 * random.normal(size=(30, 2))
    blend, stacked = best_blend(scores, guesses, guesses[:0]), guesses.swapaxes(1, 2).reshape(60, 3)
    assert blend.shares == pytest.approx(nnls(stacked, scores.ravel())[0], abs=1e-6)
    assert blend.without_row[0] == pytest.approx(nnls(stacked[2:], scores[1:].ravel())[0], abs=1e-6)
