"""The command that draws a batch."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from fewlabels.cli.remote.connecting import AsJson, StudyId, Token, Url, connected
from fewlabels.cli.remote.filters import Conditions, conditions_of
from fewlabels.cli.remote.saving import Overwrite, format_for, save
from fewlabels.cli.showing import note, progress_bar, say, show_json, show_notices, table_text
from fewlabels.client import Client
from fewlabels.schemas.base import Cell, Method
from fewlabels.schemas.batches import Batch, Criterion, Kind
from fewlabels.schemas.studies import NextStep

KINDS: dict[str, Kind] = {"draw_pilot": "pilot", "draw_optimal": "optimal"}
ROWS_SHOWN = 20
COVARIATES_SHOWN = 6


def draw(
    study: StudyId,
    kind: Annotated[Kind | None, typer.Option(help="Default: the study's next step.")] = None,
    size: Annotated[int | None, typer.Option(help="How many rows. Default: the study's next step.")] = None,
    spend: Annotated[float | None, typer.Option(help="What it may cost, in place of --size.")] = None,
    method: Annotated[
        Method | None, typer.Option(help="Default: assisted, if the study is; else sample.")
    ] = None,
    criterion: Annotated[Criterion, typer.Option(help="D needs the method design.")] = "A",
    focus: Annotated[
        list[str] | None,
        typer.Option(metavar="TERM", help="A term whose precision matters; repeat for each."),
    ] = None,
    stratify_by: Annotated[
        str | None, typer.Option(metavar="COLUMN", help="Give its levels equal shares of a pilot.")
    ] = None,
    stratum: Annotated[
        list[str] | None,
        typer.Option(metavar="LEVEL=ROWS", help="In place of equal shares; repeat for each."),
    ] = None,
    where: Conditions = None,
    response: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="One to choose the rows for; repeat for each. Default: the first."),
    ] = None,
    seed: Annotated[int | None, typer.Option(help="Default: random.")] = None,
    worksheet: Annotated[
        Path | None, typer.Option(dir_okay=False, help="Save the batch as a .csv or .xlsx to fill in.")
    ] = None,
    overwrite: Overwrite = False,
    url: Url = None,
    token: Token = None,
    as_json: AsJson = False,
) -> None:
    """Choose rows to measure, and print the batch's id."""
    format = format_for(worksheet, overwrite) if worksheet else None
    strata, conditions = _strata(stratum or []), conditions_of(where)
    with connected(url, token, as_json) as client:
        if size is None and spend is None and not strata:
            step = _next_batch(client, study, kind, response[0] if response else None)
            size, response = step.size, response or ([step.response] if step.response else None)
        with _going_on_without_us(), progress_bar("Choosing rows", "Fetching them") as progress:
            batch = client.draw(
                study,
                kind=kind,
                size=size,
                spend=spend,
                method=method,
                criterion=criterion,
                focus=focus or None,
                stratify_by=stratify_by,
                strata=strata or None,
                where=conditions,
                responses=response or None,
                seed=seed,
                progress=progress,
            )
        # The budget is spent by now, so the id is shown before anything else can fail.
        if as_json:
            show_json(batch)
        else:
            _show_batch(batch, with_items=worksheet is None)
        if worksheet and format:
            save(worksheet, client.worksheet(batch, format=format), overwrite)


@contextmanager
def _going_on_without_us() -> Iterator[None]:
    try:
        yield
    except KeyboardInterrupt:
        note("The server goes on with the draw. See `fewlabels status` before you draw again.")
        raise


def _next_batch(client: Client, study: str, asked: Kind | None, response: str | None) -> NextStep:
    step = client.status(study, response=response).next_step
    if step.action not in KINDS or asked not in (None, KINDS[step.action]):
        raise ValueError(f"The study's next step is another: {step.message} To draw anyway, give --size.")
    return step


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
        typer.echo(table_text(("Id", *names), rows), err=True)
        if batch.size > ROWS_SHOWN or len(batch.items[0].covariates) > COVARIATES_SHOWN:
            note(f"For all rows and columns: fewlabels worksheet {batch.id} batch-{batch.number}.xlsx")
    say(batch.id)


def _as_typed(cell: Cell) -> str | None:
    """With every digit, since someone may set up an experiment from it."""
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    return None if cell is None else str(cell)


def _strata(texts: list[str]) -> dict[str, int]:
    pairs = [text.rpartition("=") for text in texts]
    if not all(sign and rows.isdecimal() for _, sign, rows in pairs):
        raise typer.BadParameter("Give each as LEVEL=ROWS, such as water=20.", param_hint="--stratum")
    return {level: int(rows) for level, _, rows in pairs}
