"""A request's fields as a command's options. Their types and their help come from the schema."""

import json
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from inspect import Parameter, Signature, signature
from types import NoneType, UnionType
from typing import Annotated, Any, NamedTuple, Union, get_args, get_origin

import typer
from pydantic import BaseModel

from fewlabels.schemas.bench import Display
from fewlabels.schemas.datasets import ColumnType, FileOptions, Substitute


def covariates_of(texts: list[str] | None) -> list[Any]:
    try:
        return [json.loads(text) if text.startswith("{") else text for text in texts or ()]
    except json.JSONDecodeError as error:
        raise typer.BadParameter(f"{error.doc} is not valid JSON: {error}.") from None


def pairs(texts: list[str]) -> dict[str, str]:
    if wrong := [text for text in texts if "=" not in text]:
        raise typer.BadParameter(f"{wrong[0]!r} has no = between a name and its value.")
    return {name: value for name, _, value in (text.partition("=") for text in texts)}


def _conditions(texts: list[str]) -> dict[str, Any]:
    values: dict[str, Any] = {}
    bounds: dict[str, Any] = {}
    for text in texts:
        if not (found := re.fullmatch(r"(.+?)([<>]?=)(.*)", text, re.DOTALL)):
            raise typer.BadParameter(f"{text!r} has no =, >= or <=.")
        column, sign, value = found.groups()
        if sign == "=":
            values.setdefault(column, []).append(value or None)
        else:
            bounds.setdefault(column, {})["min" if sign == ">=" else "max"] = value
    if both := values.keys() & bounds.keys():
        raise typer.BadParameter(f"Give {both.pop()!r} values or bounds, not both.")
    return values | bounds


def _strata(texts: list[str]) -> dict[str, int]:
    parts = [text.rpartition("=") for text in texts]
    if not all(sign and rows.isdecimal() for _, sign, rows in parts):
        raise typer.BadParameter("Give each as LEVEL=ROWS, such as water=20.")
    return {level: int(rows) for level, _, rows in parts}


def _by_column(texts: list[str], choices: tuple[str, ...]) -> dict[str, str]:
    parts = [text.rpartition(":") for text in texts]
    if wrong := ["".join(part) for part in parts if not part[0] or part[2] not in choices]:
        raise typer.BadParameter(f"{wrong[0]!r} is not COLUMN:{'|'.join(choices)}.")
    return {column: choice for column, _, choice in parts}


def _question(text: str) -> Any:
    """A draw names its questions, and a new study gives each as JSON or by its kind."""
    try:
        return json.loads(text) if text.lstrip().startswith("{") else text
    except ValueError as error:
        raise typer.BadParameter(f"{text!r} is not JSON: {error}.") from None


class Spelling(NamedTuple):
    flag: str
    metavar: str
    read: Callable[[Any], Any] = lambda typed: typed
    kind: Any = list[str]


# The fields that a command line cannot write as JSON does, or calls by another name.
SPELLINGS = {
    "types": Spelling("--types", "COLUMN:TYPE", lambda texts: _by_column(texts, get_args(ColumnType))),
    "censored": Spelling("--censored", "COLUMN:RULE", lambda texts: _by_column(texts, get_args(Substitute))),
    "covariates": Spelling("--covariate", "TERM", covariates_of),
    "reference_levels": Spelling("--reference", "COLUMN=LEVEL", pairs),
    "helpers": Spelling("--helper", "COLUMN"),
    "classes": Spelling("--class", "LABEL"),
    "labels": Spelling(
        "--labels", "NO YES", lambda two: {"negative": two[0], "positive": two[1]}, tuple[str, str]
    ),
    "where": Spelling("--where", "COLUMN[<>]=VALUE", _conditions),
    "real_values": Spelling("--real", "COLUMN=VALUE", _conditions),
    "target_se": Spelling("--target-se", "FLOAT", kind=float),
    "shown_columns": Spelling("--show", "COLUMN"),
    "result_columns": Spelling("--result", "COLUMN"),
    "display": Spelling("--display", "COLUMN:KIND", lambda texts: _by_column(texts, get_args(Display))),
    "focus": Spelling("--focus", "TERM"),
    "strata": Spelling("--stratum", "LEVEL=ROWS", _strata),
    "responses": Spelling("--response", "NAME"),
    "by": Spelling("--by", "COLUMN"),
    "adjust": Spelling("--adjust", "COLUMN"),
    "questions": Spelling("--question", "QUESTION", lambda texts: list(map(_question, texts))),
}


def with_options(command: Callable[..., Any], *parameters: Parameter) -> Any:
    """Typer reads these in the place of the command's own."""
    command.__signature__ = Signature(parameters)  # type: ignore[attr-defined]
    command.__annotations__ = {one.name: one.annotation for one in parameters}
    return command


def named_parameters(function: Callable[..., Any]) -> list[Parameter]:
    return [one for one in signature(function).parameters.values() if one.kind != one.VAR_KEYWORD]


def options_of(shape: type[BaseModel], names: Iterable[str]) -> Iterator[Parameter]:
    """One that is not given is None, and so is left to the server."""
    for name in names:
        field, flag = shape.model_fields[name], f"--{name.replace('_', '-')}"
        flag, metavar, _, kind = SPELLINGS.get(name) or (flag, None, None, _bare(field.annotation))
        text = " ".join((field.description or "").split())
        if field.default and not field.is_required():
            text += f" Default: {str(field.default).lower() if kind is bool else field.default}."
        if kind == list[str] and not issubclass(shape, FileOptions):
            text += " Repeat it for each."
        if kind is bool and field.default is not False:
            flag += f"/--no-{flag[2:]}"
        is_override = name in FileOptions.model_fields and name != "dry_run"
        panel = "In place of a guess" if is_override else None
        option = typer.Option(flag, help=text, metavar=metavar, rich_help_panel=panel)
        default = Parameter.empty if field.is_required() else None
        yield Parameter(name, Parameter.KEYWORD_ONLY, default=default, annotation=Annotated[kind, option])


def fields_of(typed: Mapping[str, Any]) -> dict[str, Any]:
    given = {name: value for name, value in typed.items() if value not in (None, [])}
    for name in given.keys() & SPELLINGS.keys():
        try:
            given[name] = SPELLINGS[name].read(given[name])
        except typer.BadParameter as error:
            raise typer.BadParameter(error.message, param_hint=SPELLINGS[name].flag) from None
    return given


def _bare(kind: Any) -> Any:
    """Without None and without limits, which the server checks."""
    origin, parts = get_origin(kind), [part for part in get_args(kind) if part is not NoneType]
    if origin is list:
        return list[_bare(parts[0])]  # type: ignore[misc]
    if origin in (Union, UnionType) and len(parts) > 1:
        raise TypeError(f"A field of {kind} needs an entry in SPELLINGS.")
    return _bare(parts[0]) if origin in (Annotated, Union, UnionType) else kind
