"""The pool's mean or prevalence."""

from typing import Any

from fewlabels.errors import PoolError
from fewlabels.frame.groups import find_groups
from fewlabels.questions.kinds.mean import Mean
from fewlabels.questions.model_means import model_means
from fewlabels.regression.estimators import ESTIMATORS
from fewlabels.schemas.answers import MeanOptions, Means
from fewlabels.schemas.fits import EstimatorOptions, FitOptions
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal
from fewlabels.service.fits.fits import fitted
from fewlabels.service.fits.row_warnings import answer_warnings
from fewlabels.service.records.datasets import layout_of, match_column, source_of
from fewlabels.service.records.studies import StoredStudy, study_now
from fewlabels.service.sight.sight import sight_of
from fewlabels.service.snapshots.jobs import pool_job
from fewlabels.service.snapshots.snapshots import Snapshot, snapshot_at

NOT_BY_MODEL = (
    "The model predicts no mean of limits, of a logarithm's values or of rows that it cannot use, so "
    "these rest on the rows' chances."
)


def get_means(context: Context, caller: Caller, study_id: str, options: MeanOptions) -> Means:
    study = study_now(context, study_id, options.response)
    by = options.by and match_column(options.by, layout_of(context, study).columns)
    (sight := sight_of(context, caller, study)).require_columns([by])
    if by and by not in sight.readable:
        raise Refusal(
            "invalid_request", f"The study has no column {by!r} to group by. Use one of the dataset's."
        )
    own = study.response.estimator if ESTIMATORS[study.response.estimator].describes_pool else "weighted"
    defaults = {"estimator": own, "variance": study.response.variance, "scope": "pool"}
    settled = options.model_copy(update=defaults | options.model_dump(exclude_none=True) | {"by": by})
    key = ("means", study_id, study.revision, settled)
    return context.fits.get(key, lambda: _means(context, study, settled), pool_job(context, study))


def _means(context: Context, study: StoredStudy, options: MeanOptions) -> Means:
    snapshot = snapshot_at(context, study, whole=Mean.is_whole)
    pool, history = snapshot.pool, snapshot.history
    if not len(history.responses):
        raise PoolError("too_few_measurements", "An answer needs measured rows. Draw a batch and measure it.")
    shown: dict[str, Any] = options.model_dump() | {"revision": study.revision, "notices": []}
    if not ESTIMATORS[str(options.estimator)].describes_pool:
        has_limits = history.responses.ndim > 1 and not pool.measure.classes
        if not (pool.model.transform or has_limits or pool.faults):
            return Means.model_validate(shown | _by_model(context, snapshot, options))
        shown |= {"estimator": "weighted", "notices": [NOT_BY_MODEL]}
    question = Mean(
        by=(options.by,) if options.by else (),
        estimator=shown["estimator"],
        scope=shown["scope"],
        level=options.level,
    )
    answer = question.answer(pool, history)
    found = {
        "basis": "design",
        "stands_for": answer.subject.name,
        "about": answer.subject.about(question.scope),
        "items": answer.items,
        "equivalent_random_rows": answer.equivalent_random_rows,
        "warnings": answer_warnings(context, snapshot, study.revision, answer),
    }
    return Means.model_validate(shown | found)


def _by_model(context: Context, snapshot: Snapshot, options: MeanOptions) -> dict[str, Any]:
    study, pool = snapshot.study, snapshot.pool
    which = options.model_dump(include={*EstimatorOptions.model_fields, "level"})
    found = fitted(context, study, FitOptions(**which, revision=study.revision))
    notices = []
    if options.by and options.by not in pool.model.covariate_columns:
        notices.append(
            f"{options.by!r} is not in the model, so these means differ only as far as its terms do. Add it "
            "to see its own effect."
        )
    source = source_of(context, study.dataset_id, pool.dataset_rows)
    groups = find_groups(
        pool.frame, source, snapshot.history.barred_positions, [options.by] if options.by else []
    )
    return {
        "basis": "model",
        "scope": found.estimate.scope,
        "stands_for": found.estimate.subject.name,
        "about": found.estimate.about,
        "items": list(model_means(pool, groups, source, snapshot.history, found.estimate)),
        "equivalent_random_rows": None,
        "warnings": found.warnings,
        "notices": notices,
    }
