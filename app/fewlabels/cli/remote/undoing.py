"""Commands that find a submission, and take it back."""

from typing import Annotated

import typer

from fewlabels.cli.remote.connecting import AsJson, StudyId, Token, Url, connected
from fewlabels.cli.showing import say, show_json, show_notices, table_text


def submissions(study: StudyId, url: Url = None, token: Token = None, as_json: AsJson = False) -> None:
    """List the uploads and posts of results, newest first."""
    with connected(url, token, as_json) as client:
        found = client.submissions(study)
    if as_json:
        show_json(found)
        return
    lines = [
        (
            one.id,
            f"{one.recorded_at:%Y-%m-%d %H:%M}",
            one.recorded_by,
            one.rows,
            one.source,
            "yes" * one.undone,
        )
        for one in found
    ]
    typer.echo(table_text(("Id", "When (UTC)", "Who", "Rows", "From", "Undone"), lines))


def undo(
    study: StudyId,
    submission: Annotated[str, typer.Argument(help="Its id, from `fewlabels submissions`.")],
    reason: Annotated[str, typer.Option(help="Kept in the history.")],
    url: Url = None,
    token: Token = None,
    as_json: AsJson = False,
) -> None:
    """Withdraw a whole submission, and bring back what it corrected."""
    with connected(url, token, as_json) as client:
        changed = client.retract(study, submission_id=submission, reason=reason)
    if as_json:
        show_json(changed)
        return
    say(f"Rows put back: {changed.changed:,}.")
    show_notices(changed.notices)
