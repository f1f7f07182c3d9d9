"""Tests of whether a fitted model describes its rows."""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from fewlabels.glm.family import Family
from fewlabels.glm.glm_fit import GlmFit, whitening
from fewlabels.stats.arrays import Floats

MODEL_CHECK_LEVEL = 0.05


@dataclass(frozen=True)
class ModelCheck:
    """The three figures, or the reason that the check cannot be run."""

    p_value: float | None = None
    statistic: float | None = None
    df: int | None = None
    fired: bool = False
    reason: str | None = None


def check_model(fit: GlmFit, weights: Floats, *, family: Family, exact: bool = False) -> ModelCheck:
    """Score test for adding the columns w·x to an unweighted fit: do both estimators aim at one β?

    With Z those columns less what x explains, U = Z′e and the statistic is U′ Var(U)⁻¹ U. Var(U) comes
    from the squared residuals, so that uneven noise or overdispersion alone does not fire the check.
    `exact` says that the residuals are rounding.
    """
    if np.ptp(weights) <= 1e-6 * weights.max():
        return ModelCheck(
            reason="Every measured row has the same weight, so there are not two estimates to compare. "
            "The check needs the results of a pilot and of an optimal batch."
        )
    if exact:
        return ModelCheck(reason="The fit is exact, so there are no residuals to check.")
    needed = 2 * fit.rank + 10
    if len(weights) < needed:
        return ModelCheck(
            reason=f"The check needs at least {needed} measured rows; there are {len(weights)}."
        )

    scores = fit.added_scores(weights / weights.max())
    score = scores.sum(axis=0)
    scaled = scores / np.sqrt(np.maximum(1 - fit.leverage, 1e-8))[:, None]
    robust = score @ whitening(scaled.T @ scaled, 1e-12 * np.square(scaled).sum())
    if not len(robust):
        return ModelCheck(reason="The weights follow the model's own terms, so nothing is left to test.")
    statistic = float(robust @ robust)
    if family.has_classes:
        # Near-certain outcomes leave residuals that are mostly too small, so the model's variance must agree.
        statistic = min(statistic, float(score @ score))
    p_value = float(chdtrc(len(robust), statistic))
    return ModelCheck(p_value, statistic, len(robust), p_value < MODEL_CHECK_LEVEL)
