"""The option --where, of a draw or of a study."""

import re
from typing import Annotated, Any

import typer

Conditions = Annotated[
    list[str] | None,
    typer.Option(metavar="COLUMN=VALUE", help="Only rows that match; also >= and <=. Repeat it as needed."),
]


def conditions_of(texts: list[str] | None) -> dict[str, Any] | None:
    values: dict[str, Any] = {}
    bounds: dict[str, Any] = {}
    for text in texts or ():
        if not (found := re.fullmatch(r"(.+?)([<>]?=)(.*)", text, re.DOTALL)):
            raise typer.BadParameter(f"{text!r} has no =, >= or <=.", param_hint="--where")
        column, sign, value = found.groups()
        if sign == "=":
            values.setdefault(column, []).append(value or None)
        else:
            bounds.setdefault(column, {})["min" if sign == ">=" else "max"] = value
    if both := values.keys() & bounds.keys():
        raise typer.BadParameter(f"Give {both.pop()!r} values or bounds, not both.", param_hint="--where")
    return values | bounds or None
