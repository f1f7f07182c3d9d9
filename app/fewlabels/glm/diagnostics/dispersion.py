"""Whether counts scatter more widely than their family expects."""

import numpy as np
from scipy.special import chdtrc

from fewlabels.glm.families.logistic import Binomial
from fewlabels.glm.families.negative_binomial import NegativeBinomial
from fewlabels.glm.families.poisson import Poisson
from fewlabels.glm.glm_fit import GlmFit
from fewlabels.glm.predictive import CountSpread


def spread_of(fit: GlmFit) -> CountSpread:
    """What an unweighted fit shows of scatter beyond its family's own."""
    if isinstance(fit.family, Poisson):
        return _count_spread(fit)
    if isinstance(fit.family, NegativeBinomial):
        return _clumped_spread(fit, fit.family)
    return _success_spread(fit) if isinstance(fit.family, Binomial) else CountSpread()


def _clumped_spread(fit: GlmFit, family: NegativeBinomial) -> CountSpread:
    """Single readings may scatter more than the rows' means, by which θ was estimated."""
    mean = np.maximum(family.mean(fit.eta), 1e-100)
    surplus = fit.residuals**2 - mean / (1 + mean / family.shape) ** 2
    return CountSpread(excess=max(1 / family.shape, float(surplus.sum() / (fit.variances @ fit.variances))))


def _success_spread(fit: GlmFit) -> CountSpread:
    """Pearson's test, on the rows that expect enough of both outcomes for it to hold."""
    usable = (fit.variances >= 0.5) & (fit.leverage < 0.99)
    if (df := float(np.sum(1 - fit.leverage[usable]))) < 1:
        return CountSpread()
    pearson = float(np.sum(fit.pearson[usable] ** 2) / df)
    return CountSpread(pearson, 0.0, bool(chdtrc(df, df * pearson) < 0.005 and pearson > 1.1))


def _count_spread(fit: GlmFit) -> CountSpread:
    """The test is Dean and Lawless's: Σ(e² − y + hμ) / √(2Σμ²)."""
    mean, df = np.maximum(fit.variances, 1e-100), len(fit.eta) - fit.rank
    if df == 0:
        return CountSpread()
    pearson = float(np.sum(fit.residuals**2 / mean) / df)
    surplus = np.sum(fit.residuals**2 - (mean + fit.residuals) + fit.leverage * mean)
    # Both must hold: a large study finds an excess too small to matter, and tiny means inflate Pearson's.
    overdispersed = bool(surplus / np.sqrt(2 * mean @ mean) > 2.58 and pearson > 1.1)
    return CountSpread(pearson, max(0.0, float(surplus / (mean @ mean))), overdispersed)
