"""The commands that show what a study was for."""

from pathlib import Path
from typing import Annotated

import typer

from fewlabels.cli.remote.connecting import AsJson, StudyId, Token, Url, connected
from fewlabels.cli.remote.saving import Overwrite, format_for, save
from fewlabels.cli.showing import say, show_json, table_text
from fewlabels.client.answers import RankingOptions
from fewlabels.schemas.answers import Means, Order, Ranking
from fewlabels.schemas.base import Estimator, Scope

Response = Annotated[str | None, typer.Option(help="Default: the study's first.")]


def ranking(
    study: StudyId,
    order: Annotated[Order, typer.Option(help="Which predictions come first.")] = "high",
    limit: Annotated[int, typer.Option(help="How many rows.")] = 20,
    label: Annotated[str | None, typer.Option(help="With several classes: whose chance to rank.")] = None,
    response: Response = None,
    output: Annotated[Path | None, typer.Option(dir_okay=False, help="Save them as a .csv or .xlsx.")] = None,
    overwrite: Overwrite = False,
    url: Url = None,
    token: Token = None,
    as_json: AsJson = False,
) -> None:
    """List the unmeasured rows that are predicted highest, or lowest."""
    format = format_for(output, overwrite) if output else None
    options = RankingOptions(order=order, limit=limit, label=label, response=response)
    with connected(url, token, as_json) as client:
        found = client.ranking(study, **options)
        if output and format:
            save(output, client.export_ranking(study, format=format, **options), overwrite)
    rows = [(one.row_id, one.mean, one.ci_low, one.ci_high) for one in found.items]
    _show(found, table_text(["Row", "Predicted", "Low", "High"], rows), as_json)


def mean(
    study: StudyId,
    by: Annotated[str | None, typer.Option(metavar="COLUMN", help="One mean for each of its values.")] = None,
    estimator: Annotated[Estimator | None, typer.Option(help="Only unweighted trusts the model.")] = None,
    scope: Annotated[Scope | None, typer.Option(help="What intervals are about. Default: pool.")] = None,
    response: Response = None,
    url: Url = None,
    token: Token = None,
    as_json: AsJson = False,
) -> None:
    """Show the pool's mean or prevalence."""
    with connected(url, token, as_json) as client:
        found = client.mean(study, by=by, estimator=estimator, scope=scope, response=response)
    rows = []
    for one in found.items:
        group = found.stands_for if not by else "(missing)" if one.group is None else str(one.group)
        name = f"{group}: {one.class_}" if one.class_ else group
        rows.append((name, one.rows, one.rows_measured, one.estimate, one.std_error, one.ci_low, one.ci_high))
    header = [by or "Rows of", "Rows", "Measured", "Mean", "Std. error", "Low", "High"]
    _show(found, table_text(header, rows), as_json)


def _show(found: Ranking | Means, table: str, as_json: bool) -> None:
    if as_json:
        show_json(found)
        return
    typer.echo(table)
    say(found.about)
    for notice in found.notices:
        say(notice)
    for warning in found.warnings:
        say(f"Warning ({warning.code}): {warning.message}")
