"""The pool's mean or prevalence."""

from typing import Any

from fewlabels.inference.answers.groups import Groups, find_groups
from fewlabels.inference.answers.means import Mean, design_means, equivalent_random_rows
from fewlabels.inference.answers.model_means import model_means
from fewlabels.inference.estimators import ESTIMATORS
from fewlabels.inference.rows import study_rows
from fewlabels.inference.subject import subject_of
from fewlabels.inference.warnings import worst_first
from fewlabels.inference.warnings.selection import origin_warnings, reach_warnings
from fewlabels.schemas.answers import MeanOptions, Means
from fewlabels.schemas.fits import EstimatorOptions, FitOptions
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal
from fewlabels.service.datasets.sources import match_column, source_of
from fewlabels.service.fits.dispute_warnings import dispute_warnings
from fewlabels.service.fits.fits import fitted
from fewlabels.service.fits.row_warnings import outcome_warnings
from fewlabels.service.fits.unused_rows import unused_warnings
from fewlabels.service.studies.jobs import pool_job
from fewlabels.service.studies.rows.touched_rows import layout_of
from fewlabels.service.studies.sight.sight import sight_of
from fewlabels.service.studies.snapshots import Snapshot, snapshot_at
from fewlabels.service.studies.stored import StoredStudy, study_now

NOT_BY_MODEL = (
    "The model predicts no mean of limits or of a logarithm's values, so these rest on the rows' chances."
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
    snapshot = snapshot_at(context, study.id, study.revision, response=options.response, as_read=True)
    pool, history, estimator = snapshot.pool, snapshot.history, ESTIMATORS[str(options.estimator)]
    if not len(history.responses):
        raise Refusal("too_few_measurements", "A mean needs measured rows. Draw a pilot and measure it.")
    source = source_of(context, study.dataset_id, pool.dataset_rows)
    groups = find_groups(pool, source, history.barred_positions, options.by)
    answer: dict[str, Any] = options.model_dump() | {"revision": study.revision, "notices": _left_out(groups)}
    if not estimator.describes_pool:
        if not (pool.model.transform or (history.responses.ndim > 1 and not pool.family.classes)):
            return Means.model_validate(answer | _by_model(context, snapshot, groups, options))
        answer |= {"estimator": "weighted", "notices": [NOT_BY_MODEL, *answer["notices"]]}
    rows, scope = study_rows(pool, history), str(options.scope)
    warnings = [
        *origin_warnings(pool, history, rows),
        *reach_warnings(history, rows),
        *outcome_warnings(snapshot),
        *unused_warnings(context, snapshot),
        *dispute_warnings(context, snapshot, study.revision, rows.positions),
    ]
    means = list(
        design_means(groups, history, rows, options.level, scope, source if estimator.learns else None)
    )
    subject = subject_of(pool, history, rows)
    found = {
        "basis": "design",
        "stands_for": subject.name,
        "about": subject.about(scope),
        "items": [_item(one, groups) for one in means],
        "equivalent_random_rows": equivalent_random_rows(means, groups),
        "warnings": worst_first(warnings),
    }
    return Means.model_validate(answer | found)


def _by_model(context: Context, snapshot: Snapshot, groups: Groups, options: MeanOptions) -> dict[str, Any]:
    study, pool = snapshot.study, snapshot.pool
    which = options.model_dump(include={*EstimatorOptions.model_fields, "level"})
    found = fitted(context, study, FitOptions(**which, revision=study.revision))
    notices = _left_out(groups)
    if options.by and options.by not in pool.model.covariate_columns:
        notices.append(
            f"{options.by!r} is not in the model, so these means differ only as far as its terms do. Add it "
            "to see its own effect."
        )
    source = source_of(context, study.dataset_id, pool.dataset_rows)
    return {
        "basis": "model",
        "scope": found.estimate.scope,
        "stands_for": subject_of(pool, snapshot.history).name,
        "about": found.estimate.about,
        "items": [
            _item(one, groups) for one in model_means(groups, source, snapshot.history, found.estimate)
        ],
        "equivalent_random_rows": None,
        "warnings": found.warnings,
        "notices": notices,
    }


def _left_out(groups: Groups) -> list[str]:
    count = groups.pool.unusable
    return [f"Rows of the dataset that the model cannot use are left out ({count:,})."] if count else []


def _item(mean: Mean, groups: Groups) -> dict[str, Any]:
    figures = mean.figures._asdict() if mean.figures else {}
    return vars(mean) | figures | {"equivalent_random_rows": equivalent_random_rows([mean], groups)}
