"""What fitting a model gives."""

from dataclasses import dataclass

import numpy as np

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

    @property
    def rank(self) -> int:
        return self.root.shape[1]

    @property
    def leverage(self) -> Floats:
        """h = w v x′H⁻¹x, which sums to the rank."""
        return self.weights * self.variances * np.einsum("ij,ij->i", self.whitened, self.whitened)
