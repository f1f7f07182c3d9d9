"""python rivals.py FILE LABELS: the errors of other tools' means, relative to a uniform sample's.

It runs in a Python that has glide-py and ppi-python, and imports nothing of this project.
FILE holds `y` and `proxy`. A proxy of several columns is first fitted to a pilot, which is paid for.
"""

import json
import sys
import warnings

import numpy as np
from glide.estimators import ASIMeanEstimator, PPIMeanEstimator, StratifiedPPIMeanEstimator
from glide.samplers import StratifiedSampler
from ppi_py import ppi_mean_pointestimate

REPETITIONS = 2000
STRATA = 5
PILOT_SHARE = 150 / 400


def uniform(y, labels, seed):
    return np.random.default_rng(seed).permutation(len(y)) < labels


def glide_ppi(y, proxy, labels, seed):
    return PPIMeanEstimator().estimate(np.where(uniform(y, labels, seed), y, np.nan), proxy).mean


def glide_stratified(y, proxy, labels, seed, allocation="proportional"):
    strata = np.searchsorted(np.unique(np.quantile(proxy, np.arange(1, STRATA) / STRATA)), proxy)
    chosen = StratifiedSampler().sample(proxy, strata, labels, allocation, seed)
    return StratifiedPPIMeanEstimator().estimate(np.where(chosen == 1, y, np.nan), proxy, strata).mean


def glide_neyman(y, proxy, labels, seed):
    return glide_stratified(y, proxy, labels, seed, "neyman")


def glide_active(y, proxy, labels, seed):
    """With the chances that its sampler would find, which takes seconds each time on a pool this large."""
    is_chance = proxy.min() >= 0 and proxy.max() <= 1
    doubt = np.sqrt(proxy * (1 - proxy)) if is_chance else np.abs(proxy)
    # A part of each chance is even, as active inference advises.
    chances = doubt + (doubt.mean() or 1) / 3
    for _ in range(50):
        chances = np.minimum(1, chances * labels / chances.sum())
    chosen = np.random.default_rng(seed).random(len(y)) < chances
    return ASIMeanEstimator().estimate(np.where(chosen == 1, y, np.nan), proxy, chances).mean


def ppi_python(y, proxy, labels, seed):
    chosen = uniform(y, labels, seed)
    return float(np.ravel(ppi_mean_pointestimate(y[chosen], proxy[chosen], proxy[~chosen]))[0])


def estimate(method, y, proxy, labels, seed):
    if proxy.ndim == 1:
        return method(y, proxy, labels, seed)
    pilot = uniform(y, round(PILOT_SHARE * labels), [seed, 1])
    fitted = proxy[~pilot] @ np.linalg.lstsq(proxy[pilot], y[pilot])[0]
    rest = method(y[~pilot], fitted, labels - int(pilot.sum()), seed)
    return (y[pilot].sum() + rest * len(fitted)) / len(y)


def relative_error(method, y, proxy, labels):
    try:
        errors = (
            np.array([estimate(method, y, proxy, labels, seed) for seed in range(REPETITIONS)]) - y.mean()
        )
    except ValueError:
        # The stratified ones refuse a stratum whose proxy is constant.
        return None
    return float(np.mean(errors**2) / (y.var(ddof=1) * (1 / labels - 1 / len(y))))


warnings.simplefilter("ignore")
stored, methods = np.load(sys.argv[1]), (glide_ppi, glide_stratified, glide_neyman, glide_active, ppi_python)
given = stored["y"], stored["proxy"], int(sys.argv[2])
print(json.dumps({method.__name__: relative_error(method, *given) for method in methods}))
