"""What fitting a model gives."""

from dataclasses import dataclass

import numpy as np

from fewlabels.glm.family import Family
from fewlabels.stats.arrays import Flags, Floats


@dataclass(frozen=True)
class GlmFit:
    """For n rows and p terms of rank k. H = Σ w v xx′ over the estimable terms, and φ is not in it."""

    # (p,), 0 where not estimable: the others are as if that term were left out.
    coefficients: Floats
    estimable: Flags
    # (p, p − k): for each term that is not estimable, a direction in which the rows say nothing.
    null_space: Floats
    # (p, k): H⁻¹ = root @ root.T. Working with the root keeps the digits that H⁻¹ would lose.
    root: Floats
    # (n, k): x @ root.
    whitened: Floats
    # (n,) each: η with the offset, the family's score e and information v, and w.
    eta: Floats
    residuals: Floats
    variances: Floats
    weights: Floats
    # The maximum likelihood estimate does not exist.
    separated: bool
    # Firth's penalty was used.
    bias_reduced: bool
    # For these rows, and with its shape as estimated.
    family: Family
    # (n, k): a row moves β by root @ (w · influence). It is the row's score, whitened · e, unless the
    # likelihood's curvature differs from H or a shape is estimated too. Every sandwich is made of these.
    influence: Floats
    # (p, k): if the model is right, the covariance is φ · model_root @ model_root.T.
    model_root: Floats

    @property
    def rank(self) -> int:
        return self.root.shape[1]

    @property
    def used_df(self) -> int:
        """The rows that the fit uses up: what the leverages sum to."""
        return self.rank // self.family.predictors

    @property
    def leverage(self) -> Floats:
        """h = w v x′H⁻¹x, which sums to the rank."""
        return self.weights * self.variances * np.einsum("ij,ij->i", self.whitened, self.whitened)

    @property
    def pearson(self) -> Floats:
        """(n,) e / √v, whose mean square is about φ."""
        deviations = np.sqrt(self.variances)
        return np.divide(self.residuals, deviations, out=np.zeros_like(deviations), where=deviations > 0)

    def scatter(self, df: float) -> float:
        """φ, with `df` as the residuals' weighted degrees of freedom."""
        if not self.family.free_dispersion:
            return 1.0
        return self.family.dispersion or float(self.weights @ self.residuals**2 / df)

    def expected_influence(self, filling: Floats) -> Floats:
        """(m, k) A with A′A = Σ filling · E[influence influence′] / φ, if the model is right."""
        return self.whitened * np.sqrt(filling * self.variances)[:, None]

    def informing_rows(self) -> Floats:
        """(n, d, k): d rows for each measured one, which stacked have orthonormal columns."""
        return self.expected_influence(self.weights)[:, None, :]

    def added_scores(self, factor: Floats) -> Floats:
        """(n, m): each row's score for new columns factor · x, less what x explains, in an unweighted fit.

        The model expects their sum to have the covariance φI.
        """
        present = self.whitened * np.sqrt(self.variances)[:, None]
        added = present * factor[:, None]
        floor = 1e-12 * np.square(added).sum()
        added -= present @ (present.T @ added)
        return added @ whitening(added.T @ added, floor) * self.pearson[:, None]


def whitening(products: Floats, floor: float) -> Floats:
    """T with T′ products T = I, without the directions whose eigenvalue is below `floor`."""
    values, vectors = np.linalg.eigh(products)
    return vectors[:, values > floor] / np.sqrt(values[values > floor])
