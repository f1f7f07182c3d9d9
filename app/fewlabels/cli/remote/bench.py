"""The commands that set up the bench, and that compare its readers."""

from typing import Annotated, Any

import typer

from fewlabels.cli.remote.command import Steps, StudyId, remote
from fewlabels.cli.showing import say, show_notices, show_table
from fewlabels.client import Client
from fewlabels.schemas.bench import BenchSettings, ReadingSettings
from fewlabels.schemas.fits import WhichResponse
from fewlabels.schemas.second_readings import DisputedReading, Settlement

SETTINGS = list(BenchSettings.model_fields)


@remote(BenchSettings, "plausible_range")
def bench(
    client: Client,
    study: StudyId,
    response: Annotated[str | None, typer.Option(help="Default: the study's first.")] = None,
    plausible_min: Annotated[float | None, typer.Option(help="A lower value is stored, and flagged.")] = None,
    plausible_max: Annotated[float | None, typer.Option(help="So is a higher one.")] = None,
    clear: Annotated[
        list[str] | None, typer.Option(metavar="SETTING", help=f"One of {', '.join(SETTINGS)}.")
    ] = None,
    **fields: Any,
) -> Steps:
    if unknown := set(clear or ()) - {*SETTINGS}:
        raise typer.BadParameter(
            f"{unknown.pop()!r} is not one of {', '.join(SETTINGS)}.", param_hint="--clear"
        )
    ends = {
        end: value for end, value in (("min", plausible_min), ("max", plausible_max)) if value is not None
    }
    changes: dict[str, Any] = dict.fromkeys(clear or ()) | fields
    found = client.study(study, response=response)
    if ends:
        kept = found.plausible_range if "plausible_range" not in changes else None
        changes["plausible_range"] = (kept.model_dump() if kept else {}) | ends
    if own := {name: changes.pop(name) for name in ReadingSettings.model_fields if name in changes}:
        client.change_response(study, found.response, **own)
    if changes:
        client.change_study(study, **changes)
    found = client.study(study, response=response)
    yield found
    for name, value in found.model_dump(include={*SETTINGS}).items():
        say(f"{name}: {'not set' if value is None else value}")


@remote(WhichResponse)
def agreement(client: Client, study: StudyId, **fields: Any) -> Steps:
    yield (found := client.agreement(study, **fields))
    disputes = client.disputes(study, **fields)
    say(f"The readers agree on {found.agreed:,} of {found.pairs:,} rows read twice; {found.waiting:,} wait.")
    for name, one in ((found.kappa_name, found.kappa), ("Repeatability", found.repeatability)):
        if one:
            say(f"{name}: {one.estimate:.3g} (95% interval {one.ci_low:.3g} to {one.ci_high:.3g})")
    if table := found.table:
        down, across = table.readers or ("first reading", "second")
        lines = [(name, *map(str, counts)) for name, counts in zip(table.classes, table.counts, strict=True)]
        show_table((f"{down} \\ {across}", *table.classes), lines)
    show_notices(found.notices)
    if rows := [
        (one.row_id, reading.recorded_by, _written(reading)) for one in disputes for reading in one.readings
    ]:
        show_table(("In dispute", "Reader", "Reading"), rows)


@remote(Settlement, "recorded_by")
def settle(
    client: Client,
    study: StudyId,
    row_id: Annotated[str, typer.Argument(help="From `fewlabels agreement`.")],
    value: Annotated[str | None, typer.Option(help="What stands in the place of the row's readings.")] = None,
    **fields: Any,
) -> Steps:
    yield (done := client.settle(study, row_id, value, **fields))
    show_notices(done.notices)
    say(f"Settled. To take it back, undo the submission {done.submission_id}.")


def _written(reading: DisputedReading) -> str:
    marked = (("", reading.value), (">", reading.above), ("<", reading.below))
    return " ".join(f"{mark}{value}" for mark, value in marked if value is not None) or "unmeasurable"
