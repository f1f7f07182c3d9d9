"""The commands that make a batch."""

from pathlib import Path
from typing import Annotated, Any

import typer

from fewlabels.cli.remote.command import Steps, StudyId, remote
from fewlabels.cli.remote.saving import Overwrite, format_for, save
from fewlabels.cli.showing import note, progress_bar, say, show_notices, show_table
from fewlabels.client import Client
from fewlabels.schemas.base import Cell
from fewlabels.schemas.batches import Batch, Kind, NewBatch
from fewlabels.schemas.responses import Requeue

KINDS: dict[str, Kind] = {"draw_pilot": "pilot", "draw_optimal": "optimal"}
ROWS_SHOWN = 20
COVARIATES_SHOWN = 6


@remote(NewBatch)
def draw(
    client: Client,
    study: StudyId,
    size: Annotated[int | None, typer.Option(help="How many rows. Default: the study's next step.")] = None,
    worksheet: Annotated[
        Path | None, typer.Option(dir_okay=False, help="Save the batch as a .csv or .xlsx to fill in.")
    ] = None,
    overwrite: Overwrite = False,
    **fields: Any,
) -> Steps:
    format = format_for(worksheet, overwrite) if worksheet else None
    if size is None and not fields.keys() & {"spend", "strata"}:
        step = client.status(study, response=fields.get("responses", [None])[0]).next_step
        if step.action not in KINDS or fields.get("kind") not in (None, KINDS[step.action]):
            raise ValueError(f"The study's next step is another: {step.message} To draw anyway, give --size.")
        size = step.size
        fields.setdefault("responses", [step.response] if step.response else None)
    try:
        with progress_bar("Choosing rows", "Fetching them") as progress:
            batch = client.draw(study, size=size, progress=progress, **fields)
    except KeyboardInterrupt:
        note("The server goes on with the draw. See `fewlabels status` before you draw again.")
        raise
    # The budget is spent by now, so the id is shown, as JSON or not, before anything else can fail.
    try:
        yield batch
        _show_batch(batch, with_items=worksheet is None)
    finally:
        if worksheet and format:
            save(worksheet, client.worksheet(batch, format=format), overwrite)


@remote(Requeue, "batch_id")
def requeue(
    client: Client,
    study: StudyId,
    response: Annotated[str, typer.Argument(help="The response that the rows lack.")],
    batch: Annotated[str | None, typer.Option(help="Only the rows of the batch with this id.")] = None,
    **fields: Any,
) -> Steps:
    """Put earlier rows back in the queue for a response, and print the id of their new batch."""
    yield (queued := client.requeue(study, response, batch=batch, **fields))
    note(f"Batch {queued.number}: {queued.size:,} earlier rows, for {response}.")
    show_notices(queued.notices)
    say(queued.id)


def _show_batch(batch: Batch, with_items: bool) -> None:
    note(f"Batch {batch.number}: {batch.size:,} rows ({batch.kind}, {batch.method}, seed {batch.seed}).")
    if batch.efficiency is not None:
        note(f"Certified efficiency: {batch.efficiency:.1%}.")
    show_notices(batch.notices)
    if with_items and batch.items:
        names = list(batch.items[0].covariates)[:COVARIATES_SHOWN]
        rows = [
            (item.row_id, *(_as_typed(item.covariates[name]) for name in names))
            for item in batch.items[:ROWS_SHOWN]
        ]
        show_table(("Id", *names), rows, err=True)
        if batch.size > ROWS_SHOWN or len(batch.items[0].covariates) > COVARIATES_SHOWN:
            note(f"For all rows and columns: fewlabels worksheet {batch.id} batch-{batch.number}.xlsx")
    say(batch.id)


def _as_typed(cell: Cell) -> str | None:
    """With every digit, since someone may set up an experiment from it."""
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    return None if cell is None else str(cell)
