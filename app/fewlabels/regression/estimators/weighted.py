"""Each measured row counts as the inverse of its chance, so that the fit is that of the whole pool."""

from collections.abc import Iterator

import numpy as np

from fewlabels.errors import PoolError
from fewlabels.glm.family import FitError
from fewlabels.glm.glm_fit import GlmFit
from fewlabels.glm.scores import information
from fewlabels.glm.variance import expected_root, weighted_root
from fewlabels.regression.estimator import Estimator, Evidence, Solved
from fewlabels.regression.fit_errors import weighted_errors
from fewlabels.regression.projection import Projection, sandwich, unexplained
from fewlabels.solving.origins import reach_warnings
from fewlabels.solving.warnings import FitWarning
from fewlabels.stats.arrays import Floats


class Weighted(Estimator):
    name = "weighted"
    meaning = "Describes the whole pool, even if the model is wrong"
    account = (
        "with each weighted by the inverse of its chance of being measured (the weighted estimator), "
        "which estimates the fit to the whole pool even if the model is wrong"
    )
    describes_pool = True

    def solve(self, evidence: Evidence, variance: str, scope: str) -> Solved:
        rows, family = evidence.rows, evidence.pool.family
        _require_random_rows(evidence, self.name)
        # Only Firth's penalty feels the scale of the weights. At this one, H⁻¹ is about the variance.
        influence = rows.weights * evidence.plain_fit.leverage
        fit = evidence.fit(rows.weights * influence.sum() / (influence @ rows.weights))
        dispersion = fit.scatter(float(fit.weights @ (1 - fit.leverage)))
        if rows.draws is None:
            _require_variation(rows.y[rows.weights > 0], evidence)
            return weighted_errors(evidence, fit, dispersion, scope)
        if family.has_classes:
            # 1/π is largest on near-certain outcomes, whose rare surprises a batch mostly does not hold.
            root = expected_root(fit)
        else:
            # Draws with replacement have no finite-population factor.
            root = weighted_root(fit, dispersion, unsampled=1.0, at_stake=1 / rows.draws)
        return Solved(fit, dispersion, len(rows.y) - fit.used_df, root, "robust")

    def warnings(self, evidence: Evidence, fit: GlmFit) -> Iterator[FitWarning]:
        yield from reach_warnings(evidence.history, evidence.rows)

    def expected_variances(self, projection: Projection, more: float, with_pending: bool) -> Floats:
        before = projection.inclusion[with_pending]
        inclusion = before + (1 - before) * projection.chances(more)
        reached = inclusion > 0
        rows, counts, weights = projection.rows[reached], projection.counts[reached], 1 / inclusion[reached]
        inverse = projection.invert(information(rows, counts))
        influence = projection.to_coefficients @ inverse
        result = sandwich(influence, rows, counts * (weights - 1) / unexplained(rows, inverse, weights))
        fitted, measured_chances = (
            projection.estimate.rows,
            projection.plan.random_chances(more, projection.measured),
        )
        later = fitted.inclusion + (1 - fitted.inclusion) * measured_chances
        result *= self.noise(projection, influence, fitted.weights * (1 / later - 1))
        if projection.estimate.scope == "population":
            whole = sandwich(influence, rows, counts / unexplained(rows, inverse, weights))
            result += whole * projection.noise(influence, fitted.weights)
        return np.where(projection.rests_on_ridge(influence), np.inf, result)

    def noise(self, projection: Projection, influence: Floats, importance: Floats) -> Floats:
        """(p,): the mean squared residual over v, as each term feels it."""
        return projection.noise(influence, importance)


def _require_random_rows(evidence: Evidence, name: str) -> None:
    whole_pool = len(evidence.rows.y) >= evidence.pool.size - len(evidence.history.barred_positions)
    if not (evidence.rows.coverage.measured_stages or whole_pool):
        raise PoolError(
            "invalid_request",
            f"The {name} estimator needs rows drawn at random, and all of these were chosen by design or by "
            "hand. Measure a pilot; or, if you trust the model, use the unweighted estimator.",
        )


def _require_variation(y: Floats, evidence: Evidence) -> None:
    """A count or a class has steps, by which a row that was missed may differ. A number has none."""
    if evidence.pool.measure.kind == "number" and (y == y[0]).all() and (evidence.rows.weights > 1).any():
        raise FitError("All readings so far are equal, so nothing shows how they vary. Measure more rows.")


ESTIMATOR = Weighted()
