"""What makes a function a command that calls a server."""

import inspect
import sys
from collections.abc import Callable, Generator
from contextlib import closing
from functools import wraps
from typing import Annotated, Any

import typer
from pydantic import BaseModel
from pydantic_core import to_json

from fewlabels.cli.options import fields_of, named_parameters, options_of, with_options
from fewlabels.cli.showing import note, show_table
from fewlabels.client import ApiError, Client, FewlabelsError
from fewlabels.schemas.base import Request

Steps = Generator[Any, None, None]
StudyId = Annotated[str, typer.Argument(metavar="STUDY", help="The study's id, from `fewlabels studies`.")]


def _option(name: str, kind: type, flag: str, text: str, variable: str | None = None) -> inspect.Parameter:
    option = typer.Option(flag, help=text, envvar=variable, rich_help_panel="Server and output")
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=Annotated[kind, option]
    )


URL = _option("url", str, "--url", "Default: http://127.0.0.1:8000.", "FEWLABELS_URL")
TOKEN = _option(
    "token", str, "--token", "Prefer the variable: other users can see a command line.", "FEWLABELS_TOKEN"
)
JSON = _option("as_json", bool, "--json", "Print the answer as JSON.")


def remote(shape: type[BaseModel] = Request, *left_out: str) -> Callable[[Callable[..., Any]], Any]:
    """The function gets a client, its own parameters, and as `**fields` those of `shape` that were given.

    One that yields the server's answer also takes --json, which prints that and skips the rest of it.
    A failure is shown on stderr, and ends the command with status 1.
    """

    def make(function: Callable[..., Any]) -> Any:
        _, *own = named_parameters(function)
        named = {*left_out, *(one.name for one in own)}
        derived = options_of(shape, (name for name in shape.model_fields if name not in named))

        @wraps(function, assigned=["__name__", "__doc__"])
        def command(url: str | None, token: str | None, as_json: bool = False, **typed: Any) -> None:
            arguments = {one.name: typed.pop(one.name) for one in own} | fields_of(typed)
            try:
                with Client(url, token=token) as client:
                    if steps := function(client, **arguments):
                        _finish(steps, as_json)
            except BrokenPipeError:
                raise
            except (FewlabelsError, OSError, ValueError) as error:
                _show_failure(error, as_json)
                sys.exit(1)

        return with_options(
            command, *own, *derived, URL, TOKEN, *[JSON] * inspect.isgeneratorfunction(function)
        )

    return make


def _finish(steps: Steps, as_json: bool) -> None:
    with closing(steps):
        answer = next(steps)
        if as_json:
            typer.echo(to_json(answer, indent=2))
        else:
            next(steps, None)


def _show_failure(error: Exception, as_json: bool) -> None:
    if isinstance(error, ApiError) and as_json:
        typer.echo(error.problem.model_dump_json(), err=True)
        return
    note(f"Error: {error}")
    if isinstance(error, ApiError) and error.errors:
        faults = [(fault.line, fault.column, fault.value, fault.message) for fault in error.errors]
        show_table(("Line", "Column", "Value", "Fault"), faults, err=True)
