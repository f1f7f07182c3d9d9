"""Unmeasured rows by their predictions, as a list and as a file."""

from functools import partial

from fewlabels.pool.pool import Pool
from fewlabels.regression.prediction import predict
from fewlabels.regression.ranking import Contest
from fewlabels.schemas.answers import Ranking, RankingOptions
from fewlabels.schemas.base import SheetFormat
from fewlabels.schemas.fits import EstimatorOptions, FitOptions
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal
from fewlabels.service.datasets.files import Download, download
from fewlabels.service.fits.fits import Fitted, fitted
from fewlabels.service.records.datasets import layout_of, source_of
from fewlabels.service.records.studies import StoredStudy, study_now
from fewlabels.service.rows.touched_rows import pool_rows
from fewlabels.service.sight.sight import sight_of
from fewlabels.service.snapshots.jobs import pool_job
from fewlabels.service.snapshots.snapshots import snapshot_at
from fewlabels.solving.warnings import count_rows, listed
from fewlabels.tables import ROW_ID, write_table

FIGURES = ("mean", "std_error", "ci_low", "ci_high", "prediction_low", "prediction_high")
# Rows times the dataset's columns. A ranking is kept whole in memory.
MOST_CELLS = 4_000_000


def rank_rows(context: Context, caller: Caller, study_id: str, options: RankingOptions) -> Ranking:
    study = study_now(context, study_id, options.response)
    cells = options.limit * len(layout_of(context, study).columns)
    if cells > MOST_CELLS:
        most = MOST_CELLS * options.limit // cells
        raise Refusal(
            "limit_exceeded", f"A ranking of a dataset with so many columns has {most:,} rows at most."
        )
    found = fitted(
        context, study, FitOptions(**options.model_dump(include={*EstimatorOptions.model_fields, "level"}))
    )
    sight_of(context, caller, study).require_fitted_rows(found.pool)
    names = _columns_shown(context, caller, study)
    key = (
        "ranking",
        study_id,
        found.revision,
        found.estimate.estimator,
        found.estimate.variance,
        options,
        names,
    )
    job = pool_job(context, study, rows=options.limit)
    return context.fits.get(key, lambda: _rank(context, study, found, options, names), job)


def ranking_sheet(
    context: Context, caller: Caller, study_id: str, options: RankingOptions, format: SheetFormat
) -> Download:
    """Its columns are named so that it cannot be taken for a file of results."""
    ranking = rank_rows(context, caller, study_id, options)
    study = study_now(context, study_id, options.response)
    names = _columns_shown(context, caller, study)
    codes = " ".join(sorted({one.code for one in ranking.warnings}))
    rows = [
        (
            place,
            one.row_id,
            *(one.covariates[name] for name in names),
            *(getattr(one, name) for name in FIGURES),
            codes,
        )
        for place, one in enumerate(ranking.items, start=1)
    ]
    header = ["(rank)", "row_id", *names, *(f"predicted {name}" for name in FIGURES), "(warnings)"]
    name = f"{study.name} predicted {ranking.order}est.{format}"
    return download(context, name, len(rows) * len(header), partial(write_table, format, header, rows))


def _columns_shown(context: Context, caller: Caller, study: StoredStudy) -> tuple[str, ...]:
    sight = sight_of(context, caller, study)
    return tuple(sight.readable) if sight.reads_untouched_rows else ()


def _rank(
    context: Context, study: StoredStudy, found: Fitted, options: RankingOptions, names: tuple[str, ...]
) -> Ranking:
    pool, estimate, class_index = found.pool, found.estimate, _class_index(found.pool, options.label)
    history = snapshot_at(context, study, found.revision).history
    source = source_of(context, study.dataset_id, pool.dataset_rows)
    sign = 1 if options.order == "high" else -1
    leaders = Contest(pool, estimate.solution, sign, options.limit, class_index).run(source, history)
    table = source.take(leaders.positions)
    predictions = predict(pool, estimate, table, options.level) if table.num_rows else []
    if class_index is not None:
        predictions = [one.classes[class_index] if one.classes else one for one in predictions]
    rows = pool_rows(leaders.positions, table.select([ROW_ID, *names]))
    items = [
        {**vars(one), "row_id": row.row_id, "covariates": row.covariates}
        for row, one in zip(rows, predictions, strict=True)
    ]
    notices = []
    if leaders.unranked:
        notices.append(
            f"{count_rows(leaders.unranked)} cannot be ranked, for terms that the fit cannot estimate."
        )
    listing = {"order": options.order, "items": items, "total": leaders.ranked, "notices": notices}
    return Ranking.model_validate(found.origin | listing)


def _class_index(pool: Pool, label: str | None) -> int | None:
    classes = pool.family.classes
    if label is None:
        return len(classes) - 1 if classes else None
    if label not in classes:
        known = f"Its classes are {listed(classes)}." if classes else "Leave out label."
        raise Refusal("invalid_request", f"The study has no class {label!r}. {known}")
    return classes.index(label)
