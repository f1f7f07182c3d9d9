"""The command that shows a fit."""

from typing import Annotated

import typer

from fewlabels.cli.remote.connecting import AsJson, ResponseName, StudyId, Token, Url, connected
from fewlabels.cli.showing import say, show_json, table_text
from fewlabels.schemas.base import Estimator, Scope, Variance
from fewlabels.schemas.fits import Fit

FIGURES = {
    "estimate": "Estimate",
    "std_error": "Std. error",
    "ci_low": "Low",
    "ci_high": "High",
    "p_value": "p",
}


def fit(
    study: StudyId,
    estimator: Annotated[Estimator | None, typer.Option(help="Default: the study's.")] = None,
    variance: Annotated[Variance | None, typer.Option(help="Default: the study's.")] = None,
    scope: Annotated[
        Scope | None, typer.Option(help="What intervals are about. Default: population.")
    ] = None,
    level: Annotated[float, typer.Option(help="Of the intervals.")] = 0.95,
    batch: Annotated[str | None, typer.Option(help="Fit the batch with this id alone.")] = None,
    revision: Annotated[int | None, typer.Option(help="The fit as it was then.")] = None,
    response: ResponseName = None,
    url: Url = None,
    token: Token = None,
    as_json: AsJson = False,
) -> None:
    """Show the coefficients, the model check and any warnings."""
    with connected(url, token, as_json) as client:
        found = client.fit(
            study,
            estimator=estimator,
            variance=variance,
            scope=scope,
            level=level,
            batch=batch,
            revision=revision,
            response=response,
        )
    if as_json:
        show_json(found)
    else:
        show_fit(found)


def show_fit(fit: Fit) -> None:
    """All on stdout, so that a saved table keeps its warnings."""
    clustered = f" clustered by {fit.cluster}" if fit.cluster else ""
    say(
        f"{fit.rows_measured:,} rows at revision {fit.revision}: {fit.estimator} estimator, "
        f"{fit.variance} variance{clustered}, {100 * fit.level:g}% intervals."
    )
    say(fit.about)
    if fit.transform:
        say(f"Estimates are on the {fit.transform} scale; each ratio is what the response is multiplied by.")
    if fit.shape:
        say(f"The shape is {fit.shape:.3g}: a count with the mean m has the variance m + m²/shape.")
    has_ratios = any(one.ratio is not None for one in fit.coefficients)
    columns = {"name": "Term"} | FIGURES | ({"ratio": "Ratio"} if has_ratios else {})
    rows = [[getattr(one, name) for name in columns] for one in fit.coefficients]
    typer.echo(table_text(list(columns.values()), rows))
    if joint := [one for one in fit.term_tests if one.df > 1 and one.p_value is not None]:
        say(f"Joint tests: {'; '.join(f'{one.covariate} p = {one.p_value:.2g}' for one in joint)}.")
    if fit.assistance:
        say(fit.assistance.message)
    check = fit.model_check
    if check.p_value is None:
        say(f"Model check: not run. {check.reason}")
    else:
        say(f"Model check: {'fired' if check.fired else 'did not fire'} (p = {check.p_value:.2g}).")
    for warning in fit.warnings:
        say(f"Warning ({warning.code}): {warning.message}")
