"""What a fit says of other rows, and of sums of its coefficients."""

from collections.abc import Iterator, Sequence

import pyarrow as pa

from fewlabels.pool.pool import Pool
from fewlabels.regression.prediction import contrast, predict
from fewlabels.regression.warnings.fit import noise_warning
from fewlabels.schemas.base import Covariates
from fewlabels.schemas.fits import Contrasts, FitOptions, NewContrasts, NewPredictions, Predictions
from fewlabels.schemas.problems import Fault
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal, check_limit, refuse_whole
from fewlabels.service.base.work import Job
from fewlabels.service.fits.fits import fitted
from fewlabels.service.models.models import term_places
from fewlabels.service.records.datasets import Layout, layout_of
from fewlabels.service.records.studies import StoredStudy, open_study, study_now
from fewlabels.service.rows.locating import require_rows

JSON_KINDS = {"number": (float, "a number"), "boolean": (bool, "true or false")}
# Rows are looked up, encoded and predicted in blocks of this many cells.
BLOCK_CELLS = 500_000
PREDICTION_BYTES = 3000


def predict_rows(
    context: Context, study_id: str, request: NewPredictions, options: FitOptions
) -> Predictions:
    size = len(request.row_ids or request.rows or ())
    check_limit("predictions", size, context.settings.max_batch_size, "max_batch_size")
    study, pool = open_study(context, study_id, options.response)
    found, layout = fitted(context, study, options), layout_of(context, study)
    step = max(
        1, BLOCK_CELLS // (len(layout.columns) + len(found.pool.coefficients) * found.pool.family.predictors)
    )
    if request.row_ids:
        tables = _pool_rows(context, study, pool, request.row_ids, step)
    else:
        tables = _new_rows(layout, found.pool, request.rows or [], step)
    with context.work.place_if_large(Job(study_id, size * PREDICTION_BYTES * found.pool.family.predictors)):
        made = (one for table in tables for one in predict(found.pool, found.estimate, table, options.level))
        row_ids: Sequence[str | None] = request.row_ids or [None] * size
        named = [{"row_id": row_id, **vars(one)} for row_id, one in zip(row_ids, made, strict=True)]
    answer = found.origin | {"predictions": named}
    if noise := found.estimate.solution.uneven_noise:
        # No choice of variance mends the interval for a reading.
        answer["warnings"] = [*found.warnings, noise_warning(found.pool, noise, for_readings=True)]
    return Predictions.model_validate(answer)


def estimate_contrasts(
    context: Context, study_id: str, request: NewContrasts, options: FitOptions
) -> Contrasts:
    found = fitted(context, study_now(context, study_id), options)
    matrix = [_by_place(found.pool, row) if isinstance(row, dict) else row for row in request.contrasts]
    return Contrasts.model_validate(
        found.origin | {"contrasts": contrast(found.estimate, matrix, options.level)}
    )


def _by_place(pool: Pool, weights: dict[str, float]) -> list[float]:
    term_places(pool, list(weights))
    if vague := [name for name in weights if name not in pool.coefficients]:
        example = pool.coefficients[pool.places(vague[0])[0]]
        raise Refusal(
            "invalid_request", f"Each class has its own {vague[0]!r}. Name one, such as {example!r}."
        )
    return [weights.get(name, 0.0) for name in pool.coefficients]


def _pool_rows(
    context: Context, study: StoredStudy, pool: Pool, row_ids: Sequence[str], step: int
) -> Iterator[pa.Table]:
    """Refused whole unless each is in the pool."""
    layout, faults = layout_of(context, study), []
    for first in range(0, len(row_ids), step):
        try:
            rows = require_rows(context, study, pool, row_ids[first : first + step])
        except Refusal as refusal:
            if not refusal.faults:
                raise
            faults += [one.model_copy(update={"line": first + (one.line or 0)}) for one in refusal.faults]
        if not faults:
            yield layout.table([row.covariates for row in rows])
    if faults:
        raise refuse_whole("invalid_request", faults)


def _new_rows(layout: Layout, pool: Pool, rows: Sequence[Covariates], step: int) -> Iterator[pa.Table]:
    types = {column.name: column.type for column in layout.columns}
    needed = [name for name in (*pool.model.covariate_columns, pool.model.exposure) if name]
    faults = []
    for line, row in enumerate(rows, start=1):
        for name in dict.fromkeys([*row, *needed]):
            kind, words = JSON_KINDS.get(types.get(name, ""), (str, "text"))
            if name not in types:
                faults.append(Fault(line=line, column=name, message=f"The dataset has no column {name!r}."))
            elif name in needed and not isinstance(row.get(name), kind):
                faults.append(Fault(line=line, column=name, message=f"The model needs {name!r}, as {words}."))
    if faults:
        raise Refusal("invalid_request", f"Row {faults[0].line}: {faults[0].message}", faults)
    for first in range(0, len(rows), step):
        yield layout.table([{name: row[name] for name in needed} for row in rows[first : first + step]])
