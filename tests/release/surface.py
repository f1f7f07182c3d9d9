"""Every name that a user's program may rely on, one to a line."""

import inspect

import typer

import fewlabels.client
from fewlabels.cli.main import COMMANDS, build_app
from fewlabels.schemas.problems import PROBLEMS
from fewlabels.service.base.settings import Settings
from fewlabels.web.app import create_app


def public_names():
    yield from (f"setting FEWLABELS_{name.upper()}" for name in Settings.model_fields)
    yield from (f"error {code} {kind.status}" for code, kind in PROBLEMS.items())
    yield from _http_names(create_app(Settings()).openapi())
    yield from _client_names()
    for name in (name for panel in COMMANDS.values() for name in panel):
        yield from _command_names(name, typer.main.get_command(build_app(name)).commands[name])


def _http_names(document):
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            parameters = sorted(parameter["name"] for parameter in operation.get("parameters", []))
            yield _line(f"route {method.upper()} {path} {operation['operationId']}", parameters)
    for name, schema in document["components"]["schemas"].items():
        yield _line(f"shape {name}", schema.get("properties", {}))


def _client_names():
    yield _line("client exports", fewlabels.client.__all__)
    for name, method in inspect.getmembers(fewlabels.client.Client, inspect.isfunction):
        if name == "__init__" or not name.startswith("_"):
            parameters = list(inspect.signature(method).parameters.values())[1:]
            positional = ", ".join(one.name for one in parameters if one.kind is one.POSITIONAL_OR_KEYWORD)
            yield _line(
                f"client {name}({positional})",
                [one.name for one in parameters if one.kind is one.KEYWORD_ONLY],
            )


def _command_names(name, command):
    yield _line(f"command {name}", [flag for parameter in command.params for flag in parameter.opts])
    for inner, subcommand in getattr(command, "commands", {}).items():
        yield from _command_names(f"{name} {inner}", subcommand)


def _line(thing, members):
    return f"{thing}: {' '.join(members)}".rstrip()
