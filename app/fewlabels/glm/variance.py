"""Covariances of fitted coefficients. Each comes as a (p, k) root: the covariance is root @ root.T."""

import numpy as np

from fewlabels.glm.glm_fit import GlmFit
from fewlabels.glm.scores import triangular_root
from fewlabels.stats.arrays import Flags, Floats


def model_root(fit: GlmFit, dispersion: float) -> Floats:
    """φH⁻¹, with H the observed information where a shape is estimated too."""
    return fit.model_root * np.sqrt(dispersion)


def osumc_root(fit: GlmFit, dispersion: float, probabilities: Floats) -> Floats:
    """φ[H⁻¹ + r H⁻¹(Σ π v xx′)H⁻¹] over r draws with replacement, for a fit weighted by each row's draws."""
    repeats = _root(fit, fit.expected_influence(fit.weights * fit.weights.sum() * probabilities))
    return triangular_root(np.hstack([fit.model_root, repeats]).T).T * np.sqrt(dispersion)


def robust_root(fit: GlmFit, dispersion: float) -> Floats:
    """HC3: H⁻¹(Σ w² e² / (1 − h)² xx′)H⁻¹."""
    return _sandwich(fit, dispersion, fit.weights**2, 1.0)


def weighted_root(fit: GlmFit, dispersion: float, *, unsampled: Floats | float, at_stake: Floats) -> Floats:
    """(1 − k/n) H⁻¹(Σ f w² e² / ((1 − h)(1 − a h)) xx′)H⁻¹, for inverse-probability weights.

    f is the finite-population factor, and a the share of a row's weight that rests on one lucky draw. With
    both 1 this is HC3, scaled to be unbiased when all leverages are equal.
    """
    scale = 1 - fit.used_df / np.count_nonzero(fit.weights) or 1.0
    return _sandwich(fit, dispersion, scale * unsampled * fit.weights**2, at_stake)


def expected_root(fit: GlmFit) -> Floats:
    """H⁻¹(Σ w² v xx′)H⁻¹: the sandwich with each e² replaced by what the model expects of it."""
    return _root(fit, fit.expected_influence(fit.weights**2))


def fitted_exactly(fit: GlmFit) -> Flags:
    """Rows of leverage 1, such as the only measured row of a level."""
    return fit.leverage > 1 - 1e-8


def standardised_residuals(fit: GlmFit, dispersion: float) -> Floats:
    """e / √(φ v (1 − h)), and 0 where the fit passes through the row."""
    spread = np.sqrt(dispersion * np.where(fitted_exactly(fit), 0, 1 - fit.leverage))
    return np.divide(fit.pearson, spread, out=np.zeros_like(spread), where=spread > 0)


def _sandwich(fit: GlmFit, dispersion: float, filling: Floats, at_stake: Floats | float) -> Floats:
    """A row that the fit passes through has no residual to learn from, so φv stands in for it."""
    exact = fitted_exactly(fit)
    leverage = np.where(exact, 0, fit.leverage)
    scaled = fit.influence * np.sqrt(filling * ~exact / ((1 - leverage) * (1 - at_stake * leverage)))[:, None]
    if exact.any():
        scaled = np.vstack([scaled, fit.expected_influence(filling * exact * dispersion)])
    return _root(fit, scaled)


def _root(fit: GlmFit, scaled: Floats) -> Floats:
    if not np.isfinite(scaled).all():
        return np.full_like(fit.root, np.inf)
    return fit.root @ np.transpose(np.linalg.qr(scaled, mode="r"))
