import numpy as np
import pyarrow as pa
import pytest
from scipy import stats

from fewlabels.errors import PoolError
from fewlabels.glm.families import FAMILIES
from fewlabels.glm.predictive import CountSpread
from fewlabels.regression.estimation import estimate
from fewlabels.regression.prediction import contrast, predict, surprise
from tests.regression.labs import ORACLES, figures, lab_of, measured, oracle, synthetic_lab


def overdispersed(random, mean, _):
    return random.poisson(random.gamma(1, 3 * mean))


def fitted(family, **options):
    lab = synthetic_lab(family, **options)
    return lab, estimate(lab.pool, measured(lab, range(300)))


@pytest.mark.parametrize("family", ORACLES)
def test_predictions_and_contrasts_match_statsmodels(family):
    lab, fit = fitted(family)
    table, expected = lab.source.take(range(500, 520)), oracle(lab, np.arange(300))
    found = predict(lab.pool, fit, table, 0.9)
    frame = expected.get_prediction(lab.pool.encode(table).x).summary_frame(0.1)
    names = ("mean", "std_error", "ci_low", "ci_high", "prediction_low", "prediction_high")
    for name, column in zip(names, frame, strict=False):
        assert figures(found, name) == pytest.approx(frame[column].to_numpy(), rel=1e-6)
    assert vars(predict(lab.pool, fit, table.slice(3, 1), 0.9)[0]) == pytest.approx(vars(found[3]))
    assert predict(lab.pool, fit, table.slice(0, 0)) == []

    matrix = [[0, 0, 0, 1, -1], [1, 2, 300, 0, 0]]
    contrasts, test = contrast(fit, matrix), expected.t_test(matrix)
    assert figures(contrasts, "ci_low") == pytest.approx(test.conf_int()[:, 0], rel=1e-6)
    assert figures(contrasts, "p_value") == pytest.approx(test.pvalue, rel=1e-5)


@pytest.mark.parametrize("noise", [None, overdispersed])
def test_count_intervals_cover_and_few_honest_counts_are_flagged(noise):
    lab, fit = fitted("poisson", noise=noise)
    table, y = lab.source.take(range(300, 3000)), lab.responses[300:]
    found = predict(lab.pool, fit, table)
    assert (
        0.94
        < np.mean((figures(found, "prediction_low") <= y) & (y <= figures(found, "prediction_high")))
        < 0.995
    )
    assert sum(map(bool, surprise(lab.pool, fit, lab.pool.encode(table), y))) <= 3


def test_count_quantiles_match_scipy():
    mean = np.geomspace(0.01, 1e7, 20)
    for excess, law in ((0.0, stats.poisson(mean)), (0.5, stats.nbinom(2, 2 / (2 + mean)))):
        found = FAMILIES["poisson"].predictive(
            np.log(mean), np.zeros(20), 1, None, CountSpread(excess=excess)
        )
        assert np.array(found.interval(0.9)) == pytest.approx(np.array(law.interval(0.9)), rel=1e-6)


def test_what_the_rows_cannot_tell_gets_a_reason():
    lab = lab_of({"g": list("bbbcccaaa"), "price": [1.0] * 9}, [1, 2, 3, 5, 6, 7, 0, 0, 0], cost="price")
    fit = estimate(lab.pool, measured(lab, range(6)))
    found = predict(lab.pool, fit, pa.table({"g": ["b", "c", "a", "z", None]}))
    assert [one.mean for one in found] == pytest.approx([2, 6, None, None, None])
    assert "g[c]" in found[2].reason and "'z'" in found[3].reason and "missing" in found[4].reason
    between, against_reference = contrast(fit, [[0, -1, 1], [0, 1, 0]])
    assert between.estimate == pytest.approx(4) and against_reference.estimate is None


def test_a_wild_row_gives_no_infinity():
    lab, fit = fitted("poisson")
    found = predict(lab.pool, fit, pa.table({"a": [1e90, -1e90, 60], "b": [0.0] * 3, "group": ["p"] * 3}))
    assert "too far" in found[0].reason
    assert all(
        np.isfinite(value) for one in found for value in vars(one).values() if isinstance(value, float)
    )


@pytest.mark.parametrize("matrix", [[], [[1, 2]], [[np.nan] * 5], [[1e308] * 5]])
def test_a_bad_contrast_is_refused(matrix):
    with pytest.raises(PoolError, match="invalid_request"):
        contrast(fitted("linear")[1], matrix)


@pytest.mark.parametrize(
    ("value", "hint"),
    [
        (50.5, None),
        (505, "10 times smaller"),
        (0.0505, "1,000 times larger"),
        (-50.5, "opposite sign"),
        (77, "Check the row"),
        (1e308, "Check the row"),
    ],
)
def test_a_slip_is_flagged_with_a_hint(value, hint):
    lab, fit = fitted("linear", noise=lambda random, mean, _: random.normal(mean + 50))
    [found] = surprise(
        lab.pool, fit, lab.pool.encoding.encode_eligible([{"a": 0.0, "b": 500.0, "group": "p"}]), [value]
    )
    if hint is None:
        assert found is None
    else:
        assert hint in found.message and found.expected == pytest.approx(50.4, abs=0.3)


@pytest.mark.parametrize(("family", "a", "values"), [("logistic", 25.0, [1, 0]), ("poisson", 2.0, [5, 500])])
def test_other_families_flag_too(family, a, values):
    lab, fit = fitted(family)
    usual, odd = surprise(
        lab.pool, fit, lab.pool.encode(pa.table({"a": [a] * 2, "b": [500.0] * 2, "group": ["p"] * 2})), values
    )
    assert usual is None and odd is not None
