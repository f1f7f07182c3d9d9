"""What the rest of the product may ask of an estimator. The estimators themselves are in `estimators/`."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fewlabels.glm.fitting import fit_glm
from fewlabels.glm.glm_fit import GlmFit
from fewlabels.glm.scores import linear_predictor
from fewlabels.pool.history import History
from fewlabels.pool.pool import Pool
from fewlabels.regression.projection import Projection
from fewlabels.regression.result import Assistance, Leftover
from fewlabels.regression.rows import Rows
from fewlabels.solving.clusters import Clustered
from fewlabels.solving.influences import Influences
from fewlabels.solving.warnings import FitWarning
from fewlabels.stats.arrays import Floats


@dataclass(frozen=True)
class Evidence:
    """The rows to fit, and the study that they come from."""

    pool: Pool
    history: History
    rows: Rows

    @cached_property
    def plain_fit(self) -> GlmFit:
        """Each row counts once. The checks use this one, whatever the estimator."""
        return self._fit(None)

    def fit(self, weights: Floats | None) -> GlmFit:
        return self.plain_fit if weights is None or (weights == 1).all() else self._fit(weights)

    def _fit(self, weights: Floats | None) -> GlmFit:
        rows, bias_reduction = self.rows, self.pool.model.bias_reduction
        if rows.draws is not None and bias_reduction == "always":
            bias_reduction = "auto"  # The paper's estimators have no penalty.
        x = self.terms_that_count(weights)
        fit = fit_glm(
            x, rows.y, rows.family, offset=rows.offset, weights=weights, bias_reduction=bias_reduction
        )
        if x is rows.x:
            return fit
        eta = linear_predictor(fit.family, rows.x, fit.coefficients, rows.offset)
        variances = fit.family.row_information(rows.y, eta)
        return replace(fit, eta=eta, residuals=fit.family.score(rows.y, eta), variances=variances)

    def terms_that_count(self, weights: Floats | None) -> Floats:
        """A row of no weight must neither make a term estimable nor hide a separation."""
        return self.rows.x if weights is None or weights.all() else self.rows.x * np.sign(weights)[:, None]


@dataclass(frozen=True)
class Solved:
    fit: GlmFit
    dispersion: float
    # Of the residuals.
    df: float
    # (p, k): the covariance is root @ root.T.
    root: Floats
    # The kind of variance that was really used.
    variance: str
    scope: str = "population"
    # In the fit's coordinates: what shapes the intervals, where they are not Wald's.
    influences: Influences | None = None
    clustered: Clustered | None = None
    assistance: Assistance | None = None
    leftover: Leftover | None = None


class Estimator(ABC):
    name: str
    # For the switch on a page.
    meaning: str
    # For a report, after "It was fitted to 80 rows".
    account: str
    # Whether it aims at the fit to the whole pool. Then it needs random rows, and its variance is robust.
    describes_pool: bool
    # Whether it learns from the helpers, which makes it far slower than the others.
    learns = False
    # The one that draws take unless told otherwise.
    best_method = "sample"

    @abstractmethod
    def solve(self, evidence: Evidence, variance: str, scope: str) -> Solved:
        """Raises FitError or PoolError."""

    @abstractmethod
    def warnings(self, evidence: Evidence, fit: GlmFit) -> Iterator[FitWarning]:
        """Where this estimator's own premises do not hold."""

    @abstractmethod
    def expected_variances(self, projection: Projection, more: float, with_pending: bool) -> Floats:
        """(p,) after `more` further rows; infinite for a term that would have no estimate."""
