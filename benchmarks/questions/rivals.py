"""python rivals.py FILE LABELS: the errors of other tools' means, relative to a uniform sample's.

It runs in a Python that has glide-py and ppi-python, and imports nothing of this project.
FILE holds `y` and `proxy`.
"""

import json
import sys
import warnings

import numpy as np
from glide.estimators import ASIMeanEstimator, PPIMeanEstimator, StratifiedPPIMeanEstimator
from glide.samplers import StratifiedSampler
from ppi_py import ppi_mean_pointestimate

REPETITIONS = 600
STRATA = 5

warnings.simplefilter("ignore")
stored, labels = np.load(sys.argv[1]), int(sys.argv[2])
y, proxy = stored["y"], stored["proxy"]
strata = np.searchsorted(np.unique(np.quantile(proxy, np.arange(1, STRATA) / STRATA)), proxy)
is_chance = proxy.min() >= 0 and proxy.max() <= 1
doubt = np.sqrt(proxy * (1 - proxy)) if is_chance else np.abs(proxy)
# A part of each chance is even, as active inference advises.
doubt = doubt + (doubt.mean() or 1) / 3


def uniform(seed):
    return np.random.default_rng(seed).permutation(len(y)) < labels


def glide_ppi(seed):
    return PPIMeanEstimator().estimate(np.where(uniform(seed), y, np.nan), proxy).mean


def glide_stratified(seed):
    chosen = StratifiedSampler().sample(proxy, strata, labels, "proportional", seed)
    return StratifiedPPIMeanEstimator().estimate(np.where(chosen == 1, y, np.nan), proxy, strata).mean


def glide_neyman(seed):
    chosen = StratifiedSampler().sample(proxy, strata, labels, "neyman", seed)
    return StratifiedPPIMeanEstimator().estimate(np.where(chosen == 1, y, np.nan), proxy, strata).mean


def glide_active(seed):
    """With the chances that its sampler would find, which takes seconds each time on a pool this large."""
    chances = np.minimum(1, labels * doubt / doubt.sum())
    for _ in range(50):
        chances = np.minimum(1, chances * labels / chances.sum())
    chosen = np.random.default_rng(seed).random(len(y)) < chances
    return ASIMeanEstimator().estimate(np.where(chosen == 1, y, np.nan), proxy, chances).mean


def ppi_python(seed):
    chosen = uniform(seed)
    return float(np.ravel(ppi_mean_pointestimate(y[chosen], proxy[chosen], proxy[~chosen]))[0])


def relative_error(method):
    try:
        errors = np.array([method(seed) for seed in range(REPETITIONS)]) - y.mean()
    except ValueError:
        # The stratified ones refuse a stratum whose proxy is constant.
        return None
    return float(np.mean(errors**2) / (y.var(ddof=1) * (1 / labels - 1 / len(y))))


methods = glide_ppi, glide_stratified, glide_neyman, glide_active, ppi_python
print(json.dumps({method.__name__: relative_error(method) for method in methods}))
