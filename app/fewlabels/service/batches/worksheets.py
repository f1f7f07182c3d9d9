"""A batch's worksheet."""

from fewlabels.schemas.base import SheetFormat
from fewlabels.service.base.context import Context
from fewlabels.service.batches.batches import get_batch, room_for_batch
from fewlabels.service.datasets.received_files import Download
from fewlabels.service.studies.studies import open_study
from fewlabels.service.studies.touched_rows import layout_of, shown_names
from fewlabels.tables import write_worksheet
from fewlabels.tables.writers.worksheet import Box, Stamp


def worksheet(context: Context, batch_id: str, format: SheetFormat) -> Download:
    """The items still to be measured, or all of them once none is."""
    with room_for_batch(context, batch_id):
        return _worksheet(context, batch_id, format)


def _worksheet(context: Context, batch_id: str, format: SheetFormat) -> Download:
    batch = get_batch(context, batch_id)
    study, pool = open_study(context, batch.study_id)
    labels, names = study.definition["labels"], shown_names(context, study)
    items = [item for item in batch.items if item.status in ("pending", "failed")] or batch.items
    content = write_worksheet(
        format,
        id_header=layout_of(context, study).id_column or "row_id",
        covariates=names,
        rows=[(item.row_id, *(item.covariates[name] for name in names)) for item in items],
        boxes=[
            Box(
                study.definition["response"],
                pool.family,
                labels and (labels["negative"], labels["positive"]),
            )
        ],
        stamp=Stamp(study.dataset_id, study.id, batch.id),
    )
    return Download(content, f"{study.name} batch {batch.number}.{format}")
