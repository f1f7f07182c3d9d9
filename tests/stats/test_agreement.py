import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from statsmodels.stats.inter_rater import cohens_kappa

from fewlabels.measures.readings import Censored, as_typed, gap
from fewlabels.stats.agreement import kappa, repeatability, usual_tolerance, within_sd

TABLES = {
    "two classes": [[0.42, 0.06], [0.08, 0.44]],
    "a rare class": [[0.82, 0.03], [0.03, 0.12]],
    "three classes": [[0.3, 0.04, 0.01], [0.05, 0.25, 0.03], [0.02, 0.05, 0.25]],
}


def pairs_from(shares, size, random):
    return [
        divmod(cell, len(shares))
        for cell in random.choice(np.size(shares), size, p=np.ravel(shares)).tolist()
    ]


@pytest.mark.parametrize("shares", TABLES.values(), ids=TABLES)
def test_kappa_is_statsmodels_and_its_interval_covers(shares):
    random, truth = np.random.default_rng(0), cohens_kappa(1000 * np.array(shares)).kappa
    pairs = pairs_from(shares, 200, random)
    assert kappa(pairs).estimate == pytest.approx(
        cohens_kappa(pd.crosstab(*np.transpose(pairs)).to_numpy()).kappa
    )
    found = [kappa(pairs_from(shares, 60, random)) for _ in range(1000)]
    assert 0.92 < np.mean([one.ci_low <= truth <= one.ci_high for one in found]) < 0.98


def test_a_few_pairs_that_agree_leave_kappa_in_doubt():
    assert kappa([(1, 1)] * 9) is None
    found = kappa([(1, 1), (0, 0)] * 3)
    assert (found.estimate, found.ci_high) == pytest.approx((1, 1)) and found.ci_low < 0.3


def test_repeatability_is_that_of_a_one_way_analysis_and_covers():
    random = np.random.default_rng(0)
    readings = random.normal(size=(20, 1)) + random.normal(0, 0.3, (20, 2))
    long = pd.DataFrame({"row": np.arange(20).repeat(2), "value": readings.ravel()})
    assert within_sd(np.diff(readings).ravel()) ** 2 == pytest.approx(
        smf.ols("value ~ C(row)", long).fit().scale
    )
    found = [repeatability(random.normal(0, 1, 12)) for _ in range(2000)]
    assert 0.935 < np.mean([one.ci_low <= 1.959964 <= one.ci_high for one in found]) < 0.965


def test_slips_do_not_widen_the_tolerance_that_is_to_find_them():
    sound = np.random.default_rng(0).normal(0, 1, 200)
    assert max(abs(sound)) < usual_tolerance([*sound, *[900] * 10]) < 5
    assert usual_tolerance(sound[:4]) == 0


@pytest.mark.parametrize(
    ("readings", "apart"),
    [
        ([0.4, 0.1], 0.3),
        ([Censored(0.5, None), 0.2], 0),
        ([Censored(0.5, None), 2.0], 1.5),
        ([Censored(0.5, None), Censored(0.1, None)], 0),
        (["a", "a"], 0),
        (["a", "b"], np.inf),
    ],
)
def test_the_gap_between_readings(readings, apart):
    assert gap(readings) == apart


@pytest.mark.parametrize(
    ("stored", "shown"),
    [
        (4.837100000000006, 4.8371),
        (4.83710000000001, 4.8371),
        (0.1 + 0.2, 0.3),
        (float(np.float32(0.1)), 0.1),
        (1 / 3, 1 / 3),
        (123456789012345.0, 123456789012345.0),
        (1.2345678901234, 1.2345678901234),
    ],
)
def test_only_the_noise_of_arithmetic_is_hidden(stored, shown):
    assert as_typed(stored) == shown
