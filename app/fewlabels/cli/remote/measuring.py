"""Commands that make a batch, set up the bench, and compare its readers."""

from pathlib import Path
from typing import Annotated, Any

import typer

from fewlabels.cli.remote.command import Steps, StudyId, remote
from fewlabels.cli.remote.files import Overwrite, format_for, save
from fewlabels.cli.showing import note, progress_bar, say, show_notices, show_table
from fewlabels.client import Client
from fewlabels.schemas.base import Cell
from fewlabels.schemas.batches import Batch, Kind, NewBatch
from fewlabels.schemas.bench import BenchSettings, ReadingSettings
from fewlabels.schemas.fits import WhichResponse
from fewlabels.schemas.responses import Requeue
from fewlabels.schemas.second_readings import DisputedReading, Settlement

KINDS: dict[str, Kind] = {"draw_pilot": "pilot", "draw_optimal": "optimal"}
ROWS_SHOWN = 20
COVARIATES_SHOWN = 6
SETTINGS = list(BenchSettings.model_fields)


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
    kind = f"aimed at {' and '.join(batch.questions)}" if batch.questions else batch.kind
    note(f"Batch {batch.number}: {batch.size:,} rows ({kind}, {batch.method}, seed {batch.seed}).")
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


@remote(BenchSettings, "plausible_range")
def bench(
    client: Client,
    study: StudyId,
    response: Annotated[str | None, typer.Option(help="Default: the study's first.")] = None,
    plausible_min: Annotated[float | None, typer.Option(help="A lower value is stored, and flagged.")] = None,
    plausible_max: Annotated[float | None, typer.Option(help="So is a higher one.")] = None,
    clear: Annotated[
        list[str] | None, typer.Option(metavar="SETTING", help=f"One of {', '.join(SETTINGS)}.")
    ] = None,
    **fields: Any,
) -> Steps:
    if unknown := set(clear or ()) - {*SETTINGS}:
        raise typer.BadParameter(
            f"{unknown.pop()!r} is not one of {', '.join(SETTINGS)}.", param_hint="--clear"
        )
    ends = {
        end: value for end, value in (("min", plausible_min), ("max", plausible_max)) if value is not None
    }
    changes: dict[str, Any] = dict.fromkeys(clear or ()) | fields
    found = client.study(study, response=response)
    if ends:
        kept = found.plausible_range if "plausible_range" not in changes else None
        changes["plausible_range"] = (kept.model_dump() if kept else {}) | ends
    if own := {name: changes.pop(name) for name in ReadingSettings.model_fields if name in changes}:
        client.change_response(study, found.response, **own)
    if changes:
        client.change_study(study, **changes)
    found = client.study(study, response=response)
    yield found
    for name, value in found.model_dump(include={*SETTINGS}).items():
        say(f"{name}: {'not set' if value is None else value}")


@remote(WhichResponse)
def agreement(client: Client, study: StudyId, **fields: Any) -> Steps:
    yield (found := client.agreement(study, **fields))
    disputes = client.disputes(study, **fields)
    say(f"The readers agree on {found.agreed:,} of {found.pairs:,} rows read twice; {found.waiting:,} wait.")
    for name, one in ((found.kappa_name, found.kappa), ("Repeatability", found.repeatability)):
        if one:
            say(f"{name}: {one.estimate:.3g} (95% interval {one.ci_low:.3g} to {one.ci_high:.3g})")
    if table := found.table:
        down, across = table.readers or ("first reading", "second")
        lines = [(name, *map(str, counts)) for name, counts in zip(table.classes, table.counts, strict=True)]
        show_table((f"{down} \\ {across}", *table.classes), lines)
    show_notices(found.notices)
    if rows := [
        (one.row_id, reading.recorded_by, _written(reading)) for one in disputes for reading in one.readings
    ]:
        show_table(("In dispute", "Reader", "Reading"), rows)


@remote(Settlement, "recorded_by")
def settle(
    client: Client,
    study: StudyId,
    row_id: Annotated[str, typer.Argument(help="From `fewlabels agreement`.")],
    value: Annotated[str | None, typer.Option(help="What stands in the place of the row's readings.")] = None,
    **fields: Any,
) -> Steps:
    yield (done := client.settle(study, row_id, value, **fields))
    show_notices(done.notices)
    say(f"Settled. To take it back, undo the submission {done.submission_id}.")


def _written(reading: DisputedReading) -> str:
    marked = (("", reading.value), (">", reading.above), ("<", reading.below))
    return " ".join(f"{mark}{value}" for mark, value in marked if value is not None) or "unmeasurable"
