"""The pool's mean or prevalence."""

from collections.abc import Iterable
from typing import Any

from fewlabels.inference.answers.assisted_means import assisted_means
from fewlabels.inference.answers.groups import Groups, find_groups
from fewlabels.inference.answers.means import Mean, design_means, model_means, readings_to_average
from fewlabels.inference.estimators import ESTIMATORS
from fewlabels.inference.rows import study_rows
from fewlabels.inference.warnings import worst_first
from fewlabels.inference.warnings.selection import origin_warnings, reach_warnings
from fewlabels.schemas.answers import MeanOptions, Means
from fewlabels.schemas.fits import EstimatorOptions, FitOptions
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal
from fewlabels.service.base.lookup import Record
from fewlabels.service.datasets.sources import source_of
from fewlabels.service.fits.fits import fitted
from fewlabels.service.fits.row_warnings import outcome_warnings
from fewlabels.service.fits.unused_rows import unused_warnings
from fewlabels.service.studies.jobs import pool_job
from fewlabels.service.studies.models import match_column
from fewlabels.service.studies.rows.readable_columns import readable_names, require_readable
from fewlabels.service.studies.rows.touched_rows import layout_of
from fewlabels.service.studies.snapshots import Snapshot, snapshot_at
from fewlabels.service.studies.studies import open_study

CENSORED = "Some readings are only limits, which cannot be averaged, so these means rest on the model."
GEOMETRIC = "The model is of the logarithm, so these are geometric means."


def get_means(context: Context, caller: Caller, study_id: str, options: MeanOptions) -> Means:
    study, _ = open_study(context, study_id, options.response)
    by = options.by and match_column(options.by, layout_of(context, study).columns)
    require_readable(context, caller, study, [by])
    if by and by not in readable_names(context, caller, study):
        raise Refusal(
            "invalid_request", f"The study has no column {by!r} to group by. Use one of the dataset's."
        )
    settled = options.model_copy(update={"by": by, "variance": options.variance or study.variance})
    key = ("means", study_id, study.revision, settled)
    return context.fits.get(key, lambda: _means(context, study, settled), pool_job(context, study))


def _means(context: Context, study: Record, options: MeanOptions) -> Means:
    snapshot = snapshot_at(context, study.id, study.revision, response=options.response)
    pool, history, estimator = snapshot.pool, snapshot.history, ESTIMATORS[options.estimator or "weighted"]
    if not len(history.responses):
        raise Refusal("too_few_measurements", "A mean needs measured rows. Draw a pilot and measure it.")
    source = source_of(context, study.dataset_id, pool.dataset_rows)
    groups = find_groups(pool, source, history.barred_positions, options.by)
    values = readings_to_average(groups, history)
    answer = {
        "estimator": estimator.name,
        "by": options.by,
        "level": options.level,
        "revision": study.revision,
    }
    if not estimator.describes_pool or values is None:
        return Means.model_validate(answer | _by_model(context, snapshot, groups, options, values is None))
    rows = study_rows(pool, history)
    warnings = [
        *origin_warnings(pool, history, rows, weighs_failures=True),
        *reach_warnings(history, rows),
        *outcome_warnings(snapshot),
        *unused_warnings(context, snapshot),
    ]
    if estimator.learns:
        items = _items(assisted_means(groups, source, history, rows, values, options.level))
    else:
        items = _items(design_means(groups, history, rows, values, options.level))
    found = {
        "basis": "design",
        "items": items,
        "warnings": worst_first(warnings),
        "notices": _left_out(groups),
    }
    return Means.model_validate(answer | found)


def _by_model(
    context: Context, snapshot: Snapshot, groups: Groups, options: MeanOptions, is_censored: bool
) -> dict[str, Any]:
    study, pool = snapshot.study, snapshot.pool
    which = options.model_dump(include={*EstimatorOptions.model_fields, "level"})
    found = fitted(context, study, FitOptions(**which, revision=study.revision))
    notices = [CENSORED] * is_censored + [GEOMETRIC] * bool(pool.model.transform) + _left_out(groups)
    if options.by and options.by not in pool.model.covariate_columns:
        notices.append(
            f"{options.by!r} is not in the model, so these means differ only as far as its terms do. Add it "
            "to see its own effect."
        )
    source = source_of(context, study.dataset_id, pool.dataset_rows)
    items = _items(model_means(groups, source, snapshot.history, found.estimate))
    return {"basis": "model", "items": items, "warnings": found.warnings, "notices": notices}


def _left_out(groups: Groups) -> list[str]:
    count = groups.pool.left_out
    return [f"Rows of the dataset that the model cannot use are left out ({count:,})."] if count else []


def _items(means: Iterable[Mean]) -> list[dict[str, Any]]:
    return [vars(one) | (one.figures._asdict() if one.figures else {}) for one in means]
