"""The commands that set up the bench, and that compare its readers."""

from typing import Annotated, Any

import typer

from fewlabels.cli.remote.connecting import AsJson, ResponseName, StudyId, Token, Url, connected
from fewlabels.cli.showing import say, show_json, show_notices, table_text
from fewlabels.schemas.bench import BenchSettings, ReadingSettings
from fewlabels.schemas.second_readings import DisputedReading

SETTINGS = list(BenchSettings.model_fields)


def bench(
    study: StudyId,
    instructions: Annotated[str | None, typer.Option(help="For those who measure.")] = None,
    unit: Annotated[str | None, typer.Option(help="Shown beside each value.")] = None,
    plausible_min: Annotated[float | None, typer.Option(help="A lower value is stored, and flagged.")] = None,
    plausible_max: Annotated[float | None, typer.Option(help="So is a higher one.")] = None,
    show: Annotated[
        list[str] | None,
        typer.Option(metavar="COLUMN", help="All that technicians can read; repeat for each."),
    ] = None,
    second_share: Annotated[
        float | None, typer.Option(help="The share of rows to read twice, as 0.2.")
    ] = None,
    tolerance: Annotated[float | None, typer.Option(help="Two readings further apart are a dispute.")] = None,
    clear: Annotated[
        list[str] | None, typer.Option(metavar="SETTING", help=f"One of {', '.join(SETTINGS)}.")
    ] = None,
    response: ResponseName = None,
    url: Url = None,
    token: Token = None,
    as_json: AsJson = False,
) -> None:
    """Show or change what the bench shows, and what share of the rows is read twice."""
    if unknown := set(clear or ()) - {*SETTINGS}:
        raise typer.BadParameter(
            f"{unknown.pop()!r} is not one of {', '.join(SETTINGS)}.", param_hint="--clear"
        )
    ends = {
        end: value for end, value in (("min", plausible_min), ("max", plausible_max)) if value is not None
    }
    named = {
        "instructions": instructions,
        "unit": unit,
        "shown_columns": show or None,
        "second_share": second_share,
        "tolerance": tolerance,
    }
    changes: dict[str, Any] = dict.fromkeys(clear or ()) | {
        name: value for name, value in named.items() if value is not None
    }
    with connected(url, token, as_json) as client:
        found = client.study(study, response=response)
        if ends:
            kept = found.plausible_range if "plausible_range" not in changes else None
            changes["plausible_range"] = (kept.model_dump() if kept else {}) | ends
        if own := {name: changes.pop(name) for name in ReadingSettings.model_fields if name in changes}:
            client.change_response(study, found.response, **own)
        if changes:
            client.change_study(study, **changes)
        found = client.study(study, response=response)
    if as_json:
        show_json(found)
        return
    for name, value in found.model_dump(include={*SETTINGS}).items():
        say(f"{name}: {'not set' if value is None else value}")


def agreement(
    study: StudyId,
    response: ResponseName = None,
    url: Url = None,
    token: Token = None,
    as_json: AsJson = False,
) -> None:
    """Show how well first and second readings agree, and list the disputes."""
    with connected(url, token, as_json) as client:
        found, disputes = (
            client.agreement(study, response=response),
            client.disputes(study, response=response),
        )
    if as_json:
        show_json(found)
        return
    say(f"The readers agree on {found.agreed:,} of {found.pairs:,} rows read twice; {found.waiting:,} wait.")
    for name, one in ((found.kappa_name, found.kappa), ("Repeatability", found.repeatability)):
        if one:
            say(f"{name}: {one.estimate:.3g} (95% interval {one.ci_low:.3g} to {one.ci_high:.3g})")
    if table := found.table:
        down, across = table.readers or ("first reading", "second")
        lines = [(name, *map(str, counts)) for name, counts in zip(table.classes, table.counts, strict=True)]
        typer.echo(table_text((f"{down} \\ {across}", *table.classes), lines))
    show_notices(found.notices)
    if rows := [
        (one.row_id, reading.recorded_by, _written(reading)) for one in disputes for reading in one.readings
    ]:
        typer.echo(table_text(("In dispute", "Reader", "Reading"), rows))


def settle(
    study: StudyId,
    row_id: Annotated[str, typer.Argument(help="From `fewlabels agreement`.")],
    reason: Annotated[str, typer.Option(help="For the history.")],
    value: Annotated[str | None, typer.Option(help="What stands in the place of the row's readings.")] = None,
    keep_all: Annotated[bool, typer.Option("--keep-all", help="Let the readings' mean stand.")] = False,
    unmeasurable: Annotated[bool, typer.Option("--unmeasurable", help="Let none of them stand.")] = False,
    response: ResponseName = None,
    url: Url = None,
    token: Token = None,
    as_json: AsJson = False,
) -> None:
    """Say what stands for a row whose readers disagree."""
    with connected(url, token, as_json) as client:
        done = client.settle(
            study,
            row_id,
            value,
            reason=reason,
            keep_all=keep_all,
            unmeasurable=unmeasurable,
            response=response,
        )
    if as_json:
        show_json(done)
        return
    show_notices(done.notices)
    say(f"Settled. To take it back, undo the submission {done.submission_id}.")


def _written(reading: DisputedReading) -> str:
    marked = (("", reading.value), (">", reading.above), ("<", reading.below))
    return " ".join(f"{mark}{value}" for mark, value in marked if value is not None) or "unmeasurable"
