from dataclasses import replace

import numpy as np
import pytest

from fewlabels.errors import PoolError
from fewlabels.regression.estimation import estimate
from fewlabels.regression.forecast import forecast, suggested_pilot
from tests.regression.labs import ORACLES, after, figures, lab_of, measured, synthetic_lab


def foresee(lab, history, **options):
    return forecast(lab.pool, lab.source, history, **options)


def errors(lab, history, **options):
    return figures(estimate(lab.pool, history, **options).coefficients, "std_error")


@pytest.mark.parametrize("family", ORACLES)
@pytest.mark.parametrize(
    ("method", "options"),
    [
        ("sample", {}),
        ("design", {}),
        ("poisson", {"variance": "robust"}),
        ("sample", {"estimator": "weighted"}),
    ],
)
def test_the_forecast_comes_true(family, method, options):
    lab = synthetic_lab(family)
    history = after(lab, ("pilot", 400))
    now, later = foresee(lab, history, method=method, more=[0, 600], **options).steps
    assert now.std_errors == pytest.approx(errors(lab, history, **options))
    obtained = errors(lab, after(lab, (method, 600), history=history), **options)
    assert later.rows_measured == 1000 and later.std_errors == pytest.approx(obtained, rel=0.15)


@pytest.mark.parametrize("estimator", ["unweighted", "weighted"])
def test_pending_rows_count_as_measured(estimator):
    lab = synthetic_lab("poisson")
    finished = after(lab, ("pilot", 300), ("sample", 500))
    pilot, batch = finished.batches
    history = measured(lab, pilot.positions, finished)
    history = replace(history, pending=lab.source.take(batch.positions), pending_positions=batch.positions)
    found = foresee(lab, history, estimator=estimator, more=[0, 10**9])
    assert found.steps[0].std_errors == pytest.approx(errors(lab, finished, estimator=estimator), rel=0.15)
    assert found.steps[1].more == found.rows_left == 2200


@pytest.mark.parametrize("method", ["sample", "design", "osumc"])
def test_the_rows_named_just_reach_the_target(method):
    lab = synthetic_lab("linear")
    history = after(lab, ("pilot", 100))
    target = foresee(lab, history, method=method, target_se=0.08).target
    assert not target.reached and target.limiting_term.startswith("group")
    fewer, enough = foresee(
        lab, history, method=method, more=[int(0.9 * target.more_rows), target.more_rows]
    ).steps
    assert max(enough.std_errors[1:]) <= 0.08 < max(fewer.std_errors[1:])


def test_a_target_may_be_met_or_out_of_reach():
    lab = synthetic_lab("linear")
    history = after(lab, ("pilot", 100))
    assert foresee(lab, history, target_se={"a": 0.5}).target.reached
    target = foresee(lab, history, target_se={"a": 0.001}).target
    assert target.more_rows is None and "all 2,900 rows left" in target.reason


def test_an_unmeasured_level_is_foreseen_and_a_dependent_term_is_not():
    random = np.random.default_rng(0)
    x = random.normal(size=300)
    lab = lab_of({"x": x, "twice": 2 * x, "g": ["a"] * 280 + ["b"] * 20}, random.normal(size=300))
    found = foresee(lab, measured(lab, range(40)), more=[0, 50], target_se=0.4)
    assert [[error is None for error in step.std_errors[2:]] for step in found.steps] == [
        [True, True],
        [True, False],
    ]
    assert 5 < found.target.more_rows < 100
    assert foresee(lab, measured(lab, range(40)), target_se={"twice": 1}).target.more_rows is None


@pytest.mark.parametrize("estimator", ["unweighted", "weighted"])
def test_a_pool_that_is_used_up_has_nothing_more_to_give(estimator):
    lab = synthetic_lab("linear", rows=60)
    found = foresee(lab, after(lab, ("pilot", 60)), estimator=estimator, more=[10], target_se=0.01)
    assert found.steps[0].std_errors == pytest.approx(found.std_errors) and found.equivalent_random_rows == 60


def test_the_equivalent_random_sample_is_as_precise():
    random = np.random.default_rng(0)
    lab = lab_of(dict(zip("abc", random.normal(size=(3, 3000)), strict=True)), random.normal(size=3000))
    history = after(lab, ("design", 150))
    rows = foresee(lab, history).equivalent_random_rows
    sampled = [errors(lab, after(lab, ("pilot", rows), seed=seed))[1:] for seed in range(10)]
    assert rows > 300 and np.mean(sampled) == pytest.approx(errors(lab, history)[1:].mean(), rel=0.15)


@pytest.mark.parametrize(
    "options",
    [{"method": "best"}, {"more": [-1]}, {"target_se": 0.0}, {"target_se": {"z": 1}}, {"target_se": {}}],
)
def test_bad_requests_are_refused(options):
    lab = synthetic_lab("linear", rows=100)
    with pytest.raises(PoolError, match="invalid_request"):
        foresee(lab, measured(lab, range(30)), **options)


@pytest.mark.parametrize(
    ("family", "rows", "size"), [("logistic", 3000, 75), ("linear", 3000, 20), ("poisson", 15, 7)]
)
def test_the_suggested_pilot_suits_the_family_and_the_pool(family, rows, size):
    assert suggested_pilot(synthetic_lab(family, rows).pool) == size


def test_a_design_is_foreseen_on_a_pool_too_large_to_hold_whole():
    lab = synthetic_lab("poisson", rows=100_000)
    history = after(lab, ("pilot", 200))
    [step] = foresee(lab, history, method="design", more=[50]).steps
    assert step.std_errors == pytest.approx(errors(lab, after(lab, ("design", 50), history=history)), rel=0.1)
