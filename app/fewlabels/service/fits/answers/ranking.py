"""Unmeasured rows by their predictions, as a list and as a file."""

from functools import partial

from pydantic import TypeAdapter, ValidationError
from sqlalchemy import select

from fewlabels.pool.pool import Pool
from fewlabels.regression.prediction import predict
from fewlabels.regression.ranking import Contest
from fewlabels.schemas.answers import Ranking, RankingOptions
from fewlabels.schemas.base import SheetFormat, Where
from fewlabels.schemas.fits import EstimatorOptions, FitOptions
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal
from fewlabels.service.datasets.files import Download, download
from fewlabels.service.fits.answers.every_answer import has_regression
from fewlabels.service.fits.fits import Fitted, fitted
from fewlabels.service.models.filters import Filterable
from fewlabels.service.records.datasets import layout_of, source_of
from fewlabels.service.records.studies import StoredStudy, study_now
from fewlabels.service.rows.statuses import status_for
from fewlabels.service.rows.touched_rows import OF_STUDY, pool_rows
from fewlabels.service.sight.sight import sight_of
from fewlabels.service.snapshots.jobs import pool_job
from fewlabels.service.snapshots.snapshots import snapshot_at
from fewlabels.solving.warnings import count_rows, listed
from fewlabels.store.schema import study_rows
from fewlabels.store.statements import Among
from fewlabels.tables import ROW_ID, write_table

FIGURES = ("mean", "std_error", "ci_low", "ci_high", "prediction_low", "prediction_high")
# Rows times the dataset's columns. A ranking is kept whole in memory.
MOST_CELLS = 4_000_000
FILTER: TypeAdapter[Where] = TypeAdapter(Where)
STATES = Among(
    select(study_rows.c.row_id, study_rows.c.status, study_rows.c.statuses).where(OF_STUDY),
    study_rows.c.row_id,
)


def rank_rows(context: Context, caller: Caller, study_id: str, options: RankingOptions) -> Ranking:
    study = study_now(context, study_id, options.response)
    if not has_regression(context, study):
        raise Refusal(
            "invalid_request", "Rows are ranked by a regression, and the study has none. Ask one first."
        )
    cells = options.limit * len(layout_of(context, study).columns)
    if cells > MOST_CELLS:
        most = MOST_CELLS * options.limit // cells
        raise Refusal(
            "limit_exceeded", f"A ranking of a dataset with so many columns has {most:,} rows at most."
        )
    found = fitted(
        context, study, FitOptions(**options.model_dump(include={*EstimatorOptions.model_fields, "level"}))
    )
    asked = _asked_filter(options.where)
    (sight := sight_of(context, caller, study)).require_fitted_rows(found.pool)
    sight.require_columns(asked)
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
    ranking = context.fits.get(key, lambda: _rank(context, study, found, options, asked, names), job)
    # A draw makes no revision, so this is not kept with the ranking.
    with context.database.connect() as connection:
        states = STATES.fetch(connection, [one.row_id for one in ranking.items], study=study_id)
    pending = {one.row_id for one in states if status_for(study.response.number, one) == "pending"}
    items = [
        one.model_copy(update={"pending": True}) if one.row_id in pending else one for one in ranking.items
    ]
    return ranking.model_copy(update={"items": items})


def _asked_filter(text: str | None) -> Where:
    try:
        return FILTER.validate_json(text or "{}")
    except ValidationError as error:
        example = '{"solvent": ["water"], "dose": {"min": 1}}'
        detail = f"`where` must be JSON such as {example}. {error.errors()[-1]['msg']}."
        raise Refusal("invalid_request", detail, fields=["where"]) from None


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
            "yes" if one.pending else None,
        )
        for place, one in enumerate(ranking.items, start=1)
    ]
    header = [
        "(rank)",
        "row_id",
        *names,
        *(f"predicted {name}" for name in FIGURES),
        "(warnings)",
        "(waiting)",
    ]
    name = f"{study.name} predicted {ranking.order}est.{format}"
    return download(context, name, len(rows) * len(header), partial(write_table, format, header, rows))


def _columns_shown(context: Context, caller: Caller, study: StoredStudy) -> tuple[str, ...]:
    sight = sight_of(context, caller, study)
    return tuple(sight.readable) if sight.reads_untouched_rows else ()


def _rank(
    context: Context,
    study: StoredStudy,
    found: Fitted,
    options: RankingOptions,
    asked: Where,
    names: tuple[str, ...],
) -> Ranking:
    pool, estimate, class_index = found.pool, found.estimate, _class_index(found.pool, options.label)
    history = snapshot_at(context, study, found.revision).history
    source = source_of(context, study.dataset_id, pool.dataset_rows)
    layout = layout_of(context, study)
    where = Filterable(source, layout.columns, layout.id_column, study.response_names).where(asked)
    sign = 1 if options.order == "high" else -1
    leaders = Contest(pool, estimate.solution, sign, options.limit, class_index, where).run(source, history)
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
