"""The reasons that small standard errors do not yet make a study's answers right."""

from typing import Literal

from fewlabels.regression.estimators import ESTIMATORS
from fewlabels.sampling.chances.coverage import find_coverage
from fewlabels.sampling.chances.reach import find_unreached
from fewlabels.service.base.context import Context
from fewlabels.service.records.studies import StoredStudy
from fewlabels.service.snapshots.jobs import fit_job
from fewlabels.service.snapshots.snapshots import snapshot_at
from fewlabels.solving.origins import lacks_random_rows

Gap = Literal["no random rows", "skipped rows", "unreached rows"]


def find_gap(context: Context, study: StoredStudy) -> Gap | None:
    """For a study that has measured rows."""

    def compute() -> list[Gap]:
        snapshot = snapshot_at(context, study.id, study.revision, response=study.response.name, whole=True)
        pool, history = snapshot.pool, snapshot.history
        coverage = find_coverage(pool, history, history.measured_positions)
        if lacks_random_rows(pool, history, coverage.owners, coverage.random):
            return ["no random rows"]
        if not (
            ESTIMATORS[study.response.estimator].describes_pool
            and (unreached := find_unreached(history, coverage)).total
        ):
            return []
        return ["skipped rows" if unreached.skipped else "unreached rows"]

    key = ("gap", study.id, study.response.number, study.revision, study.response.estimator)
    return next(iter(context.fits.get(key, compute, fit_job(context, study))), None)
