"""Sheets to download: a batch's worksheet, and all of a study's results."""

import numpy as np

from fewlabels.inference.estimation import study_weights
from fewlabels.schemas.base import SheetFormat
from fewlabels.service.base.context import Context
from fewlabels.service.base.lookup import Record
from fewlabels.service.batches.batches import get_batch
from fewlabels.service.datasets.received_files import Download
from fewlabels.service.studies.decoded_rows import table_of_copies
from fewlabels.service.studies.snapshots import snapshot_at
from fewlabels.service.studies.studies import open_study
from fewlabels.service.studies.touched_rows import layout_of
from fewlabels.tables import ROW_ID, write_csv, write_worksheet, write_xlsx
from fewlabels.tables.columns import name_key
from fewlabels.tables.writers.worksheet import covariate_header

RESULT_COLUMNS = ("value", "status", "note", "readings", "weight", "batch_id")


def worksheet(context: Context, batch_id: str, format: SheetFormat) -> Download:
    """The items still to be measured, or all of them once none is."""
    batch = get_batch(context, batch_id)
    study, pool = open_study(context, batch.study_id)
    labels, names = study.definition["labels"], _covariate_names(context, study)
    items = [item for item in batch.items if item.status in ("pending", "failed")] or batch.items
    content = write_worksheet(
        format,
        id_header=layout_of(context, study).id_column or "row_id",
        covariates=names,
        rows=[(item.row_id, *(item.covariates[name] for name in names)) for item in items],
        family=pool.model.family,
        labels=labels and (labels["negative"], labels["positive"]),
    )
    return Download(content, f"{study.name} batch {batch.number}.{format}")


def export(context: Context, study_id: str, format: SheetFormat) -> Download:
    """The rows whose status is `measured` are those of the fit."""
    study, _ = open_study(context, study_id)
    snapshot = snapshot_at(context, study_id, study.revision)
    fitted_positions = snapshot.history.measured_positions.tolist()
    weights = dict(
        zip(fitted_positions, study_weights(snapshot.pool, snapshot.history).weights.tolist(), strict=True)
    )
    names = _covariate_names(context, study)
    results = {at: result for at, result in snapshot.results.items() if result.readings or result.outcome}
    copies = table_of_copies(context, study, np.array(list(results), dtype=np.int64)).select([ROW_ID, *names])
    batch_ids = {at: batch.id for batch in snapshot.history.batches for at in batch.positions.tolist()}
    rows = [
        (
            *copy.values(),
            result.response if result.readings else None,
            "excluded" if result.excluded else result.status(in_batch=False),
            "; ".join(result.notes) or None,
            len(result.readings),
            weights.get(position),
            batch_ids.get(position),
        )
        for (position, result), copy in zip(results.items(), copies.to_pylist(), strict=True)
    ]
    shown = [
        covariate_header(name) if name_key(name) in map(name_key, ("row_id", *RESULT_COLUMNS)) else name
        for name in names
    ]
    write = write_csv if format == "csv" else write_xlsx
    return Download(write(["row_id", *shown, *RESULT_COLUMNS], rows), f"{study.name} measurements.{format}")


def _covariate_names(context: Context, study: Record) -> list[str]:
    return [
        column.name
        for column in layout_of(context, study).columns
        if column.name != study.definition["response"]
    ]
