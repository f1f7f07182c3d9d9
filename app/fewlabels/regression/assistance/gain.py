"""What the helpers bought, in rows chosen at random."""

import numpy as np

from fewlabels.glm.family import FitError
from fewlabels.glm.scores import for_each_predictor
from fewlabels.glm.variance import weighted_root
from fewlabels.learning.helpers import helpers_of
from fewlabels.pool.basis import Basis
from fewlabels.pool.pool import Pool
from fewlabels.regression.estimator import Evidence, Solved
from fewlabels.regression.result import Assistance
from fewlabels.stats.arrays import Floats

SAME = "This fit equals the weighted one"
NO_GAIN = " So they have not helped yet; the fit holds all the same."


def metric_of(pool: Pool, basis: Basis) -> Floats:
    """From coefficients to those of standardised terms, with the intercept at the pool's centre."""
    metric = np.diag(basis.scale)
    metric[0] += basis.centre
    return for_each_predictor(pool.family, metric)


def gain(evidence: Evidence, weighted: Solved, helped: Solved, metric: Floats) -> Assistance:
    """A simple random sample of m of the pool's N rows has N / m − 1 times the variance of one of half."""
    rows = evidence.rows
    half = weighted_root(
        weighted.fit, weighted.dispersion, unsampled=rows.inclusion, at_stake=1 - rows.inclusion
    )
    of_half = float(np.square(metric @ half).sum())
    without, with_them = (_sampling_variance(one, metric) for one in (weighted, helped))
    if not min(of_half, without) > 0:
        raise FitError("There is no variance to cut.")
    before, after = (
        round(rows.weights.sum() / (1 + variance / of_half)) for variance in (without, with_them)
    )
    used = helped is not weighted
    message = (
        f"For these coefficients, the helpers make {len(rows.y):,} measured rows worth about {after:,} "
        f"chosen at random; without them, about {before:,}.{NO_GAIN if after <= before else ''}"
        if used
        else f"{SAME}: the helpers foretell nothing of what the model misses."
    )
    return Assistance(
        helpers_of(evidence.pool, evidence.history), message, used, with_them / without, after, before
    )


def _sampling_variance(solved: Solved, metric: Floats) -> float:
    assert solved.influences
    judged = metric @ solved.fit.root
    return float(np.sum(judged @ solved.influences.sampling_covariance * judged))
