"""The reasons that small standard errors do not yet make a study's answers right."""

from typing import Literal

from fewlabels.inference.estimators import ESTIMATORS
from fewlabels.inference.warnings.selection import lacks_random_rows
from fewlabels.inference.weights import study_weights
from fewlabels.service.base.context import Context
from fewlabels.service.studies.jobs import fit_job
from fewlabels.service.studies.snapshots import snapshot_at
from fewlabels.service.studies.stored import StoredStudy

Gap = Literal["no random rows", "skipped rows", "unreached rows"]


def find_gap(context: Context, study: StoredStudy) -> Gap | None:
    """For a study that has measured rows."""

    def compute() -> list[Gap]:
        snapshot = snapshot_at(context, study.id, study.revision, response=study.response.name)
        weights = study_weights(snapshot.pool, snapshot.history)
        if lacks_random_rows(
            snapshot.pool, snapshot.history, weights.coverage.owners, weights.coverage.random
        ):
            return ["no random rows"]
        if not (ESTIMATORS[study.response.estimator].describes_pool and weights.unreached.total):
            return []
        return ["skipped rows" if weights.unreached.skipped else "unreached rows"]

    key = ("gap", study.id, study.response.number, study.revision, study.response.estimator)
    return next(iter(context.fits.get(key, compute, fit_job(context, study))), None)
