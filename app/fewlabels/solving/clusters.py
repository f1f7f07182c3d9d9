"""The covariance of an estimate whose rows share noise within clusters: CR2, with Bell and McCaffrey's t."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from fewlabels.stats.arrays import Floats, Integers

WHOLE = 1 - 1e-8
# With more clusters, what one's residuals say of another's no longer matters to the degrees of freedom.
MANY = 200


@dataclass(frozen=True)
class Clustered:
    """In k coordinates in which H is the identity."""

    # (k, k).
    covariance: Floats
    # The r directions in which the clusters inform the fit, cluster after cluster: (r, k), each one's share
    # of all information in its direction, and where each cluster's directions start.
    directions: Floats
    shares: Floats
    starts: Integers

    @classmethod
    def of(cls, informing: Floats, scores: Floats, dispersion: float, groups: Integers) -> Self:
        """Σ ss′ over the clusters, where s is (I − L)^(−1/2) times the summed scores, and L the cluster's H.

        In a direction that one cluster alone informs, its score is 0 whatever the noise. The model's variance
        stands in there, so that a level found on one plate does not seem to be known exactly.

        `scores` are wψ, (n, k). `informing` has d rows for each, which stacked have orthonormal columns.
        """
        order, parts, found = np.argsort(groups, kind="stable"), [], []
        for rows in np.split(order, np.flatnonzero(np.diff(groups[order])) + 1):
            _, widths, directions = np.linalg.svd(
                informing[rows].reshape(-1, scores.shape[1]), full_matrices=False
            )
            shares, score = widths**2, scores[rows].sum(axis=0)
            parts.append([score + (directions @ score * (_stretch(shares) - 1)) @ directions])
            parts.append(directions[shares > WHOLE] * np.sqrt(dispersion))
            found.append((directions, shares))
        stacked, starts = np.vstack(parts), np.cumsum([0, *(len(shares) for _, shares in found[:-1])])
        directions, shares = map(np.concatenate, zip(*found, strict=True))
        return cls(stacked.T @ stacked, directions, shares, starts)

    def df(self, sums: Floats) -> Floats:
        """(c,) for sums of the coordinates, (c, k). A treatment given on two plates of forty has about 1."""
        lengths = np.linalg.norm(sums, axis=1, keepdims=True)
        return np.array([self._df(unit) for unit in sums / np.where(lengths > 0, lengths, 1)])

    def _df(self, unit: Floats) -> float:
        """Satterthwaite's, (tr Ω)² / tr Ω², with Ω the covariance of the clusters' s under independence."""
        along = self.directions @ unit * _stretch(self.shares)
        own = np.add.reduceat(along**2 * self.shares * (1 - self.shares), self.starts)
        shared = 0.0
        if len(self.starts) <= MANY:
            pulls = np.add.reduceat(self.directions * (along * self.shares)[:, None], self.starts)
            shared = float(2 * np.square(np.triu(pulls @ pulls.T, 1)).sum())
        return max(1.0, own.sum() ** 2 / (own @ own + shared)) if own.sum() > 1e-12 else 1.0


def _stretch(shares: Floats) -> Floats:
    return np.where(shares > WHOLE, 0, 1 / np.sqrt(np.maximum(1 - shares, 1 - WHOLE)))
