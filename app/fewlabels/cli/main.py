"""All commands. Only the one that was asked for is imported: a server's libraries take seconds to load."""

import io
import os
import sys
from contextlib import nullcontext
from importlib.metadata import version
from pkgutil import resolve_name
from typing import Annotated

import typer

WITH_A_SERVER = "With a running server"
ON_THE_SERVER = "On the server"
WITHOUT_A_SERVER = "Without a server"

# By panel of `--help`: each command's name, where it is, and a line about it.
COMMANDS = {
    WITH_A_SERVER: {
        "upload": ("files:upload", "Upload covariates, and print the dataset's id."),
        "create-study": ("studies:create_study", "Make a study of a dataset, and print its id."),
        "ask": ("questions:ask", "Add a question to a study, or change one."),
        "answer": ("questions:answer", "Show the answers to a study's questions."),
        "studies": ("studies:studies", "List the studies."),
        "archive": ("studies:archive", "Leave a study off the home page, or bring it back."),
        "status": ("studies:status", "Show where a study stands, and what to do next."),
        "exclude-suspects": ("studies:exclude_suspects", "Exclude the rows with values such as -9999."),
        "draw": ("measuring:draw", "Choose rows to measure, and print the batch's id."),
        "worksheet": ("files:worksheet", "Save a batch as a sheet to fill in."),
        "submit": ("files:submit", "Record the measurements in a file, such as a filled worksheet."),
        "submissions": ("files:submissions", "List the uploads and posts of results, newest first."),
        "undo": ("files:undo", "Withdraw a whole submission, and bring back what it corrected."),
        "bench": (
            "measuring:bench",
            "Show or set the bench's instructions, unit, columns and second readings.",
        ),
        "agreement": ("measuring:agreement", "Show how well two readers agree, and list their disputes."),
        "settle": ("measuring:settle", "Say what stands for a row whose readers disagree."),
        "fit": ("answers:fit", "Show the coefficients, the model check and any warnings."),
        "try-model": ("models:try_model", "Show the fit under another model, beside the present one."),
        "change-model": ("models:change_model", "Give a study another model. Its measurements stay."),
        "ranking": ("answers:ranking", "List the unmeasured rows that are predicted highest, or lowest."),
        "mean": ("answers:mean", "Show the pool's mean or prevalence."),
        "add-response": ("models:add_response", "Measure one more thing on a study's rows."),
        "responses": ("studies:responses", "List what a study measures."),
        "requeue": ("measuring:requeue", "Put earlier rows back in the queue for a response."),
        "export": ("files:export", "Save a study's results with their covariates and weights."),
        "report": ("files:report", "Save a report to send on or print."),
    },
    ON_THE_SERVER: {
        "serve": ("serve:serve", "Start the server."),
        "demo": ("serve:demo", "Start a throw-away server with a synthetic study part-way through."),
        "token": ("storage:token_commands", "Make, list and revoke tokens."),
        "backup": ("storage:backup", "Copy an SQLite database, also while the server runs."),
        "restore": ("storage:restore", "Put a backup in the database's place."),
        "copy": ("storage:copy", "Copy everything to an empty database, such as a new Postgres."),
        "register": ("storage:register", "Make a dataset of Parquet files without copying them."),
    },
    WITHOUT_A_SERVER: {
        "replay": (
            "replay:replay",
            "See what aimed batches would save, on a table whose responses are known.",
        ),
    },
}


def build_app(asked: str | None) -> typer.Typer:
    """The commands other than the one asked for are there by name only, for `--help` and "Did you mean"."""
    app = typer.Typer(
        help="Choose which few rows to measure, and get answers with honest intervals.",
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
    )
    app.callback()(_options)
    for panel, commands in COMMANDS.items():
        folder = "remote" if panel == WITH_A_SERVER else "local"
        for name, (place, summary) in commands.items():
            command = resolve_name(f"fewlabels.cli.{folder}.{place}") if name == asked else lambda: None
            if isinstance(command, typer.Typer):
                app.add_typer(command, name=name, short_help=summary, rich_help_panel=panel)
            else:
                text = command.__doc__ or summary
                app.command(name, help=text, short_help=summary, rich_help_panel=panel)(command)
    return app


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"fewlabels {version('fewlabels')}")
        raise typer.Exit


def _options(
    _: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the release and exit."),
    ] = False,
) -> None:
    pass


def _write_any_text() -> None:
    """On Windows, output to a file or a pipe is in a code page that lacks most letters."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            is_chosen = stream.isatty() or os.environ.get("PYTHONIOENCODING")
            stream.reconfigure(encoding=None if is_chosen else "utf-8", errors="backslashreplace")


def main() -> None:
    _write_any_text()
    asked = next((word for word in sys.argv[1:] if not word.startswith("-")), None)
    is_local = asked in COMMANDS[ON_THE_SERVER] | COMMANDS[WITHOUT_A_SERVER]
    with resolve_name("fewlabels.cli.local.setting_up:failures_explained")() if is_local else nullcontext():
        build_app(asked)()
