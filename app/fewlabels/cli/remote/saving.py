"""Commands that save a file. None replaces a file unasked: it may hold the only copy of a day's values."""

import os
from collections.abc import Collection
from pathlib import Path
from typing import Annotated, Any

import typer

from fewlabels.cli.remote.command import StudyId, remote
from fewlabels.cli.showing import note
from fewlabels.client import Client
from fewlabels.schemas.answers import ReportOptions
from fewlabels.schemas.base import SheetFormat
from fewlabels.schemas.fits import WhichResponse

FORMATS: dict[str, SheetFormat] = {".csv": "csv", ".xlsx": "xlsx"}

OutputFile = Annotated[Path, typer.Argument(dir_okay=False, help="A .csv or .xlsx to write.")]
Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace the file if it exists.")]


@remote()
def worksheet(
    client: Client,
    batch: Annotated[str, typer.Argument(help="The batch's id, from `fewlabels draw`.")],
    file: OutputFile,
    overwrite: Overwrite = False,
) -> None:
    format = format_for(file, overwrite)
    save(file, client.worksheet(batch, format=format), overwrite)


@remote(WhichResponse)
def export(
    client: Client, study: StudyId, file: OutputFile, overwrite: Overwrite = False, **fields: Any
) -> None:
    format = format_for(file, overwrite)
    save(file, client.export(study, format=format, **fields), overwrite)


@remote(ReportOptions)
def report(
    client: Client,
    study: StudyId,
    file: Annotated[Path, typer.Argument(dir_okay=False, help="An .html to write.")],
    overwrite: Overwrite = False,
    **fields: Any,
) -> None:
    _check_target(file, (".html", ".htm"), overwrite)
    save(file, client.report(study, **fields), overwrite)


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
