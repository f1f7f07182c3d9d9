"""A quick sample of `python -m tests.histories`."""

import numpy as np
import pytest

from tests.histories.judging import judge
from tests.histories.kinds import KINDS
from tests.histories.pool import wrong_model_pool

POOL = wrong_model_pool()
MENDED = [
    "restored, then drawn",
    "design pending from the start",
    "sample half done, cancelled late",
    "too dear, then afforded",
    "model widened, then drawn",
    "second response, requeued late and in part",
    "random 1",
]


def test_weighted_fits_hold_after_untidy_histories(sqlite_lab):
    verdicts = [judge(sqlite_lab, POOL, KINDS[name], 6) for name in MENDED]
    assert not any(verdict.excused for verdict in verdicts)
    assert np.mean([verdict.coverage for verdict in verdicts]) > 0.87
    assert np.mean([held for verdict in verdicts for held in verdict.means_held]) > 0.87
    assert np.mean([verdict.shares for verdict in verdicts], axis=(0, 1)) == pytest.approx(1, abs=0.08)


def test_assisted_fits_hold_after_untidy_histories(sqlite_lab):
    names = ["assisted, abandoned and restored", "design cancelled, then drawn", "excluded for good"]
    verdicts = [judge(sqlite_lab, POOL, KINDS[name], 4, "assisted") for name in names]
    assert not any(verdict.excused for verdict in verdicts)
    assert np.mean([verdict.coverage for verdict in verdicts]) > 0.85


@pytest.mark.parametrize("name", [name for name, kind in KINDS.items() if kind.warns])
def test_a_fit_says_why_it_may_not_hold(sqlite_lab, name):
    assert judge(sqlite_lab, POOL, KINDS[name], 1).excuses == [{KINDS[name].warns}]
