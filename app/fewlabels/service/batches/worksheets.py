"""A batch's worksheet."""

from collections.abc import Sequence
from functools import partial

from fewlabels.schemas.base import SheetFormat
from fewlabels.schemas.batches import Item
from fewlabels.service.base.context import Context
from fewlabels.service.base.lookup import Record
from fewlabels.service.batches.batches import get_batch, room_for_batch
from fewlabels.service.batches.item_covariates import covariates_of
from fewlabels.service.datasets.downloads import Download, download
from fewlabels.service.studies.pools import pool_of
from fewlabels.service.studies.responses.views import name_of, views_of
from fewlabels.service.studies.rows.touched_rows import layout_of, shown_names
from fewlabels.service.studies.studies import open_study
from fewlabels.tables import write_worksheet
from fewlabels.tables.writers.worksheet import Box, Stamp


def worksheet(context: Context, batch_id: str, format: SheetFormat) -> Download:
    """The items still to be measured, or all of them once none is."""
    with room_for_batch(context, batch_id):
        return _worksheet(context, batch_id, format)


def _worksheet(context: Context, batch_id: str, format: SheetFormat) -> Download:
    batch = get_batch(context, batch_id)
    study, _ = open_study(context, batch.study_id)
    names = shown_names(context, study)
    items = [item for item in batch.items if item.status in ("pending", "failed")] or batch.items
    cells = covariates_of(context, study, items)
    write = partial(
        write_worksheet,
        format,
        id_header=layout_of(context, study).id_column or "row_id",
        covariates=names,
        rows=((item.row_id, *map(row.get, names)) for item, row in zip(items, cells, strict=True)),
        boxes=[_box(context, view, items) for view in views_of(study)],
        stamp=Stamp(study.dataset_id, study.id, batch.id),
    )
    return download(context, f"{study.name} batch {batch.number}.{format}", len(items) * len(names), write)


def _box(context: Context, study: Record, items: Sequence[Item]) -> Box:
    """Where another response still waits, a finished one's cell says so, lest it be measured again."""
    name, labels, pool = name_of(study), study.definition["labels"], pool_of(context, study)
    # The word must not be one that the cell could hold as a reading.
    words = [label.strip().casefold() for label in (*(labels or {}).values(), *(pool.family.classes or ()))]
    done = next((word for word in ("done", "measured", "ok") if word not in words), None)
    is_finished = [(item.responses or {}).get(name) in ("measured", "unmeasurable") for item in items]
    return Box(
        name,
        pool.family,
        labels and (labels["negative"], labels["positive"]),
        filled={place: done for place, finished in enumerate(is_finished) if finished and done},
    )
