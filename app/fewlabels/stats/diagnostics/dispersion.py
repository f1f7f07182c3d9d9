"""Whether counts scatter more widely than Poisson counts would."""

from dataclasses import dataclass

import numpy as np

from fewlabels.stats.glm_fit import GlmFit


@dataclass(frozen=True)
class CountSpread:
    """How widely counts scatter about their fitted means."""

    # Σ e²/μ over the residual degrees of freedom: 1 for Poisson counts.
    pearson: float = 1.0
    # α in Var y = μ + αμ², by moments.
    excess: float = 0.0
    overdispersed: bool = False


def count_spread(fit: GlmFit) -> CountSpread:
    """For an unweighted Poisson fit. The test is Dean and Lawless's: Σ(e² − y + hμ) / √(2Σμ²)."""
    mean, df = np.maximum(fit.variances, 1e-100), len(fit.eta) - fit.rank
    if df == 0:
        return CountSpread()
    pearson = float(np.sum(fit.residuals**2 / mean) / df)
    surplus = np.sum(fit.residuals**2 - (mean + fit.residuals) + fit.leverage * mean)
    # Both must hold: a large study finds an excess too small to matter, and tiny means inflate Pearson's.
    overdispersed = bool(surplus / np.sqrt(2 * mean @ mean) > 2.58 and pearson > 1.1)
    return CountSpread(pearson, max(0.0, float(surplus / (mean @ mean))), overdispersed)
