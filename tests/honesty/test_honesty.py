"""A quick sample of `python -m tests.honesty`, whose figures are in docs/statistics.md."""

import numpy as np
import pytest

from tests.honesty.cases import CASES

# With the studies to live, and the most intervals that may miss. Release 1.3.0 missed far more in each.
SAMPLED = {
    "solubility": (3, 3),
    "noise": (6, 3),
    "noise, all measured": (3, 2),
    "40 clusters, weighted": (8, 2),
    "8 unequal clusters": (6, 2),
    "skewed, 40 rows": (20, 3),
    "agreeing judge": (12, 1),
    "empty stratum, weighted": (20, 1),
    "equal readings": (12, 2),
    "picked by hand": (16, 5),
    "skipped if out of stock": (4, 1),
    "skipped more often if out of stock": (5, 1),
    "filtered": (2, 1),
    "blank covariates": (4, 1),
    "a judge added afterwards": (3, 1),
    "codes": (3, 1),
    "non-detects": (4, 1),
    "zeros under a logarithm": (4, 1),
}


@pytest.mark.parametrize("name", SAMPLED)
def test_intervals_hold_with_nothing_set(sqlite_lab, name):
    (studies, most), live = SAMPLED[name], CASES[name](sqlite_lab)
    found = [one for seed in range(studies) for one in live(seed)]
    assert sum(not one.held for one in found) <= most
    assert np.isfinite([one.width for one in found]).all()


def test_a_study_of_skewed_amounts_does_not_stop_at_its_first_lucky_look(sqlite_lab):
    live = CASES["stopping at 3"](sqlite_lab)
    assert all(one.rows >= 300 for seed in range(2) for one in live(seed))
