"""Commands that send or save a file. None replaces one unasked: it may be the only copy of a day's values."""

import os
from collections.abc import Collection
from pathlib import Path
from typing import Annotated, Any

import typer

from fewlabels.cli.remote.command import Steps, StudyId, remote
from fewlabels.cli.showing import note, progress_bar, say, show_notices, show_table
from fewlabels.client import Client
from fewlabels.schemas.answers import ReportOptions
from fewlabels.schemas.base import SheetFormat
from fewlabels.schemas.datasets import Dataset, DatasetOptions
from fewlabels.schemas.fits import WhichResponse
from fewlabels.schemas.measurements import MeasurementOptions

InputFile = Annotated[
    Path, typer.Argument(exists=True, dir_okay=False, help="CSV, TSV, Excel, ODS, Parquet or JSON.")
]
NOTHING_STORED = "This was a dry run: nothing was stored."
FORMATS: dict[str, SheetFormat] = {".csv": "csv", ".xlsx": "xlsx"}

OutputFile = Annotated[Path, typer.Argument(dir_okay=False, help="A .csv or .xlsx to write.")]
Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace the file if it exists.")]


@remote(DatasetOptions)
def upload(
    client: Client,
    file: InputFile,
    append_to: Annotated[
        str | None, typer.Option(metavar="DATASET", help="Add the rows to the dataset with this id.")
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Append rows that the dataset already has.")] = False,
    **fields: Any,
) -> Steps:
    if append_to and "name" in fields:
        raise typer.BadParameter("Appended rows do not rename their dataset.", param_hint="--name")
    if append_to:
        fields.pop("guess_id", None)
    with progress_bar("Sending", "Reading") as progress:
        answer = (
            client.upload(file, progress=progress, **fields)
            if append_to is None
            else client.append(append_to, file, force=force, progress=progress, **fields)
        )
    yield answer
    if isinstance(answer, Dataset):
        note(f"{answer.name}: {answer.rows:,} rows, with ids from {answer.id_column or 'their numbers'}.")
        columns = [
            (one.name, "censored" if one.censored else one.type, one.missing) for one in answer.columns
        ]
        show_table(("Column", "Type", "Missing"), columns, err=True)
    else:
        note(f"Rows added: {answer.appended:,}, which makes {answer.rows:,}.")
    show_notices(answer.notices)
    if fields.get("dry_run"):
        note(NOTHING_STORED)
    else:
        typer.echo(answer.id if isinstance(answer, Dataset) else append_to)


@remote(MeasurementOptions)
def submit(client: Client, study: StudyId, file: InputFile, **fields: Any) -> Steps:
    with progress_bar("Sending", "Checking") as progress:
        recorded = client.submit(study, file, progress=progress, **fields)
    yield recorded
    say(f"{recorded.accepted:,} accepted, {recorded.unchanged:,} unchanged, {recorded.blank:,} blank.")
    show_notices(recorded.notices)
    for flag in recorded.flags:
        say(f"Check {flag.row_id}: {flag.message}")
    if recorded.submission_id:
        note(f"To take it back: fewlabels undo {study} {recorded.submission_id} --reason TEXT")
    if recorded.dry_run:
        note(NOTHING_STORED)


@remote()
def submissions(client: Client, study: StudyId) -> Steps:
    yield (found := client.submissions(study))
    lines = [
        (
            one.id,
            f"{one.recorded_at:%Y-%m-%d %H:%M}",
            one.recorded_by,
            one.rows,
            one.source,
            "yes" * one.undone,
        )
        for one in found
    ]
    show_table(("Id", "When (UTC)", "Who", "Rows", "From", "Undone"), lines)


@remote()
def undo(
    client: Client,
    study: StudyId,
    submission: Annotated[str, typer.Argument(help="Its id, from `fewlabels submissions`.")],
    reason: Annotated[str, typer.Option(help="Kept in the history.")],
) -> Steps:
    yield (changed := client.retract(study, submission_id=submission, reason=reason))
    say(f"Rows put back: {changed.changed:,}.")
    show_notices(changed.notices)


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
