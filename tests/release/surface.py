"""The names that a program may rely on: those that the manual of a release has shown."""

import inspect
import re
from itertools import groupby
from pathlib import Path

import typer

import fewlabels.client
from fewlabels.cli.main import COMMANDS, build_app
from fewlabels.schemas.problems import PROBLEMS
from fewlabels.service.base.settings import Settings
from fewlabels.web.app import create_app

PROMISED = Path(__file__).with_name("promised.txt")


def promised_names():
    lines = (line.partition(":") for line in PROMISED.read_text().splitlines())
    return {(thing, member) for thing, _, members in lines for member in ["", *members.split()]}


def present_names():
    return {(thing, member) for thing, _, members in _surface() for member in ["", *members]}


def promise_what_is_shown(manual):
    """Adds each name that the manual has in a block or a span of code."""
    code = " ".join(re.findall(r"(?s)```.*?```|`[^`]+`", manual))
    words = {*re.findall(r"[\w-]+", code), *re.findall(r"\w+", code), ""}
    shown = {
        (thing, member)
        for thing, word, members in _surface()
        for member in ["", *members]
        if {word, member} <= words
    }
    things = groupby(sorted(shown | promised_names()), key=lambda name: name[0])
    PROMISED.write_text("".join(f"{thing}:{' '.join(one for _, one in names)}\n" for thing, names in things))


def _surface():
    """Each thing, the word by which a manual would show it, and its members."""
    yield "settings", "", [f"FEWLABELS_{name.upper()}" for name in Settings.model_fields]
    yield from ((f"error {code} {kind.status}", code, []) for code, kind in PROBLEMS.items())
    document = create_app(Settings()).openapi()
    for path, operations in document["paths"].items():
        word = re.findall(r"/([\w-]+)", path)[-1]
        for method, operation in operations.items():
            yield (
                f"route {method.upper()} {path}",
                word,
                [one["name"] for one in operation.get("parameters", [])],
            )
    shapes = document["components"]["schemas"].values()
    yield "fields", "", [name for shape in shapes for name in shape.get("properties", {})]
    yield "client exports", "", fewlabels.client.__all__
    for name, method in inspect.getmembers(fewlabels.client.Client, inspect.isfunction):
        if name.startswith("_") and name != "__init__":
            continue
        _, *parameters = inspect.signature(method).parameters.values()
        positional = ", ".join(one.name for one in parameters if one.kind is one.POSITIONAL_OR_KEYWORD)
        keywords = [one.name for one in parameters if one.kind is one.KEYWORD_ONLY]
        yield f"client {name}({positional})", name.replace("__init__", "Client"), keywords
    for name in (name for panel in COMMANDS.values() for name in panel):
        yield from _commands(name, typer.main.get_command(build_app(name)).commands[name])


def _commands(name, command):
    flags = [flag for parameter in command.params for flag in parameter.opts if flag.startswith("-")]
    yield f"command {name}", name.split()[-1], flags
    for inner, subcommand in getattr(command, "commands", {}).items():
        yield from _commands(f"{name} {inner}", subcommand)
