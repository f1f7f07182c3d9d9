"""All of a study's results as one table, with the weights of its weighted answers."""

from functools import partial

import numpy as np

from fewlabels.sampling.chances.weights import study_weights
from fewlabels.schemas.base import SheetFormat
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.datasets.files import Download, download
from fewlabels.service.records.studies import StoredStudy, study_now
from fewlabels.service.rows.decoded_rows import table_of_copies
from fewlabels.service.rows.row_results import Result
from fewlabels.service.sight.sight import Sight, sight_of
from fewlabels.service.snapshots.jobs import fit_job
from fewlabels.service.snapshots.past_batches import past_batches
from fewlabels.service.snapshots.snapshots import Snapshot, snapshot_at
from fewlabels.tables import ROW_ID, write_table
from fewlabels.tables.columns import name_key
from fewlabels.tables.writers.worksheet import covariate_header

RESULT_COLUMNS = ("value", "status", "note", "readings", "weight", "batch_id")
BLOCK_CELLS = 200_000


def export(
    context: Context, caller: Caller, study_id: str, format: SheetFormat, response: str | None = None
) -> Download:
    """The rows whose status is `measured` are those of the fit. A mean takes every row with a weight."""
    study = study_now(context, study_id, response)
    with context.work.place(fit_job(context, study, rows=study.last_event)):
        return _export(context, study, sight_of(context, caller, study), format)


def _export(context: Context, study: StoredStudy, sight: Sight, format: SheetFormat) -> Download:
    names = sight.readable
    snapshot = snapshot_at(context, study)
    weights = fitted = _weights(snapshot)
    if snapshot.outside or snapshot.unfit:
        weights = _weights(snapshot_at(context, study, whole=True)) | fitted
    # So that the file goes back to its own response, whichever the upload names.
    whose = {"response": study.response.name} if study.has_several else {}
    results = {at: result for at, result in snapshot.results.items() if result.readings or result.outcome}
    copies = table_of_copies(context, study, np.array(list(results), dtype=np.int64)).select([ROW_ID, *names])
    drawn = past_batches(context, study, snapshot.batch_ids)
    batch_ids = {
        at: one
        for batch in drawn
        for at, one in zip(batch.positions.tolist(), batch.item_batches, strict=True)
    }
    step = max(1, BLOCK_CELLS // copies.num_columns)
    cells = (copy for block in copies.to_batches(step) for copy in block.to_pylist())
    rows = (
        (
            *copy.values(),
            result.response if result.readings else None,
            _status(result, is_fitted=position in fitted),
            "; ".join(result.notes) or None,
            len(result.readings),
            # A row's chance can follow from any column.
            None if sight.hidden else weights.get(position),
            batch_ids.get(position),
            *whose.values(),
        )
        for (position, result), copy in zip(results.items(), cells, strict=True)
    )
    shown = [
        covariate_header(name)
        if name_key(name) in map(name_key, ("row_id", *RESULT_COLUMNS, *whose))
        else name
        for name in names
    ]
    header = ["row_id", *shown, *RESULT_COLUMNS, *whose]
    write = partial(write_table, format, header, rows)
    title = " ".join([study.name, *whose.values(), "measurements"])
    return download(context, f"{title}.{format}", len(results) * len(header), write)


def _weights(snapshot: Snapshot) -> dict[int, float]:
    found = study_weights(snapshot.pool, snapshot.history)
    return dict(zip(found.positions.tolist(), found.weights.tolist(), strict=True))


def _status(result: Result, *, is_fitted: bool) -> str:
    if result.excluded:
        return "excluded"
    return "unused" if result.readings and not is_fitted else result.status(in_batch=False)
