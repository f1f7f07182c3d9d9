"""Commands that make a study, look after it, and show where it stands."""

from typing import Annotated, Any

import typer

from fewlabels.cli.remote.answers import has_regression
from fewlabels.cli.remote.command import Steps, StudyId, remote
from fewlabels.cli.showing import note, progress_bar, say, show_notices, show_table
from fewlabels.client import Client
from fewlabels.schemas.bench import BenchSettings
from fewlabels.schemas.fits import WhichResponse
from fewlabels.schemas.studies import NewStudy, SuspectSelection


@remote(NewStudy, "dataset_id", *BenchSettings.model_fields)
def create_study(
    client: Client,
    dataset: Annotated[str, typer.Argument(help="The dataset's id, from `fewlabels upload`.")],
    **fields: Any,
) -> Steps:
    """Make a study of a dataset, and print its id. A --question is a kind, such as mean, or JSON."""
    if "questions" in fields:
        fields["questions"] = [{"kind": one} if isinstance(one, str) else one for one in fields["questions"]]
    with progress_bar("Sending", "Reading the dataset") as progress:
        progress(1)
        made = client.create_study(dataset, **fields)
    yield made
    if has_regression(made):
        note(f"{made.name}: a {made.family} study of {made.response}, on {made.pool_rows:,} rows.")
        note(f"Terms: {', '.join(made.terms)}")
    else:
        note(f"{made.name}: a study of {made.response}, on {made.pool_rows:,} rows.")
    for question in made.questions:
        note(f"Question {question.name}: {question.title}.")
    show_notices(made.notices)
    say(made.id)


@remote()
def studies(
    client: Client,
    search: Annotated[
        str | None, typer.Option(help="Words of a study's, dataset's or response's name.")
    ] = None,
    archived: Annotated[bool | None, typer.Option("--archived/--active", help="Default: both.")] = None,
) -> Steps:
    yield (found := client.studies(search=search, archived=archived))
    rows = [
        (one.id, one.name, asks, one.progress.measured, one.progress.pending, one.budget, one.pool_rows)
        for one in found
        for asks in [", ".join(dict.fromkeys(question.kind for question in one.questions))]
    ]
    show_table(("Id", "Name", "Asks", "Measured", "Pending", "Budget", "Pool"), rows)


@remote()
def archive(
    client: Client,
    study: StudyId,
    undo: Annotated[bool, typer.Option("--undo", help="Bring it back.")] = False,
) -> Steps:
    yield (changed := client.archive_study(study, archived=not undo))
    say(f"{changed.name} is {'archived' if changed.archived else 'active'}.")


@remote(WhichResponse)
def status(client: Client, study: StudyId, **fields: Any) -> Steps:
    yield (found := client.status(study, **fields))
    unneeded = set() if found.progress.outside_pool else {"outside_pool", "measured_outside_pool"}
    unneeded |= {name for name in ("not_asked", "pending_for_others") if not getattr(found.progress, name)}
    counts = found.progress.model_dump(exclude_none=True, exclude=unneeded)
    show_table([name.replace("_", " ").capitalize() for name in counts], [list(counts.values())])
    say(f"Next: {found.next_step.message}")


@remote()
def responses(client: Client, study: StudyId) -> Steps:
    yield (found := client.responses(study))
    lines = [
        (one.name, one.family, len(one.terms), rows.measured, rows.pending, rows.not_asked)
        for one in found
        for rows in [one.progress]
    ]
    show_table(("Response", "Family", "Terms", "Measured", "Pending", "Not asked"), lines)


@remote(SuspectSelection)
def exclude_suspects(
    client: Client,
    study: StudyId,
    undo: Annotated[bool, typer.Option("--undo", help="Restore those rows instead.")] = False,
    **fields: Any,
) -> Steps:
    yield (changed := (client.restore_suspects if undo else client.exclude_suspects)(study, **fields))
    say(f"Rows {'restored' if undo else 'excluded'}: {changed.changed:,}.")
