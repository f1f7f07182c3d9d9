"""The command that excludes the rows with suspect values."""

from typing import Annotated

import typer

from fewlabels.cli.remote.connecting import AsJson, StudyId, Token, Url, connected
from fewlabels.cli.showing import say, show_json


def exclude_suspects(
    study: StudyId,
    column: Annotated[str | None, typer.Option(help="Only the suspect values of this column.")] = None,
    value: Annotated[float | None, typer.Option(help="Only this value.")] = None,
    reason: Annotated[
        str | None, typer.Option(help="For the history. Default: the column and the value.")
    ] = None,
    undo: Annotated[bool, typer.Option("--undo", help="Restore those rows instead.")] = False,
    url: Url = None,
    token: Token = None,
    as_json: AsJson = False,
) -> None:
    """Exclude every row with a value that the study's notices call suspect, such as -9999."""
    with connected(url, token, as_json) as client:
        change = client.restore_suspects if undo else client.exclude_suspects
        changed = change(study, column=column, value=value, reason=reason)
    if as_json:
        show_json(changed)
        return
    say(f"Rows {'restored' if undo else 'excluded'}: {changed.changed:,}.")
