import numpy as np
import pytest
from scipy import optimize, stats

from fewlabels.stats.sampling import (
    SparseUniforms,
    arrivals,
    equal_share,
    hashed_uniforms,
    inclusion_scale,
    pareto_ranks,
)


def test_hashed_uniforms_are_splitmix64():
    # The generator's first two outputs from a seed of 0.
    expected = np.array([0xE220A8397B1DCDAF, 0x6E789E6AA1B965F4]) / 2**64
    np.testing.assert_allclose(hashed_uniforms(0, np.array([1, 2])), expected, rtol=1e-14)


@pytest.mark.parametrize("uniforms", [SparseUniforms(7, 1 / 64), SparseUniforms(7, 1 / 64).lengthened()])
def test_sparse_uniforms_are_uniform_and_do_not_depend_on_what_is_asked(uniforms):
    scores = np.random.default_rng(0).pareto(2, 200_000)
    _, numbers = uniforms.below(0, scores, 0, 1)
    assert stats.kstest(numbers, "uniform").pvalue > 0.01
    assert stats.kstest(numbers[numbers < 1 / 32] * 32, "uniform").pvalue > 0.01
    indices, found = uniforms.below(60_000, scores[60_000:], 0.004, 0.001)
    np.testing.assert_array_equal(indices, np.flatnonzero((numbers < 0.004 * scores + 0.001)[60_000:]))
    np.testing.assert_array_equal(found, numbers[60_000 + indices])


def test_a_stretch_longer_than_the_pool_favours_no_part_of_it():
    drawn = [SparseUniforms(seed, 2**-15).lengthened().low(0, 5_000_000) for seed in range(300)]
    counts, expected = np.array(list(map(len, drawn))), 5_000_000 / 2**15
    assert counts.mean() == pytest.approx(expected, rel=0.02)
    assert counts.var() == pytest.approx(expected, rel=0.3)
    assert stats.kstest(np.concatenate(drawn) / 5_000_000, "uniform").pvalue > 0.01


def test_the_scale_spends_the_budget_when_some_rows_are_certain():
    random = np.random.default_rng(1)
    single, costs = random.pareto(0.7, 200), random.uniform(1, 5, 200)
    root = optimize.brentq(lambda scale: costs @ np.minimum(1, scale * single) - 250, 0, 1e6)
    assert inclusion_scale(single, costs, costs @ single, 250) == pytest.approx(root)
    assert inclusion_scale(single, costs, costs @ single, 5000) == np.inf


def test_pareto_sampling_meets_its_inclusion_probabilities():
    chances = np.linspace(0.02, 0.98, 60)
    ranks = pareto_ranks(np.random.default_rng(2).random((40_000, 60)), chances)
    frequencies = np.bincount(np.argsort(ranks)[:, :30].ravel()) / 40_000
    np.testing.assert_allclose(frequencies, chances, atol=0.009)


def test_arrivals_are_independent_draws():
    random, rates = np.random.default_rng(3), np.array([0.7, 0.25, 0.05])
    pairs = np.array([arrivals(random.random(3), rates, 30, random)[:2] for _ in range(3000)])
    observed = np.bincount(3 * pairs[:, 0] + pairs[:, 1], minlength=9)
    assert stats.chisquare(observed, 3000 * np.outer(rates, rates).ravel()).pvalue > 0.01


@pytest.mark.parametrize("size", [0, 2, 10, 30, 62])
def test_the_equal_share_adds_up(size):
    counts = np.array([50, 2, 10])
    assert np.minimum(counts, equal_share(counts, size)).sum() == pytest.approx(size)
