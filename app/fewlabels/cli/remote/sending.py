"""Commands that send a file: covariates, or measurements."""

from typing import Annotated

import typer

from fewlabels.cli import file_options as reading
from fewlabels.cli.remote.connecting import AsJson, InputFile, ResponseName, StudyId, Token, Url, connected
from fewlabels.cli.showing import note, progress_bar, say, show_json, show_notices, table_text
from fewlabels.client.options import ResultsOptions, RowsOptions
from fewlabels.schemas.datasets import ColumnType, Dataset, Substitute
from fewlabels.schemas.measurements import Mode

DryRun = Annotated[bool, typer.Option("--dry-run", help="Show what would happen, and store nothing.")]

NOTHING_STORED = "This was a dry run: nothing was stored."


def upload(
    file: InputFile,
    name: Annotated[str | None, typer.Option(help="Default: the file's.")] = None,
    append_to: Annotated[
        str | None, typer.Option(metavar="DATASET", help="Add the rows to the dataset with this id.")
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Append rows that the dataset already has.")] = False,
    dry_run: DryRun = False,
    id_column: reading.IdColumn = None,
    sheet: reading.Sheet = None,
    encoding: reading.Encoding = None,
    delimiter: reading.Delimiter = None,
    decimal: reading.DecimalMark = None,
    header: reading.Header = None,
    skip_rows: reading.SkipRows = None,
    header_rows: reading.HeaderRows = None,
    last_line: reading.LastLine = None,
    skip_lines: reading.SkipLines = None,
    keep_lines: reading.KeepLines = None,
    row_labels: reading.RowLabels = None,
    percent: reading.Percent = None,
    fill_merged: reading.FillMerged = None,
    leading_zeros: reading.LeadingZeros = None,
    date_order: reading.DateOrder = None,
    missing: reading.Missing = None,
    types: reading.Types = None,
    censored: reading.Censored = None,
    guess_id: reading.GuessId = False,
    url: Url = None,
    token: Token = None,
    as_json: AsJson = False,
) -> None:
    """Upload covariates, and print the dataset's id."""
    if name and append_to:
        raise typer.BadParameter("Appended rows do not rename their dataset.", param_hint="--name")
    options = RowsOptions(
        id_column=id_column,
        sheet=sheet,
        encoding=encoding,
        delimiter=delimiter,
        decimal=decimal,
        header=header,
        skip_rows=skip_rows,
        header_rows=header_rows,
        last_line=last_line,
        skip_lines=skip_lines,
        keep_lines=keep_lines,
        row_labels=row_labels,
        percent=percent,
        fill_merged=fill_merged,
        leading_zeros=leading_zeros,
        date_order=date_order,
        missing=missing,
        types=reading.by_column(types, ColumnType, "--types"),
        censored=reading.by_column(censored, Substitute, "--censored"),
        dry_run=dry_run,
    )
    with connected(url, token, as_json) as client, progress_bar("Sending", "Reading") as progress:
        answer = (
            client.upload(file, name=name, guess_id=guess_id, progress=progress, **options)
            if append_to is None
            else client.append(append_to, file, force=force, progress=progress, **options)
        )
    if as_json:
        show_json(answer)
        return
    if isinstance(answer, Dataset):
        note(f"{answer.name}: {answer.rows:,} rows, with ids from {answer.id_column or 'their numbers'}.")
        columns = [
            (one.name, "censored" if one.censored else one.type, one.missing) for one in answer.columns
        ]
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
    response: ResponseName = None,
    force: Annotated[
        bool, typer.Option("--force", help="Take a file that seems to be for other rows.")
    ] = False,
    dry_run: DryRun = False,
    id_column: reading.IdColumn = None,
    sheet: reading.Sheet = None,
    encoding: reading.Encoding = None,
    delimiter: reading.Delimiter = None,
    decimal: reading.DecimalMark = None,
    header: reading.Header = None,
    skip_rows: reading.SkipRows = None,
    header_rows: reading.HeaderRows = None,
    last_line: reading.LastLine = None,
    skip_lines: reading.SkipLines = None,
    keep_lines: reading.KeepLines = None,
    row_labels: reading.RowLabels = None,
    percent: reading.Percent = None,
    fill_merged: reading.FillMerged = None,
    leading_zeros: reading.LeadingZeros = None,
    missing: reading.Missing = None,
    value_column: reading.ValueColumn = None,
    qualifier_column: reading.QualifierColumn = None,
    url: Url = None,
    token: Token = None,
    as_json: AsJson = False,
) -> None:
    """Record the measurements in a file, such as a filled worksheet."""
    options = ResultsOptions(
        value_column=value_column,
        qualifier_column=qualifier_column,
        id_column=id_column,
        sheet=sheet,
        encoding=encoding,
        delimiter=delimiter,
        decimal=decimal,
        header=header,
        skip_rows=skip_rows,
        header_rows=header_rows,
        last_line=last_line,
        skip_lines=skip_lines,
        keep_lines=keep_lines,
        row_labels=row_labels,
        percent=percent,
        fill_merged=fill_merged,
        leading_zeros=leading_zeros,
        missing=missing,
        dry_run=dry_run,
    )
    with connected(url, token, as_json) as client, progress_bar("Sending", "Checking") as progress:
        recorded = client.submit(
            study,
            file,
            mode=mode,
            reason=reason,
            response=response,
            force=force,
            progress=progress,
            **options,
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
