"""Commands that send a file: covariates, or measurements."""

from typing import Annotated, Any, Literal, get_args

import typer

from fewlabels.cli.remote import AsJson, InputFile, StudyId, Token, Url, connected
from fewlabels.cli.showing import note, progress_bar, say, show_json, show_notices, table_text
from fewlabels.client.options import FileOptions
from fewlabels.schemas.datasets import ColumnType, Dataset
from fewlabels.schemas.measurements import Mode


def _override(text: str, *names: str, **options: Any) -> Any:
    return typer.Option(*names, help=text, rich_help_panel="In place of a guess", **options)


IdColumn = Annotated[str | None, _override("The column of row ids.", metavar="COLUMN")]
Sheet = Annotated[str | None, _override("The sheet of a workbook.")]
Encoding = Annotated[str | None, _override("Such as utf-8 or cp1252.")]
Delimiter = Annotated[str | None, _override("Such as comma, semicolon or tab.")]
DecimalMark = Annotated[Literal[".", ","] | None, _override("The decimal mark.")]
Header = Annotated[bool | None, _override("Whether the table starts with names.", "--header/--no-header")]
SkipRows = Annotated[int | None, _override("How many lines stand above the table.")]
DateOrder = Annotated[Literal["dmy", "mdy"] | None, _override("Whether the day or the month comes first.")]
Missing = Annotated[list[str] | None, _override("A spelling of a missing value; repeat for each.")]
Types = Annotated[list[str] | None, _override("Repeat for each column.", "--types", metavar="COLUMN:TYPE")]
DryRun = Annotated[bool, typer.Option("--dry-run", help="Show what would happen, and store nothing.")]

NOTHING_STORED = "This was a dry run: nothing was stored."


def upload(
    file: InputFile,
    name: Annotated[str | None, typer.Option(help="Default: the file's.")] = None,
    append_to: Annotated[
        str | None, typer.Option(metavar="DATASET", help="Add the rows to the dataset with this id.")
    ] = None,
    dry_run: DryRun = False,
    id_column: IdColumn = None,
    sheet: Sheet = None,
    encoding: Encoding = None,
    delimiter: Delimiter = None,
    decimal: DecimalMark = None,
    header: Header = None,
    skip_rows: SkipRows = None,
    date_order: DateOrder = None,
    missing: Missing = None,
    types: Types = None,
    url: Url = None,
    token: Token = None,
    as_json: AsJson = False,
) -> None:
    """Upload covariates, and print the dataset's id."""
    if name and append_to:
        raise typer.BadParameter("Appended rows do not rename their dataset.", param_hint="--name")
    options = FileOptions(
        id_column=id_column,
        sheet=sheet,
        encoding=encoding,
        delimiter=delimiter,
        decimal=decimal,
        header=header,
        skip_rows=skip_rows,
        date_order=date_order,
        missing=missing,
        types=dict(map(_column_type, types or ())),
        dry_run=dry_run,
    )
    with connected(url, token, as_json) as client, progress_bar("Sending", "Reading") as progress:
        answer = (
            client.upload(file, name=name, progress=progress, **options)
            if append_to is None
            else client.append(append_to, file, progress=progress, **options)
        )
    if as_json:
        show_json(answer)
        return
    if isinstance(answer, Dataset):
        note(f"{answer.name}: {answer.rows:,} rows, with ids from {answer.id_column or 'their numbers'}.")
        columns = [(column.name, column.type, column.missing) for column in answer.columns]
        typer.echo(table_text(("Column", "Type", "Missing"), columns), err=True)
    else:
        note(f"Rows added: {answer.appended:,}, which makes {answer.rows:,}.")
    show_notices(answer.notices)
    if dry_run:
        note(NOTHING_STORED)
    else:
        typer.echo(answer.id if isinstance(answer, Dataset) else append_to)


def submit(
    study: StudyId,
    file: InputFile,
    mode: Annotated[Mode | None, typer.Option(help="For rows that have a value already.")] = None,
    reason: Annotated[str | None, typer.Option(help="Needed for a correction.")] = None,
    force: Annotated[bool, typer.Option("--force", help="Take another dataset's worksheet.")] = False,
    dry_run: DryRun = False,
    id_column: IdColumn = None,
    sheet: Sheet = None,
    encoding: Encoding = None,
    delimiter: Delimiter = None,
    decimal: DecimalMark = None,
    header: Header = None,
    skip_rows: SkipRows = None,
    missing: Missing = None,
    url: Url = None,
    token: Token = None,
    as_json: AsJson = False,
) -> None:
    """Record the measurements in a file, such as a filled worksheet."""
    options = FileOptions(
        id_column=id_column,
        sheet=sheet,
        encoding=encoding,
        delimiter=delimiter,
        decimal=decimal,
        header=header,
        skip_rows=skip_rows,
        missing=missing,
        dry_run=dry_run,
    )
    with connected(url, token, as_json) as client, progress_bar("Sending", "Checking") as progress:
        recorded = client.submit(
            study, file, mode=mode, reason=reason, force=force, progress=progress, **options
        )
    if as_json:
        show_json(recorded)
        return
    say(f"{recorded.accepted:,} accepted, {recorded.unchanged:,} unchanged, {recorded.blank:,} blank.")
    show_notices(recorded.notices)
    for flag in recorded.flags:
        say(f"Check {flag.row_id}: {flag.message}")
    if recorded.submission_id:
        note(f"To take it back: fewlabels undo {study} {recorded.submission_id} --reason TEXT")
    if dry_run:
        note(NOTHING_STORED)


def _column_type(text: str) -> tuple[str, ColumnType]:
    column, _, name = text.rpartition(":")
    kinds: dict[str, ColumnType] = {kind: kind for kind in get_args(ColumnType)}
    if not column or name not in kinds:
        raise typer.BadParameter(f"{text!r} is not COLUMN:{'|'.join(kinds)}.", param_hint="--types")
    return column, kinds[name]
