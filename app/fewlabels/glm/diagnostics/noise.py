"""Whether the noise of an unweighted fit is as even as its model-based variance supposes."""

from dataclasses import dataclass

import numpy as np

from fewlabels.glm.glm_fit import GlmFit
from fewlabels.glm.scores import squared_norms
from fewlabels.glm.variance import fitted_exactly, standardised_residuals
from fewlabels.stats.arrays import Floats, Integers
from fewlabels.stats.basis import column_lengths

LEVEL = 0.008
SHUFFLES = 500
# So many rows find any unevenness that matters.
MOST_ROWS = 1500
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
    """None unless a standard error is notably off, and the size of the residuals follows some term.

    Term j's variance is right if the squared standardised residuals, weighted by each row's squared
    influence on it, have the mean 1.
    """
    free = ~fitted_exactly(fit)
    if free.sum() - fit.rank < FEWEST_DF:
        return None
    residuals = standardised_residuals(fit, np.abs(fit.residuals).max() ** 2)[free]
    squares = residuals**2 / np.mean(residuals**2)
    terms = np.flatnonzero(fit.estimable)
    root = fit.root[terms] / np.abs(fit.root[terms]).max(axis=1, keepdims=True)
    influence = np.square(fit.whitened @ root.T) * fit.variances[:, None]
    # Where a row has no residual, the model's variance stands.
    ratios = 1 + (squares - 1) @ influence[free] / influence.sum(axis=0)
    factors = np.sqrt(np.maximum(ratios, 0))
    misjudged = (factors > NOTABLE) | (factors < 1 / NOTABLE**2)
    if not misjudged.any():
        return None
    basis = fit.whitened * np.sqrt(fit.variances)[:, None]
    drivers = _drivers(residuals, x[free][:, terms], influence[free], basis[free])
    found = dict(zip(terms[misjudged].tolist(), factors[misjudged].tolist(), strict=True))
    return UnevenNoise(tuple(terms[drivers].tolist()), found) if len(drivers) else None


def _drivers(residuals: Floats, x: Floats, influence: Floats, basis: Floats) -> Integers:
    """The columns that the residuals' size follows more closely than any does once the rows are shuffled.

    Shuffling, with a fixed seed, keeps the level right under heavy tails and for many terms.
    """
    random = np.random.default_rng(0)
    rows = random.permutation(len(x))[:MOST_ROWS]
    residuals, x, influence, basis = residuals[rows], x[rows], influence[rows], basis[rows]
    distances = np.abs(x - np.median(x, axis=0))
    varies = np.ptp(x, axis=0) > 0
    shapes = np.hstack([np.apply_along_axis(_centred_ranks, 0, x), distances, np.sqrt(influence) * varies])
    shapes -= shapes.mean(axis=0)
    shapes /= np.maximum(column_lengths(shapes), 1e-300)
    shuffled = random.permuted(np.tile(residuals, (SHUFFLES, 1)), axis=1)
    # Fitted again, since the residuals of a small level are tied to each other.
    shuffled = (shuffled - shuffled @ basis @ basis.T) / np.sqrt(1 - squared_norms(basis))
    bar = np.quantile(np.abs(_sizes(shuffled) @ shapes).max(axis=1), 1 - LEVEL)
    strengths = np.abs(_sizes(residuals[None]) @ shapes).reshape(3, -1).max(axis=0)
    return np.argsort(-strengths)[: np.sum(strengths > bar * (1 + 1e-9))]


def _sizes(residuals: Floats) -> Floats:
    """For each row of residuals. Under skewed noise |e| follows the error of the fit, which this cancels."""
    sizes = np.abs(residuals) - np.sign(residuals).mean(axis=1, keepdims=True) * residuals
    return sizes / np.maximum(sizes.mean(axis=1, keepdims=True), 1e-300)


def _centred_ranks(values: Floats) -> Floats:
    rising = np.sort(values)
    return (rising.searchsorted(values) + rising.searchsorted(values, side="right") - len(values)) / 2
