"""Commands for a study with several responses."""

from typing import Annotated

import typer

from fewlabels.cli.remote.connecting import AsJson, StudyId, Token, Url, connected
from fewlabels.cli.showing import note, say, show_json, show_notices, table_text


def responses(study: StudyId, url: Url = None, token: Token = None, as_json: AsJson = False) -> None:
    """List what a study measures."""
    with connected(url, token, as_json) as client:
        found = client.responses(study)
    if as_json:
        show_json(found)
        return
    lines = [
        (
            one.name,
            one.family,
            len(one.terms),
            one.progress.measured,
            one.progress.pending,
            one.progress.not_asked,
        )
        for one in found
    ]
    typer.echo(table_text(("Response", "Family", "Terms", "Measured", "Pending", "Not asked"), lines))


def requeue(
    study: StudyId,
    response: Annotated[str, typer.Argument(help="The response that the rows lack.")],
    batch: Annotated[str | None, typer.Option(help="Only the rows of the batch with this id.")] = None,
    include_failed: Annotated[bool, typer.Option("--include-failed", help="Also where it failed.")] = False,
    url: Url = None,
    token: Token = None,
    as_json: AsJson = False,
) -> None:
    """Put earlier rows back in the queue for a response, and print the id of their new batch."""
    with connected(url, token, as_json) as client:
        queued = client.requeue(study, response, batch=batch, include_failed=include_failed)
    if as_json:
        show_json(queued)
        return
    note(f"Batch {queued.number}: {queued.size:,} earlier rows, for {response}.")
    show_notices(queued.notices)
    say(queued.id)
