"""Whether the noise of an unweighted fit is as even as its model-based variance supposes."""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc, gammaincc

from fewlabels.stats.arrays import Floats, Integers
from fewlabels.stats.glm_fit import GlmFit
from fewlabels.stats.variance import fitted_exactly, standardised_residuals

# For each of two tests.
LEVEL = 0.005
# A standard error that is off by less than this factor is not worth a warning.
NOTABLE = 1.15
FEWEST_DF = 10


@dataclass(frozen=True)
class UnevenNoise:
    """Terms, by index."""

    # Those that the noise changes with.
    drivers: tuple[int, ...]
    # Those whose standard error is notably off, with the factor that the residuals put on it.
    misjudged: dict[int, float]


def uneven_noise(fit: GlmFit, x: Floats) -> UnevenNoise | None:
    """Two tests on the squared standardised residuals u: for a trend in the terms, and for the harm itself.

    Term j's variance is right if the mean of u, weighted by each row's squared influence on it, is 1.
    Both tests go by the spread of u, as Koenker's does, so that heavy tails alone do not fire them.
    """
    free = ~fitted_exactly(fit)
    if free.sum() - fit.rank < FEWEST_DF:
        return None
    squares = standardised_residuals(fit, np.abs(fit.residuals).max() ** 2)[free] ** 2
    squares /= squares.mean()
    terms = np.flatnonzero(fit.estimable)
    root = fit.root[terms] / np.abs(fit.root[terms]).max(axis=1, keepdims=True)
    influence = np.square(fit.whitened @ root.T) * fit.variances[:, None]
    # Where a row has no residual, the model's variance stands.
    ratios = 1 + (squares - 1) @ influence[free] / influence.sum(axis=0)
    factors = np.sqrt(np.maximum(ratios, 0))
    misjudged = (factors > NOTABLE) | (factors < 1 / NOTABLE**2)
    if not misjudged.any():
        return None

    shares = influence[free] / influence.sum(axis=0)
    spread = max(squares.var(), 2.0) * np.maximum(np.square(shares - shares.mean(axis=0)).sum(axis=0), 1e-12)
    harm = _upper_tail(ratios, spread, shares.max(axis=0) * max(squares.var(), 2.0)).min() * len(terms)
    # Ranks, so that neither one wild residual nor one wild row decides.
    ranks = _centred_ranks(squares)
    columns = np.linalg.qr(fit.whitened[free] - fit.whitened[free].mean(axis=0))[0]
    trend = chdtrc(fit.rank, np.square(columns.T @ ranks).sum() / ranks.var())
    if min(harm, trend) >= LEVEL:
        return None
    found = dict(zip(terms[misjudged].tolist(), factors[misjudged].tolist(), strict=True))
    return UnevenNoise(_drivers(x[free][:, terms], ranks, terms), found)


def _upper_tail(ratios: Floats, variances: Floats, least_scales: Floats) -> Floats:
    """By a gamma distribution of mean 1, shifted so that its tail is as long as the heaviest row's."""
    scales = np.maximum(variances, least_scales)
    shapes = variances / scales**2
    return gammaincc(shapes, np.maximum(0, (ratios - 1) / scales + shapes))


def _drivers(x: Floats, ranks: Floats, terms: Integers) -> tuple[int, ...]:
    """Those whose value, or whose distance from their middle, goes most with the size of the residuals."""
    strengths = np.zeros(x.shape[1])
    for index, column in enumerate(x.T):
        for shape in (column, np.abs(column - np.median(column))):
            if (levels := _centred_ranks(shape)).any():
                strength = abs(levels @ ranks) / np.sqrt(levels @ levels * ranks.var())
                strengths[index] = max(strengths[index], strength)
    order = np.argsort(-strengths)
    return tuple(terms[order[: max(1, int(np.sum(strengths > 3)))]].tolist())


def _centred_ranks(values: Floats) -> Floats:
    rising = np.sort(values)
    return (rising.searchsorted(values) + rising.searchsorted(values, side="right") - len(values)) / 2
