"""The covariance of a fit whose rows share noise within clusters. `groups` numbers the clusters from 0."""

import numpy as np

from fewlabels.stats.arrays import Floats, Integers
from fewlabels.stats.basis import column_lengths
from fewlabels.stats.glm_fit import GlmFit

WHOLE = 1 - 1e-8


def clustered_root(fit: GlmFit, dispersion: float, groups: Integers) -> Floats:
    """CR1: c H⁻¹(Σ s s′)H⁻¹ over the clusters' summed scores s, with c = G/(G − 1) · (n − 1)/(n − k).

    In a direction that one cluster alone informs, its score is 0 whatever the noise. The model's variance
    stands in there, so that a level found on one plate does not seem to be known exactly.
    """
    scores = _sums(fit.influence * fit.weights[:, None], groups)
    rows, clusters = len(groups), len(scores)
    scores *= np.sqrt(clusters / (clusters - 1) * (rows - 1) / max(1, rows - fit.used_df))
    filling = [scores, np.zeros((fit.rank, fit.rank))]
    informing = fit.informing_rows()
    for group in np.flatnonzero(np.bincount(groups, fit.leverage) * fit.family.predictors > WHOLE):
        _, shares, directions = np.linalg.svd(
            informing[groups == group].reshape(-1, fit.rank), full_matrices=False
        )
        filling.append(directions[shares > WHOLE] * np.sqrt(dispersion))
    if not np.isfinite(stacked := np.vstack(filling)).all():
        return np.full_like(fit.root, np.inf)
    return fit.root @ np.transpose(np.linalg.qr(stacked, mode="r"))


def effective_clusters(fit: GlmFit, groups: Integers) -> Floats:
    """(p,): 1 / Σγ², where γ is a cluster's share of the term's variance. Infinite if it is not estimable.

    A treatment given on two plates of forty rests on about two clusters, not forty.
    """
    lengths = column_lengths(fit.root.T)
    unit = fit.root / np.where(lengths > 0, lengths, 1)[:, None]
    concentration = np.square(_sums(np.square(fit.informing_rows() @ unit.T).sum(axis=1), groups)).sum(axis=0)
    return np.divide(1, concentration, out=np.full(len(unit), np.inf), where=concentration > 0)


def _sums(values: Floats, groups: Integers) -> Floats:
    sums = np.zeros((groups.max() + 1, values.shape[1]))
    np.add.at(sums, groups, values)
    return sums
