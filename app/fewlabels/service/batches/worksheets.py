"""The worksheet of a batch, and that of the rows which wait for a second reading."""

from collections.abc import Sequence
from functools import partial
from io import BytesIO

from fewlabels.measures.readings import as_typed
from fewlabels.schemas.base import SheetFormat, WorksheetFormat
from fewlabels.schemas.batches import Item
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal
from fewlabels.service.batches.batches import get_batch, room_for_batch
from fewlabels.service.batches.claims import holders_in
from fewlabels.service.batches.items import column_blocks, covariates_of, second_items
from fewlabels.service.datasets.files import Download, download
from fewlabels.service.records.datasets import layout_of
from fewlabels.service.records.studies import StoredStudy, pool_of, study_now
from fewlabels.service.rows.touched_rows import shown_names
from fewlabels.service.second_readings.stories import reader_of, rows_to_second, waiting_rows
from fewlabels.service.snapshots.jobs import fit_job
from fewlabels.service.studies.bench_settings import reading_hint
from fewlabels.tables import write_worksheet
from fewlabels.tables.provenance import FOR_SECOND_READINGS
from fewlabels.tables.writers.label_studio import TaskLayout
from fewlabels.tables.writers.sheets import Rows
from fewlabels.tables.writers.worksheet import Box, Stamp


def worksheet(context: Context, caller: Caller, batch_id: str, format: WorksheetFormat) -> Download:
    """The items still to be measured, or all of them once none is. If it is cancelled, each line says so."""
    with room_for_batch(context, batch_id):
        batch = get_batch(context, batch_id)
        study = study_now(context, batch.study_id)
        items = [item for item in batch.items if item.status in ("pending", "failed")] or batch.items
        status = "cancelled" if batch.cancelled_at else None
        title = f"batch {batch.number} {status or ''}".strip()
        if format != "label-studio":
            return _sheet(context, caller, study, items, batch.id, title, format, status)
        if batch.cancelled_at:
            raise Refusal(
                "invalid_request", "The batch is cancelled, and a task could not say so. Draw another."
            )
        names, stamp = shown_names(context, study), Stamp(study.dataset_id, study.id, batch.id)
        write = partial(
            _task_layout(context, study, names).write_tasks, _rows(context, study, items, names), stamp
        )
        return download(context, f"{study.name} {title}.json", 0, write)


def labeling_config(context: Context, study_id: str) -> Download:
    """For Label Studio, to show this study's tasks."""
    study = study_now(context, study_id)
    config = _task_layout(context, study, shown_names(context, study)).config(study.instructions)
    return Download(BytesIO(config), f"{study.name} labeling config.xml")


def _task_layout(context: Context, study: StoredStudy, names: Sequence[str]) -> TaskLayout:
    boxes = [_box(context, view, []) for view in study.for_each_response()]
    return TaskLayout(names, layout_of(context, study).id_column, study.display or {}, boxes)


def _rows(context: Context, study: StoredStudy, items: Sequence[Item], names: Sequence[str]) -> Rows:
    return (
        (item.row_id, *(as_typed(cell) if type(cell) is float else cell for cell in map(row.get, names)))
        for item, row in zip(items, covariates_of(context, study, items), strict=True)
    )


def second_worksheet(context: Context, caller: Caller, study_id: str, format: SheetFormat) -> Download:
    """Its stamp says that what comes back are second readings."""
    study, reader = study_now(context, study_id), reader_of(caller)
    with context.work.place(fit_job(context, study)):
        with context.database.read() as connection:
            rows, waiting = rows_to_second(connection, study, reader), waiting_rows(connection, study, reader)
        names = [(one.number, one.name) for one in study.standing_responses]
        done = ({name: "measured" for at, name in names if at not in waiting[row.position]} for row in rows)
        items = [item.model_copy(update={"responses": next(done)}) for item in second_items(rows)]
        return _sheet(context, caller, study, items, FOR_SECOND_READINGS, "second readings", format)


def _sheet(
    context: Context,
    caller: Caller,
    study: StoredStudy,
    items: Sequence[Item],
    batch_id: str,
    title: str,
    format: SheetFormat,
    status: str | None = None,
) -> Download:
    names, holders = shown_names(context, study), holders_in(context, study.id)
    held = ((place, holders.get(item.row_id, caller.name)) for place, item in enumerate(items))
    write = partial(
        write_worksheet,
        format,
        id_header=layout_of(context, study).id_column or "row_id",
        covariates=names,
        blocks=column_blocks(context, study, items),
        boxes=[_box(context, view, items) for view in study.for_each_response()],
        stamp=Stamp(study.dataset_id, study.id, batch_id),
        holders={place: holder for place, holder in held if holder != caller.name},
        instructions=study.instructions,
        status=status,
    )
    return download(context, f"{study.name} {title}.{format}", len(items) * len(names), write)


def _box(context: Context, study: StoredStudy, items: Sequence[Item]) -> Box:
    """Where another response still waits, a finished one's cell says so, lest it be measured again."""
    name, labels, pool = study.response.name, study.response.labels, pool_of(context, study)
    # The word must not be one that the cell could hold as a reading.
    words = [label.strip().casefold() for label in (*(labels or {}).values(), *(pool.measure.classes))]
    done = next((word for word in ("done", "measured", "ok") if word not in words), None)
    is_finished = [(item.responses or {}).get(name) in ("measured", "unmeasurable") for item in items]
    return Box(
        name,
        pool.measure,
        (labels["negative"], labels["positive"]) if labels else None,
        filled={place: done for place, finished in enumerate(is_finished) if finished and done},
        hint=reading_hint(study.response),
    )
