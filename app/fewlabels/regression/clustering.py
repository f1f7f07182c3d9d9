"""Which measured rows share noise."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from fewlabels.errors import PoolError
from fewlabels.frame.groups import number_clusters
from fewlabels.glm.glm_fit import GlmFit
from fewlabels.regression.estimator import Evidence
from fewlabels.solving.clusters import Clustered
from fewlabels.solving.warnings import FitWarning, count_rows


def clustered_fit(evidence: Evidence, fit: GlmFit, dispersion: float) -> Clustered | None:
    """None if the model names no cluster column."""
    if (column := evidence.pool.frame.cluster) is None:
        return None
    groups = number_clusters(_cells(evidence, column))
    if not np.ptp(groups[fit.weights > 0]):
        raise PoolError(
            "too_few_measurements",
            f"Errors clustered by '{column}' need rows from at least 2 clusters, and these all share one. "
            "Measure rows of others, or take the cluster out of the model.",
        )
    return Clustered.of(fit.informing_rows(), fit.influence * fit.weights[:, None], dispersion, groups)


def cluster_warnings(evidence: Evidence) -> Iterator[FitWarning]:
    if (column := evidence.pool.frame.cluster) and (unknown := _cells(evidence, column).null_count):
        yield FitWarning(
            "unknown_cluster",
            f"'{column}' is missing in {count_rows(unknown)} of the fit. Each is taken as a cluster of its "
            "own; if they share noise, the standard errors are too small.",
        )


def _cells(evidence: Evidence, column: str) -> pa.ChunkedArray:
    history = evidence.history
    return history.measured[column].filter(np.isin(history.measured_positions, evidence.rows.positions))
