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

from fewlabels.cli.remote.options import fields_of, options_of
from fewlabels.cli.showing import note, show_table
from fewlabels.client import ApiError, Client, FewlabelsError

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


def remote(shape: type[BaseModel] = BaseModel, *left_out: str) -> Callable[[Callable[..., Any]], Any]:
    """The function gets a client, its own parameters, and as `**fields` those of `shape` that were given.

    One that yields the server's answer also takes --json, which prints that and skips the rest of it.
    A failure is shown on stderr, and ends the command with status 1.
    """

    def make(function: Callable[..., Any]) -> Any:
        _, *own = (
            one for one in inspect.signature(function).parameters.values() if one.kind != one.VAR_KEYWORD
        )
        derived = options_of(shape, {*left_out, *(one.name for one in own)}) if shape is not BaseModel else ()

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

        parameters = [*own, *derived, URL, TOKEN, *[JSON] * inspect.isgeneratorfunction(function)]
        command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        command.__annotations__ = {one.name: one.annotation for one in parameters}
        return command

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
