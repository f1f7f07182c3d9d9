from collections import Counter
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pytest

from fewlabels.pool.model import Plain
from fewlabels.sampling.rules import inclusion
from tests.sampling.studies import chunked_source, make_study

SITES = ["big"] * 40 + ["middle"] * 14 + ["tiny"] * 2 + [None] * 4
TABLE = pa.table({"x": [None, *np.arange(59.0)], "site": SITES, "odd": [False, False, True] * 20})


@pytest.fixture
def study():
    made = make_study(TABLE, covariates=[Plain("x")], source=chunked_source(TABLE, [25, 30, 5]))
    return replace(made, pending=[1], barred=[0, 2])


@pytest.mark.parametrize("stratify_by", [None, "site", "odd"])
def test_rows_are_drawn_as_often_as_their_rule_says(study, stratify_by):
    batches = study.draws(range(200), "pilot", size=13, stratify_by=stratify_by)
    assert {len(set(drawn.positions)) for drawn in batches} == {13}
    counts = np.bincount(np.concatenate([drawn.positions for drawn in batches]), minlength=60)
    chances = inclusion(batches[0].rule, TABLE, np.arange(60))[3:]
    assert not counts[:3].any()
    assert chances.sum() == pytest.approx(13)
    assert np.all(np.abs(counts[3:] - 200 * chances) <= 4 * np.sqrt(200 * chances * (1 - chances)))


def test_levels_get_equal_shares_as_far_as_they_go(study):
    drawn = study.draw("pilot", size=20, stratify_by="site")
    assert Counter(drawn.rows["site"].to_pylist()) == {"big": 7, "middle": 7, "tiny": 2, None: 4}


def test_a_simple_pilot_gives_each_free_row_the_same_probability(study):
    np.testing.assert_allclose(study.draw("pilot", size=5).probabilities, 1 / 57)
