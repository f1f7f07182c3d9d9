"""Which measured rows share noise, and how far the errors that allow for it can be trusted."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pyarrow.compute as pc

from fewlabels.errors import PoolError
from fewlabels.inference.estimator import Evidence
from fewlabels.inference.result import FitWarning
from fewlabels.inference.warnings import count_rows, listed
from fewlabels.stats.arrays import Integers
from fewlabels.stats.glm_fit import GlmFit
from fewlabels.stats.uncertainty.clusters import effective_clusters

# With fewer, a 95% interval holds in under about 92% of studies.
FEW_CLUSTERS = 12


@dataclass(frozen=True)
class Clusters:
    column: str
    # For each row of the fit, its cluster's number from 0.
    groups: Integers
    # Rows with no value in the column. Each is a cluster of its own.
    unknown: int

    @property
    def count(self) -> int:
        return int(self.groups.max()) + 1


def clusters_of(evidence: Evidence) -> Clusters | None:
    """None if the model names no cluster column."""
    history, column = evidence.history, evidence.pool.model.cluster
    if column is None:
        return None
    cells = history.measured[column].filter(np.isin(history.measured_positions, evidence.rows.positions))
    known = cells.drop_null().unique()
    groups = pc.index_in(cells, value_set=known).fill_null(-1).to_numpy().astype(np.int64)
    groups[groups < 0] = len(known) + np.arange(cells.null_count)
    if not groups.any():
        raise PoolError(
            "too_few_measurements",
            f"Errors clustered by '{column}' need rows from at least 2 clusters, and these all share one. "
            "Measure rows of others, or take the cluster out of the model.",
        )
    return Clusters(column, groups, cells.null_count)


def cluster_warnings(evidence: Evidence, fit: GlmFit) -> Iterator[FitWarning]:
    if (clusters := clusters_of(evidence)) is None:
        return
    effective = effective_clusters(fit, clusters.groups)
    # A family with several equations has each term once in each.
    effective = effective.reshape(-1, len(evidence.pool.terms)).min(axis=0)
    if shaky := [
        term for term, count in zip(evidence.pool.terms, effective, strict=True) if count < FEW_CLUSTERS
    ]:
        yield FitWarning(
            "few_clusters",
            f"The measured rows fall in {clusters.count:,} clusters of '{clusters.column}', and "
            f"{listed(shaky)} {'rests' if len(shaky) == 1 else 'rest'} on the equal of fewer than "
            f"{FEW_CLUSTERS}. Such intervals tend to be too narrow. Measure rows of further clusters.",
        )
    if clusters.unknown:
        yield FitWarning(
            "unknown_cluster",
            f"'{clusters.column}' is missing in {count_rows(clusters.unknown)} of the fit. Each is taken as "
            "a cluster of its own; if they share noise, the standard errors are too small.",
        )
