"""The commands that show a fit, and what a study was for."""

from pathlib import Path
from typing import Annotated, Any

import typer

from fewlabels.cli.remote.command import Steps, StudyId, remote
from fewlabels.cli.remote.files import Overwrite, format_for, save
from fewlabels.cli.showing import say, show_table, show_warnings
from fewlabels.client import Client
from fewlabels.schemas.answers import MeanOptions, Means, Ranking, RankingOptions
from fewlabels.schemas.fits import Fit, FitOptions
from fewlabels.schemas.studies import Study

FIGURES = {
    "estimate": "Estimate",
    "std_error": "Std. error",
    "ci_low": "Low",
    "ci_high": "High",
    "p_value": "p",
}


@remote(FitOptions)
def fit(client: Client, study: StudyId, **fields: Any) -> Steps:
    if not (fields.get("revision") or has_regression(client.study(study, response=fields.get("response")))):
        raise ValueError(
            f"The study has no regression to fit. See its answers with `fewlabels answer {study}`, or add "
            f"one with `fewlabels ask {study} regression`."
        )
    yield (found := client.fit(study, **fields))
    show_fit(found)


def has_regression(study: Study) -> bool:
    its_kinds = [one.kind for one in study.questions if one.response == study.response]
    return bool(study.covariates) or "regression" in its_kinds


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
    show_table(list(columns.values()), rows)
    if joint := [one for one in fit.term_tests if one.df > 1 and one.p_value is not None]:
        say(f"Joint tests: {'; '.join(f'{one.covariate} p = {one.p_value:.2g}' for one in joint)}.")
    if fit.assistance:
        say(fit.assistance.message)
    check = fit.model_check
    if check.p_value is None:
        say(f"Model check: not run. {check.reason}")
    else:
        say(f"Model check: {'fired' if check.fired else 'did not fire'} (p = {check.p_value:.2g}).")
    show_warnings(fit.warnings)


@remote(RankingOptions)
def ranking(
    client: Client,
    study: StudyId,
    limit: Annotated[int, typer.Option(help="How many rows.")] = 20,
    output: Annotated[Path | None, typer.Option(dir_okay=False, help="Save them as a .csv or .xlsx.")] = None,
    overwrite: Overwrite = False,
    **fields: Any,
) -> Steps:
    format = format_for(output, overwrite) if output else None
    found = client.ranking(study, limit=limit, **fields)
    if output and format:
        save(output, client.export_ranking(study, format=format, limit=limit, **fields), overwrite)
    yield found
    rows = [(one.row_id, one.mean, one.ci_low, one.ci_high) for one in found.items]
    show_table(["Row", "Predicted", "Low", "High"], rows)
    _show_remarks(found)


@remote(MeanOptions)
def mean(client: Client, study: StudyId, **fields: Any) -> Steps:
    yield (found := client.mean(study, **fields))
    by, rows = fields.get("by"), []
    for one in found.items:
        group = found.stands_for if not by else "(missing)" if one.group is None else str(one.group)
        name = f"{group}: {one.class_}" if one.class_ else group
        rows.append((name, one.rows, one.rows_measured, one.estimate, one.std_error, one.ci_low, one.ci_high))
    show_table([by or "Rows of", "Rows", "Measured", "Mean", "Std. error", "Low", "High"], rows)
    _show_remarks(found)


def _show_remarks(found: Ranking | Means) -> None:
    for text in (found.about, *found.notices):
        say(text)
    show_warnings(found.warnings)
