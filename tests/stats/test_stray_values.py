import numpy as np
import pytest

from fewlabels.stats.stray_values import DEPTH, Ends, stray_values

BMI = np.random.default_rng(0).normal(27, 4, 5000).round(1)
INCOME = np.random.default_rng(0).lognormal(10, 1, 5000).round()


def strays(column):
    ends = Ends.of(np.asarray(column, dtype=float))
    return ends.values[stray_values(ends)].tolist()


@pytest.mark.parametrize(
    ("column", "planted"),
    [
        (BMI, [-9999]),
        (BMI, [99]),
        (BMI, [999] * 9000),
        (BMI, [-9999, 998, 999, 9999]),
        (BMI, [float(np.float32(999.9))]),
        (BMI, [-99, 27_500]),
        (BMI, [-1e300, 1e300]),
        (INCOME, [-999]),
        ([0, 1] * 50, [99]),
    ],
)
def test_codes_and_slips_are_found(column, planted):
    assert strays([*column, *planted, np.nan]) == sorted(set(planted))


@pytest.mark.parametrize(
    "column",
    [[], [np.nan], [999] * 9, [0, 999], [-1, 0, 1], [92, 95, 99], [0.1, 1, 10, 100, 1000], range(1000)],
)
def test_plain_columns_are_left_alone(column):
    assert strays(column) == []


def test_honest_heavy_tails_seldom_raise_an_alarm():
    random = np.random.default_rng(1)
    kinds = [
        lambda: random.lognormal(0, 3, 1000),
        lambda: random.standard_t(1, 1000),
        lambda: (10 * random.pareto(1, 1000)).round(),
        lambda: random.negative_binomial(0.3, 0.03, 1000),
        lambda: random.normal(1000, 5, 1000) * (random.random(1000) < 0.7),
    ]
    assert sum(bool(strays(make())) for make in kinds for _ in range(200)) <= 3


def test_whole_numbers_have_the_ends_of_what_they_stand_for():
    whole = np.random.default_rng(0).normal(0, 900, 20_000).astype(np.int32)
    packed, plain = Ends.of(whole, 100.0), Ends.of(np.append(whole / 100, np.nan))
    values, counts = np.unique(whole / 100, return_counts=True)
    for ends in (packed, plain):
        assert list(ends.values) == [*values[:DEPTH], *values[-DEPTH:]]
        assert (list(ends.counts), ends.rows) == ([*counts[:DEPTH], *counts[-DEPTH:]], 20_000)


def test_the_ends_of_parts_join_to_those_of_the_whole():
    joined = Ends.of(INCOME[:3000]).join(Ends.of(INCOME[3000:3010]), Ends.of(INCOME[3010:]))
    values, counts = np.unique(INCOME, return_counts=True)
    kept = np.r_[:DEPTH, -DEPTH:0]
    assert (list(joined.values), list(joined.counts), joined.rows) == (
        list(values[kept]),
        list(counts[kept]),
        5000,
    )
