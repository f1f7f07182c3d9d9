"""Fit another model to a study's measurements, and store nothing."""

from fewlabels.pool.pool import Pool
from fewlabels.regression.comparison import Candidate, compare
from fewlabels.regression.estimation import NO_FIT_YET
from fewlabels.schemas.fits import FitOptions
from fewlabels.schemas.trials import NewTrial, Trial
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import passing_over
from fewlabels.service.fits.fits import fit_snapshot, fitted
from fewlabels.service.models.model_changes import check_stored_values, present_model, propose
from fewlabels.service.records.studies import StoredStudy, open_study
from fewlabels.service.sight.sight import require_every_column
from fewlabels.service.snapshots.jobs import fit_job
from fewlabels.service.snapshots.snapshots import snapshot_at

SEARCH = (
    "P-values and intervals do not allow for a search among models. After several have been tried, those of "
    "the one that is kept look better than they should."
)


def try_model(context: Context, caller: Caller, study_id: str, request: NewTrial) -> Trial:
    """Refused wherever keeping the model would be."""
    study, pool = open_study(context, study_id, request.response)
    require_every_column(caller, study)
    with context.work.place(fit_job(context, study)):
        return _trial(context, study, pool, request)


def _trial(context: Context, study: StoredStudy, pool: Pool, request: NewTrial) -> Trial:
    present = present_model(study, pool)
    proposed = propose(context, study, present, request)
    with context.database.read() as connection:
        check_stored_values(connection, study, present, proposed)
    options = FitOptions(
        estimator=request.estimator, variance=request.variance, scope=request.scope, level=request.level
    )
    snapshot = snapshot_at(context, study, trial=proposed.pool)
    trial = fit_snapshot(context, study, snapshot, options)
    beside: dict[str, object] = {"present": None, "comparison": None}
    with passing_over(NO_FIT_YET):
        kept = fitted(context, study, options)
        history = snapshot_at(context, study).history
        ours = Candidate(pool, history, kept.estimate)
        theirs = Candidate(proposed.pool, snapshot.history, trial.estimate)
        beside = {"present": kept.fit, "comparison": compare(ours, theirs)}
    of_model = {
        "reference_levels": proposed.pool.reference_levels,
        "pool_rows": proposed.pool.frame.size,
        "rows_outside_model": proposed.pool.frame.size - proposed.pool.size,
        "notices": [*proposed.notices, *proposed.pool.notices, SEARCH],
    }
    return Trial.model_validate({**dict(trial.fit), **of_model, **beside})
