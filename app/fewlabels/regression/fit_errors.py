"""The errors of a weighted fit's coefficients, by the rules that serve every estimate from weighted rows."""

from dataclasses import replace

import numpy as np

from fewlabels.glm.glm_fit import GlmFit
from fewlabels.glm.variance import fitted_exactly
from fewlabels.regression.clustering import clustered_fit
from fewlabels.regression.estimator import Evidence, Solved
from fewlabels.solving.influences import Influences, large_residual, root_of, surprise_size
from fewlabels.stats.arrays import Floats


def weighted_errors(evidence: Evidence, fit: GlmFit, dispersion: float, scope: str) -> Solved:
    clustered = clustered_fit(evidence, fit, dispersion) if scope == "population" else None
    df = int(np.count_nonzero(fit.weights)) - fit.used_df
    solved = Solved(fit, dispersion, df, fit.root, "robust", scope, clustered=clustered)
    return with_errors(solved, influences_of(evidence, fit, dispersion, scope))


def with_errors(solved: Solved, influences: Influences) -> Solved:
    covariance = (
        influences.clustered(solved.clustered.covariance) if solved.clustered else influences.covariance
    )
    return replace(solved, root=solved.fit.root @ root_of(covariance), influences=influences)


def influences_of(
    evidence: Evidence, fit: GlmFit, dispersion: float, scope: str, left: Floats | None = None
) -> Influences:
    """Residuals are stretched as in HC3, and by 1 − k/n so that equal leverages leave no bias.

    `left` is the fit's `influence` less the helpers' guesses. A row that the fit passes through has no
    residual to learn from, so the model's variance stands in for it.
    """
    unsampled, exact = 1 - evidence.rows.inclusion, fitted_exactly(fit)
    exposed = np.ones_like(unsampled) if scope == "population" else unsampled
    leverage, rows = np.where(exact, 0, fit.leverage), np.count_nonzero(fit.weights)
    stretch = (1 - fit.used_df / rows or 1.0) / ((1 - leverage) * (1 - exposed * leverage))
    scales = (fit.weights * np.sqrt(stretch) * ~exact)[:, None]
    own = scales * fit.influence
    lone = fit.expected_influence(stretch * exposed * fit.weights**2 * exact * dispersion)
    size, tail = _surprise_size(evidence, fit), 1.0
    if size and not fit.family.has_classes:
        # A row as far off as those that were seen could as well lie where it moves a coefficient most.
        lengths = np.linalg.norm(fit.whitened, axis=1)
        residuals = np.linalg.norm(fit.influence if left is None else left, axis=1) / np.where(
            lengths, lengths, 1
        )
        tail = max(1.0, large_residual(residuals, exposed * fit.weights) / size)
    surprises, plausibility = _surprises(evidence.rows.x, fit, size)
    return Influences(
        own,
        own if left is None else scales * left,
        unsampled,
        surprises,
        plausibility,
        reversible=True,
        of_population=scope == "population",
        others=lone[lone.any(axis=1)],
        tail=tail,
    )


def _surprise_size(evidence: Evidence, fit: GlmFit) -> float:
    """In the units of the score."""
    y, family = evidence.rows.y, fit.family
    if evidence.pool.measure.kind != "number":
        return 1.0
    return surprise_size(y if family.is_least_squares and y.ndim == 1 else fit.residuals, fit.residuals)


def _surprises(x: Floats, fit: GlmFit, size: float) -> tuple[Floats, Floats]:
    """A change in the score of each of a row's predictors, as plausible as the model finds it."""
    levers = (x @ fit.root.reshape(fit.family.predictors, x.shape[1], -1)).swapaxes(0, 1)
    variances = fit.variances[:, None] if fit.variances.ndim == 1 else np.einsum("naa->na", fit.variances)
    return size * fit.weights[:, None, None] * levers, variances * (fit.weights > 0)[:, None]
