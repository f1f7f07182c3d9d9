"""What the commands that call a server have in common."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from fewlabels.cli.showing import note, table_text
from fewlabels.client import ApiError, Client, FewlabelsError

PANEL = "Server and output"

Url = Annotated[
    str | None,
    typer.Option(
        "--url",
        metavar="URL",
        envvar="FEWLABELS_URL",
        help="Default: http://127.0.0.1:8000.",
        rich_help_panel=PANEL,
    ),
]
Token = Annotated[
    str | None,
    typer.Option(
        "--token",
        metavar="TOKEN",
        envvar="FEWLABELS_TOKEN",
        help="Prefer the variable: other users of this machine can see a command line.",
        rich_help_panel=PANEL,
    ),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print the answer as JSON.", rich_help_panel=PANEL)]
StudyId = Annotated[str, typer.Argument(metavar="STUDY", help="The study's id, from `fewlabels studies`.")]
ResponseName = Annotated[str | None, typer.Option(metavar="NAME", help="Default: the study's first.")]
InputFile = Annotated[
    Path, typer.Argument(exists=True, dir_okay=False, help="CSV, TSV, Excel, ODS, Parquet or JSON.")
]


@contextmanager
def connected(url: str | None, token: str | None, as_json: bool = False) -> Iterator[Client]:
    """A failure in the block is shown on stderr, and ends the command with status 1."""
    try:
        with Client(url, token=token) as client:
            yield client
    except ApiError as error:
        if as_json:
            typer.echo(error.problem.model_dump_json(), err=True)
        else:
            _show_problem(error)
        sys.exit(1)
    except BrokenPipeError:
        raise
    except (FewlabelsError, OSError, ValueError) as error:
        note(f"Error: {error}")
        sys.exit(1)


def _show_problem(error: ApiError) -> None:
    note(f"Error: {error}")
    if error.errors:
        faults = [(fault.line, fault.column, fault.value, fault.message) for fault in error.errors]
        typer.echo(table_text(("Line", "Column", "Value", "Fault"), faults), err=True)
