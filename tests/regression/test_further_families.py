"""Draws, fits, forecasts and predictions of the further kinds of response."""

import json
from dataclasses import replace

import numpy as np
import pytest
import statsmodels.api as sm
from scipy.special import softmax

from fewlabels.errors import PoolError
from fewlabels.measures.readings import Censored
from fewlabels.regression.comparison import Candidate, compare, term_tests
from fewlabels.regression.estimation import estimate
from fewlabels.regression.forecast import forecast
from fewlabels.regression.prediction import predict, surprise
from fewlabels.sampling import rules
from tests.regression.further_labs import CLASSES, KINDS, LIMIT, further_lab
from tests.regression.labs import after, figures, measured, warnings_of

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def everything(lab):
    return lab.source.take(range(lab.source.rows))


def errors(lab, history, **options):
    return figures(estimate(lab.pool, history, **options).coefficients, "std_error")


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("method", ["sample", "poisson", "osumc"])
def test_a_stored_rule_gives_the_chances_that_the_pass_used(kind, method):
    lab = further_lab(kind)
    history = after(lab, ("pilot", 150), (method, 100))
    pilot, batch = history.batches
    rule = json.loads(json.dumps(batch.rule))
    if method == "osumc":
        scores = rules.Scoring.from_json(rule["scoring"]).scores(everything(lab))
        assert scores.sum() == pytest.approx(rule["total"], rel=1e-4)
        assert np.isfinite(errors(lab, history, batch=batch.id, estimator="weighted")).all()
        assert np.isfinite(errors(lab, history, batch=batch.id)).all()
    else:
        chances = np.delete(rules.inclusion(rule, everything(lab), range(3000)), pilot.positions)
        assert chances.sum() == pytest.approx(100, rel=1e-4) and chances.max() > 2 * chances.min()


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("method", "options"),
    [("design", {}), ("poisson", {"variance": "robust"}), ("sample", {"estimator": "weighted"})],
)
def test_the_forecast_comes_true(kind, method, options):
    lab = further_lab(kind)
    history = after(lab, ("pilot", 400))
    if (kind, method) == ("multinomial", "design"):
        for refused in (
            lambda: forecast(lab.pool, lab.source, history, method=method),
            lambda: after(lab, (method, 10), history=history),
        ):
            with pytest.raises(PoolError, match="Use method sample"):
                refused()
        method = "sample"
    [later] = forecast(lab.pool, lab.source, history, method=method, more=[600], **options).steps
    obtained = errors(lab, after(lab, (method, 600), history=history), **options)
    assert later.std_errors == pytest.approx(obtained, rel=0.2)


@pytest.mark.parametrize("kind", KINDS)
def test_the_model_check_tells_a_wrong_model_from_a_right_one(kind):
    right, wrong = (
        estimate(lab.pool, after(lab, ("pilot", 200), ("sample", 700)))
        for lab in (further_lab(kind), further_lab(kind, bend=0.4))
    )
    assert not right.warnings and wrong.model_check.fired


@pytest.mark.parametrize("kind", KINDS)
def test_a_needed_covariate_is_found_by_its_test_and_by_the_error_of_prediction(kind):
    lab = further_lab(kind)
    history = after(lab, ("pilot", 300))
    encoding = lab.pool.encoding
    smaller = replace(lab.pool, encoding=replace(encoding, terms=encoding.terms[:1] + encoding.terms[2:]))
    present, trial = (Candidate(pool, history, estimate(pool, history)) for pool in (smaller, lab.pool))
    found, per_term = compare(present, trial), lab.pool.family.predictors
    assert found.df == per_term and found.p_value < 1e-4 and found.trial_error < found.present_error
    assert [test.df for test in term_tests(lab.pool, trial.estimate.solution)][-1] == 2 * per_term


@pytest.mark.parametrize("kind", KINDS)
def test_clusters_of_one_row_give_about_the_robust_errors(kind):
    lab = further_lab(kind)
    history = after(lab, ("pilot", 400))
    robust = errors(lab, history, variance="robust")
    assert errors(further_lab(kind, cluster="a"), history) == pytest.approx(robust, rel=0.04)


def test_gamma_errors_are_those_of_statsmodels():
    lab = further_lab("gamma")
    x = lab.pool.encode(lab.source.take(range(200))).x
    oracle = sm.GLM(lab.responses[:200], x, sm.families.Gamma(sm.families.links.Log())).fit(tol=1e-13)
    assert errors(lab, measured(lab, range(200))) == pytest.approx(oracle.bse, rel=1e-6)


@pytest.mark.parametrize("kind", KINDS)
def test_readings_fall_where_predicted_and_are_seldom_flagged(kind):
    lab = further_lab(kind)
    fit, table = estimate(lab.pool, measured(lab, range(600))), everything(lab)
    readings = [lab.pool.measure.reading_of(one) for one in lab.responses]
    assert sum(map(bool, surprise(lab.pool, fit, lab.pool.encode(table), readings))) <= 3
    if kind in ("gamma", "negative_binomial"):
        found = predict(lab.pool, fit, table)
        low, high = figures(found, "prediction_low"), figures(found, "prediction_high")
        assert 0.93 < np.mean((low <= lab.responses) & (lab.responses <= high)) < 0.985


@pytest.mark.parametrize(
    ("kind", "usual", "odd"),
    [
        ("gamma", 40.0, 4000.0),
        ("negative_binomial", 3.0, 4000.0),
        ("trials", 19.0, 2.0),
        ("censored", Censored(below=1e4), Censored(below=LIMIT)),
        ("multinomial", "mid", "high"),
    ],
)
def test_a_slip_is_flagged(kind, usual, odd):
    lab = further_lab(kind)
    row = {
        "a": 4.0,
        "b": -100.0 if kind == "multinomial" else 500.0,
        "group": "q",
        "hours": 1.0,
        "sown": 20.0,
    }
    rows = lab.pool.encoding.encode_eligible([row, row])
    quiet, flagged = surprise(lab.pool, estimate(lab.pool, measured(lab, range(2000))), rows, [usual, odd])
    assert quiet is None and flagged is not None


def test_the_chances_of_classes_and_their_errors():
    lab = further_lab("multinomial")
    fit, table = estimate(lab.pool, measured(lab, range(300))), lab.source.take([7])
    [found], [x] = predict(lab.pool, fit, table), lab.pool.encode(table).x

    def chances(beta):
        return softmax([0, *(beta.reshape(2, -1) @ x)])

    beta, root = fit.solution.beta, fit.solution.root
    slopes = [(chances(beta + 1e-5 * way) - chances(beta - 1e-5 * way)) / 2e-5 for way in root.T]
    assert [one.class_ for one in found.classes] == CLASSES
    assert figures(found.classes, "mean") == pytest.approx(chances(beta))
    assert figures(found.classes, "std_error") == pytest.approx(np.linalg.norm(slopes, axis=0))
    assert found.class_ == CLASSES[chances(beta).argmax()]


@pytest.mark.parametrize("unseen", [0, 2])
@pytest.mark.parametrize("options", [{}, {"variance": "robust"}, {"estimator": "weighted"}])
def test_a_class_not_yet_seen_stops_nothing(unseen, options):
    lab = further_lab("multinomial", rows=300)
    responses = np.where(lab.responses[:, [unseen]] == 1, np.eye(3)[1], lab.responses)
    lab = replace(lab, responses=responses)
    history = after(lab, ("pilot", 40), ("sample", 30))
    fit = estimate(lab.pool, history, **options)
    assert repr(CLASSES[unseen]) in warnings_of(fit)["unseen_class"]
    assert fit.solution.separation.unbounded.tolist() == [unseen == 0] * 5 + [True] * 5
    assert np.isfinite([figures(fit.coefficients, end) for end in ("ci_low", "ci_high")]).all()
    assert np.isfinite(
        forecast(lab.pool, lab.source, history, more=[50], **options).steps[0].std_errors
    ).all()


@pytest.mark.parametrize("method", ["sample", "design"])
def test_draws_avoid_rows_that_would_surely_be_censored(method):
    lab = further_lab("censored")
    a, b = lab.pool.encode(everything(lab)).x[:, 1:3].T
    hopeless = 0.8 * a - 0.003 * (b - 500) < -1.5
    blind = replace(lab, responses=lab.responses[:, 1])
    aware, unaware = (
        hopeless[after(one, ("pilot", 200), (method, 300)).batches[1].positions].mean()
        for one in (lab, blind)
    )
    assert aware < unaware / 3


def test_with_every_reading_censored_a_draw_goes_on_and_a_fit_says_why_it_cannot():
    lab = replace(further_lab("censored"), responses=np.tile([-np.inf, LIMIT], (3000, 1)))
    history = after(lab, ("pilot", 30), ("sample", 30))
    with pytest.raises(PoolError, match="Only 0 of the 60 readings are exact"):
        estimate(lab.pool, history)


def test_few_exact_readings_and_a_level_without_any_are_warned_about():
    lab = further_lab("censored")
    in_r = lab.pool.encode(everything(lab)).x[:, [4]] == 1
    lab = replace(lab, responses=np.where(in_r, [-np.inf, LIMIT], lab.responses))
    fit = estimate(lab.pool, after(lab, ("pilot", 22)))
    assert "of group[r] would be infinite" in warnings_of(fit)["separation"]
    assert "of the 22 readings" in warnings_of(fit)["few_exact_readings"]
    level = fit.coefficients[-1]
    assert level.estimate - level.ci_low > 1.1 * (level.ci_high - level.estimate) > 0
