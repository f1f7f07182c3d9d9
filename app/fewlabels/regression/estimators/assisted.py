"""The weighted estimator, less the part of its error that the dataset's other columns foretell."""

from dataclasses import replace

import numpy as np

from fewlabels.glm.family import FitError
from fewlabels.glm.glm_fit import GlmFit
from fewlabels.glm.scores import squared_norms
from fewlabels.glm.variance import weighted_root
from fewlabels.learning.helpers import helper_sample, helpers_of
from fewlabels.learning.learner import rows_to_learn_from
from fewlabels.regression.assistance.correction import find_correction
from fewlabels.regression.assistance.foresight import foresee
from fewlabels.regression.assistance.gain import SAME, gain, metric_of
from fewlabels.regression.assistance.moving import move
from fewlabels.regression.clustering import clustered_fit
from fewlabels.regression.estimator import Evidence, Solved
from fewlabels.regression.estimators.weighted import Weighted
from fewlabels.regression.fit_errors import influences_of, with_errors
from fewlabels.regression.projection import Projection
from fewlabels.regression.result import Assistance, Leftover
from fewlabels.solving.tally import obstacle
from fewlabels.stats.arrays import Floats


class Assisted(Weighted):
    name = "assisted"
    meaning = "Describes the whole pool, helped by the dataset's other columns"
    account = (
        "with inverse-probability weights and a correction from cross-fitted predictions of the "
        "residuals (the assisted estimator), which estimates the fit to the whole pool even if the "
        "model is wrong"
    )
    learns = True
    best_method = "assisted"

    def solve(self, evidence: Evidence, variance: str, scope: str) -> Solved:
        weighted = super().solve(evidence, variance, scope)
        if not (reason := _obstacle(evidence, weighted.fit)):
            try:
                return _helped(evidence, weighted)
            except FitError:
                reason = "the measured rows are too few, or too alike, to learn from"
        helpers = helpers_of(evidence.pool, evidence.history)
        return replace(weighted, assistance=Assistance(helpers, f"{SAME}: {reason}."))

    def expected_variances(self, projection: Projection, more: float, with_pending: bool) -> Floats:
        """As if the helpers went on foretelling as much as today, and no more."""
        expected = super().expected_variances(projection, more, with_pending)
        if leftover := projection.estimate.leftover:
            unmeasured = max(0.0, 1 - more / max(1.0, projection.plan.free.sum()))
            return expected + unmeasured * leftover.of_subsample
        return expected

    def noise(self, projection: Projection, influence: Floats, importance: Floats) -> Floats:
        if not ((leftover := projection.estimate.leftover) and importance.any()):
            return super().noise(projection, influence, importance)
        fit = leftover.fit
        shares = np.divide(importance, fit.weights**2, out=np.zeros(len(importance)), where=fit.weights > 0)
        seen = weighted_root(fit, leftover.dispersion, unsampled=shares, at_stake=np.zeros(len(shares)))
        expected = squared_norms(fit.root @ fit.expected_influence(importance).T)
        usual = np.full(len(expected), leftover.dispersion)
        return np.divide(squared_norms(seen), expected, out=usual, where=expected > 0)


def _obstacle(evidence: Evidence, fit: GlmFit) -> str | None:
    if reason := obstacle(evidence.rows, rows_to_learn_from(evidence.pool)):
        return reason
    if fit.separated:
        return "the helpers are not used while the responses are separated"
    return None


def _helped(evidence: Evidence, weighted: Solved) -> Solved:
    rows, fit = evidence.rows, weighted.fit
    pool, history = evidence.pool, evidence.history
    helpers = helper_sample(pool, history.dataset().head(pool.dataset_rows), history)
    foresight, metric = foresee(evidence, fit, helpers), metric_of(pool, helpers.basis)
    stakes = rows.weights * np.sqrt(1 - rows.inclusion)
    correction = find_correction(fit.influence, stakes, foresight, fit.root, (metric @ fit.root).T)
    if correction is None:
        return replace(weighted, assistance=gain(evidence, weighted, weighted, metric))
    # The fit's weights are the rows' on a scale of its own.
    scale = fit.weights.sum() / rows.weights.sum()
    moved = move(fit, rows, scale * correction.total)
    left = moved.fit.influence - correction.foretold
    remainder = replace(fit, influence=left @ moved.turn)
    turned = replace(fit, influence=moved.fit.influence @ moved.turn)
    influences = influences_of(evidence, turned, weighted.dispersion, weighted.scope, remainder.influence)
    subsampled = scale * correction.scatter @ moved.turn
    influences = replace(influences, others=np.vstack([influences.others, subsampled]))
    leftover = Leftover(remainder, weighted.dispersion, squared_norms(fit.root @ subsampled.T))
    clustered = weighted.clustered and clustered_fit(evidence, turned, weighted.dispersion)
    helped = with_errors(replace(weighted, fit=moved.fit, leftover=leftover, clustered=clustered), influences)
    return replace(helped, assistance=gain(evidence, weighted, helped, metric))


ESTIMATOR = Assisted()
