"""Maximum likelihood on the measured rows, as if they had been any rows."""

from collections.abc import Iterator

import numpy as np

from fewlabels.glm.glm_fit import GlmFit
from fewlabels.glm.scores import information
from fewlabels.glm.variance import model_root, osumc_root, robust_root
from fewlabels.regression.clustering import clustered_fit
from fewlabels.regression.estimator import Estimator, Evidence, Solved
from fewlabels.regression.projection import Projection, leverages, sandwich, unexplained
from fewlabels.regression.warnings.selection import steering_warnings, stratum_warnings
from fewlabels.solving.influences import root_of
from fewlabels.solving.warnings import FitWarning
from fewlabels.stats.arrays import Floats


class Unweighted(Estimator):
    name = "unweighted"
    meaning = "The most precise when the model is right"
    account = (
        "without weighting them by their chances (the unweighted estimator), which is valid if the "
        "model is right"
    )
    describes_pool = False

    def solve(self, evidence: Evidence, variance: str, scope: str) -> Solved:
        # The repeats of an `osumc` batch count as rows, as they do in the paper.
        rows = evidence.rows
        fit = evidence.fit(rows.draws)
        df = float(fit.weights.sum()) - fit.used_df
        dispersion = fit.scatter(df)
        if clustered := clustered_fit(evidence, fit, dispersion):
            root = fit.root @ root_of(clustered.covariance)
            return Solved(fit, dispersion, df, root, "robust", clustered=clustered)
        if variance == "robust":
            root = robust_root(fit, dispersion)
        elif rows.probabilities is not None:
            root = osumc_root(fit, dispersion, rows.probabilities)
        else:
            root = model_root(fit, dispersion)
        return Solved(fit, dispersion, df, root, variance)

    def warnings(self, evidence: Evidence, fit: GlmFit) -> Iterator[FitWarning]:
        yield from stratum_warnings(evidence.pool, evidence.rows)
        yield from steering_warnings(evidence.pool, evidence.rows)

    def expected_variances(self, projection: Projection, more: float, with_pending: bool) -> Floats:
        estimate, plan, chances = projection.estimate, projection.plan, projection.chances(more)
        known = [projection.measured, projection.pending] if with_pending else [projection.measured]
        given = np.sum([information(rows) for rows in known], axis=0)
        taken = plan.free * chances > 0
        new, shares, luck = projection.rows[taken], (plan.free * chances)[taken], 1 - chances[taken]
        inverse = projection.invert(given + information(new, shares))
        # A row that may or may not come is worth less than its expected share of H.
        shares = shares / (1 + luck * leverages(new, inverse))
        inverse = projection.invert(given + information(new, shares))
        influence = projection.to_coefficients @ inverse
        if estimate.variance == "model":
            result = np.einsum("ij,ij->i", influence, projection.to_coefficients) * projection.model_noise
        else:
            result = sandwich(influence, new, shares / unexplained(new, inverse, 1.0))
            for rows in known:
                result += sandwich(influence, rows, 1 / unexplained(rows, inverse, 1.0))
            measured_chances = plan.random_chances(more, projection.measured)
            result *= projection.noise(influence, 1 + measured_chances * (estimate.rows.weights - 1))
        return np.where(projection.rests_on_ridge(influence), np.inf, result)


ESTIMATOR = Unweighted()
