import numpy as np
import pytest
from scipy.special import expit

from fewlabels.glm import likelihood as likelihoods
from fewlabels.glm import separation
from fewlabels.glm.families import FAMILIES
from fewlabels.glm.fitting import fit_glm
from fewlabels.stats.basis import orthonormal_basis


def levels_and_a_dose(seed, family, rows, levels):
    random = np.random.default_rng(seed)
    site, dose = np.arange(rows) % levels, random.normal(size=rows)
    eta = dose + random.normal(0, 0.7, levels)[site] - 1
    y = random.random(rows) < expit(eta) if family == "logistic" else random.poisson(np.exp(eta))
    return np.column_stack([np.ones(rows), dose, np.eye(levels)[site, 1:]]), y * 1.0, site


@pytest.mark.parametrize("family", ["logistic", "poisson"])
def test_levels_with_one_outcome_are_found_without_the_slow_searches(family, monkeypatch):
    x, y, site = levels_and_a_dose(0, family, 400, 50)
    y[site == 0] = 0
    means = np.bincount(site, y) / np.bincount(site)
    monkeypatch.delattr(likelihoods, "linprog")
    monkeypatch.delattr(separation, "RUNAWAY_STEPS")
    fit = fit_glm(x, y, family)
    alike = (means == 0) | ((means == 1) & (family == "logistic"))
    assert fit.separated and np.array_equal(separation.Separation.of(fit, x, y).rows, alike[site])


@pytest.mark.parametrize("family", ["logistic", "poisson"])
def test_the_quick_proof_agrees_with_the_linear_programme(family):
    verdicts = []
    for seed in range(40):
        x, y, _ = levels_and_a_dose(seed, family, 16 + seed, 4)
        verdicts.append(likelihoods.is_separated(orthonormal_basis(x).columns, FAMILIES[family].edges(y)))
        assert fit_glm(x, y, family).separated == verdicts[-1]
    assert 3 < sum(verdicts) < 37
