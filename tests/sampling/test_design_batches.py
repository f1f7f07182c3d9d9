import itertools
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pytest
import statsmodels.api as sm

from fewlabels.sampling.rules import inclusion
from tests.sampling.studies import VARIANCE, make_study, number_table, standardised, synthetic_study


def loss(rows, criterion):
    total = rows.T @ rows
    if criterion == "D":
        return np.linalg.det(total) ** (-1 / len(total))
    return np.trace(np.linalg.inv(total))


@pytest.mark.parametrize("criterion", ["A", "D"])
@pytest.mark.parametrize("seed", range(4))
def test_the_certificate_is_never_above_the_truth_found_by_trying_every_choice(criterion, seed):
    study = replace(
        make_study(number_table(np.random.default_rng(seed).normal(size=(15, 2)))), pending=[0, 1]
    )
    x = standardised(study.encoded.x)
    best = min(loss(x[[0, 1, *rows]], criterion) for rows in itertools.combinations(range(2, 15), 4))
    drawn = study.draw(method="design", size=4, criterion=criterion)
    truth = best / loss(x[[0, 1, *drawn.positions]], criterion)
    assert 0.85 < drawn.efficiency <= truth
    assert truth > 0.97


def test_a_large_logistic_design_passes_an_independent_duality_check():
    study = synthetic_study("logistic", 70_000, 6, pilot=300)
    drawn = study.draw(method="design", size=400)
    x = standardised(study.encoded.x)
    fit = sm.GLM(study.responses[study.measured], x[study.measured], sm.families.Binomial()).fit()
    rows = x * np.sqrt(VARIANCE["logistic"](x @ fit.params))[:, None]
    held = rows[np.concatenate([study.measured, drawn.positions])]
    inverse = np.linalg.inv(held.T @ held)
    gains = ((rows @ inverse) ** 2).sum(axis=1)
    gap = np.sort(np.delete(gains, study.measured))[-400:].sum() - gains[drawn.positions].sum()
    assert gap / np.trace(inverse) < 0.01
    assert drawn.efficiency > 0.99
    assert np.isnan(drawn.probabilities).all()
    assert not inclusion(drawn.rule, drawn.rows, drawn.positions).any()
    np.testing.assert_array_equal(study.draw(method="design", size=400, seed=9).positions, drawn.positions)


def test_a_quadratic_gets_the_textbook_design_in_a_useful_order():
    grid = np.repeat(np.linspace(-1, 1, 21), 30)
    study = make_study(pa.table({"x": grid, "square": grid**2}), standardize=False)
    for criterion, counts in (("D", [8, 8, 8]), ("A", [6, 12, 6])):
        chosen = grid[study.draw(method="design", size=24, criterion=criterion).positions]
        assert [np.isclose(chosen, point).sum() for point in (-1, 0, 1)] == counts
        assert len(set(chosen[:3])) == 3


def test_pending_rows_count_as_measured():
    study = replace(make_study(pa.table({"site": ["a", "b"] * 20})), pending=np.arange(0, 20, 2))
    assert set(study.draw(method="design", size=8, criterion="D").rows["site"].to_pylist()) == {"b"}


def test_a_focus_spends_nothing_on_other_levels():
    study = make_study(pa.table({"site": ["a", "b", "c"] * 20}))
    drawn = study.draw(method="design", size=10, focus=["site[c]"])
    assert sorted(drawn.rows["site"].to_pylist()) == ["a"] * 5 + ["c"] * 5
    assert drawn.efficiency > 0.99


def test_too_few_rows_for_the_terms_get_no_certificate():
    drawn = synthetic_study("linear", 300, 6).draw(method="design", size=3)
    assert (len(drawn.positions), drawn.efficiency) == (3, None)
    assert "too few" in drawn.notices[0]


def test_money_buys_more_precision_when_costs_are_heeded():
    study = synthetic_study("linear", 5000, 3, costs=True)
    by_size = study.draw(method="design", size=100)
    by_money = study.draw(method="design", spend=by_size.cost)
    x = standardised(study.encoded.x)
    assert by_money.efficiency > 0.99
    assert loss(x[by_money.positions], "A") < 0.8 * loss(x[by_size.positions], "A")


def test_a_very_large_batch_among_repeated_rows():
    drawn = make_study(pa.table({"site": ["a", "b", "c"] * 5000})).draw(method="design", size=4000)
    assert len(set(drawn.positions)) == 4000
    assert drawn.efficiency > 0.99
