import math

import numpy as np
import pytest

from fewlabels.glm.families import FAMILIES
from fewlabels.pool.catalogue import CATALOGUE


@pytest.mark.parametrize("family", ["linear", "logistic", "poisson"])
def test_derivatives_match_finite_differences(family):
    family, eta = FAMILIES[family], np.linspace(-6, 6, 25)

    def slope(function):
        return pytest.approx((function(eta + 1e-5) - function(eta - 1e-5)) / 2e-5, rel=1e-6, abs=1e-9)

    assert family.mean(eta) == slope(family.cumulant)
    assert family.variance(eta) == slope(family.mean)
    assert family.variance_slope(eta) == slope(lambda at: np.log(family.variance(at)))
    assert family.residual(np.ones(25), eta) == pytest.approx(1 - family.mean(eta))


@pytest.mark.parametrize(
    ("family", "allowed", "refused"),
    [
        ("linear", [-2.5, 0], []),
        ("logistic", [0, 1.0], [0.5, 2, -1]),
        ("poisson", [0, 7.0], [-1, 2.5, 1e300]),
        ("negative_binomial", [0, 7.0], [-1, 2.5, 1e300]),
        ("gamma", [1e-9, 7.5], [0, -1]),
    ],
)
def test_faults_name_the_value(family, allowed, refused):
    assert [CATALOGUE[family].measure.fault(value) for value in allowed] == [None, None]
    for value in [*refused, math.nan, math.inf]:
        assert str(value) in CATALOGUE[family].measure.fault(value)
