"""The command that draws a batch."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

from fewlabels.cli.remote.connecting import AsJson, StudyId, Token, Url, connected
from fewlabels.cli.remote.saving import Overwrite, format_for, save
from fewlabels.cli.showing import note, progress_bar, say, show_json, show_notices, table_text
from fewlabels.client import Client
from fewlabels.schemas.base import Cell, Method
from fewlabels.schemas.batches import Batch, Criterion, Kind

KINDS: dict[str, Kind] = {"draw_pilot": "pilot", "draw_optimal": "optimal"}
ROWS_SHOWN = 20
COVARIATES_SHOWN = 6


def draw(
    study: StudyId,
    kind: Annotated[Kind | None, typer.Option(help="Default: the study's next step.")] = None,
    size: Annotated[int | None, typer.Option(help="How many rows. Default: the study's next step.")] = None,
    spend: Annotated[float | None, typer.Option(help="What it may cost, in place of --size.")] = None,
    method: Annotated[Method, typer.Option(help="How the rows are chosen.")] = "sample",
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
    where: Annotated[
        list[str] | None,
        typer.Option(
            metavar="COLUMN=VALUE", help="Only rows that match; also >= and <=. Repeat it as needed."
        ),
    ] = None,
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
    strata, conditions = _strata(stratum or []), _conditions(where or [])
    if strata:
        kind, size = kind or "pilot", size or sum(strata.values())
    with connected(url, token, as_json) as client:
        if kind is None or (size is None and spend is None):
            kind, suggested = _next_batch(client, study, kind, response[0] if response else None)
            size = suggested if size is None and spend is None else size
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
                where=conditions or None,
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


def _next_batch(
    client: Client, study: str, asked: Kind | None, response: str | None
) -> tuple[Kind, int | None]:
    step = client.status(study, response=response).next_step
    if (kind := KINDS.get(step.action)) is None or asked not in (None, kind):
        raise ValueError(
            f"The study's next step is another: {step.message} To draw anyway, give --kind and --size."
        )
    return kind, step.size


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


def _conditions(texts: list[str]) -> dict[str, Any]:
    values: dict[str, Any] = {}
    bounds: dict[str, Any] = {}
    for text in texts:
        if not (found := re.fullmatch(r"(.+?)([<>]?=)(.*)", text, re.DOTALL)):
            raise typer.BadParameter(f"{text!r} has no =, >= or <=.", param_hint="--where")
        column, sign, value = found.groups()
        if sign == "=":
            values.setdefault(column, []).append(value or None)
        else:
            bounds.setdefault(column, {})["min" if sign == ">=" else "max"] = value
    if both := values.keys() & bounds.keys():
        raise typer.BadParameter(f"Give {both.pop()!r} values or bounds, not both.", param_hint="--where")
    return values | bounds
