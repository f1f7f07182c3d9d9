"""Commands that save a file. None replaces a file unasked: it may hold the only copy of a day's values."""

import os
from collections.abc import Collection
from pathlib import Path
from typing import Annotated

import typer

from fewlabels.cli.remote.connecting import ResponseName, StudyId, Token, Url, connected
from fewlabels.cli.showing import note
from fewlabels.client.options import SheetFormat
from fewlabels.schemas.base import Estimator, Variance

FORMATS: dict[str, SheetFormat] = {".csv": "csv", ".xlsx": "xlsx"}

OutputFile = Annotated[Path, typer.Argument(dir_okay=False, help="A .csv or .xlsx to write.")]
Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace the file if it exists.")]


def worksheet(
    batch: Annotated[str, typer.Argument(help="The batch's id, from `fewlabels draw`.")],
    file: OutputFile,
    overwrite: Overwrite = False,
    url: Url = None,
    token: Token = None,
) -> None:
    """Save a batch as a sheet to fill in."""
    format = format_for(file, overwrite)
    with connected(url, token) as client:
        save(file, client.worksheet(batch, format=format), overwrite)


def export(
    study: StudyId,
    file: OutputFile,
    overwrite: Overwrite = False,
    response: ResponseName = None,
    url: Url = None,
    token: Token = None,
) -> None:
    """Save a study's results with their covariates and weights."""
    format = format_for(file, overwrite)
    with connected(url, token) as client:
        save(file, client.export(study, format=format, response=response), overwrite)


def report(
    study: StudyId,
    file: Annotated[Path, typer.Argument(dir_okay=False, help="An .html to write.")],
    by: Annotated[
        str | None, typer.Option(metavar="COLUMN", help="Add a mean for each of its values.")
    ] = None,
    response: Annotated[str | None, typer.Option(help="Default: each of them.")] = None,
    estimator: Annotated[Estimator | None, typer.Option(help="Default: the study's.")] = None,
    variance: Annotated[Variance | None, typer.Option(help="Default: the study's.")] = None,
    overwrite: Overwrite = False,
    url: Url = None,
    token: Token = None,
) -> None:
    """Save a report to send on or print: estimates, plots, warnings and methods."""
    _check_target(file, (".html", ".htm"), overwrite)
    with connected(url, token) as client:
        made = client.report(study, by=by, response=response, estimator=estimator, variance=variance)
    save(file, made, overwrite)


def format_for(file: Path, overwrite: bool) -> SheetFormat:
    """Also checks that the file can be written, before anything is asked of the server."""
    _check_target(file, FORMATS, overwrite)
    return FORMATS[file.suffix.lower()]


def _check_target(file: Path, endings: Collection[str], overwrite: bool) -> None:
    if file.suffix.lower() not in endings:
        raise typer.BadParameter(f"{file} must end in {' or '.join(endings)}.")
    if file.exists() and not overwrite:
        raise typer.BadParameter(f"{file} exists. Choose another name, or add --overwrite.")
    if not file.parent.is_dir() or not os.access(file.parent, os.W_OK):
        raise typer.BadParameter(f"{file.parent} is not a folder that you can write to.")


def save(file: Path, content: bytes, overwrite: bool) -> None:
    with file.open("wb" if overwrite else "xb") as target:
        target.write(content)
    note(f"Wrote {file}.")
