"""Commands that make a study, and show where studies stand."""

from typing import Annotated

import typer

from fewlabels.cli.remote.connecting import AsJson, ResponseName, StudyId, Token, Url, connected
from fewlabels.cli.remote.filters import Conditions, conditions_of
from fewlabels.cli.remote.models import (
    AsTransform,
    Classes,
    Cluster,
    DetectionLimit,
    Helpers,
    References,
    Trials,
    covariates_of,
    pairs,
)
from fewlabels.cli.showing import note, progress_bar, say, show_json, show_notices, table_text
from fewlabels.schemas.base import Estimator, Family, Variance
from fewlabels.schemas.models import BiasReduction


def create_study(
    dataset: Annotated[str, typer.Argument(help="The dataset's id, from `fewlabels upload`.")],
    family: Annotated[Family, typer.Option(help="The kind of response.")],
    response: Annotated[str | None, typer.Option(help="What is measured. Default: value.")] = None,
    name: Annotated[str | None, typer.Option(help="Default: the dataset's.")] = None,
    covariate: Annotated[
        list[str] | None,
        typer.Option(
            help='A column, or a term such as {"log": "dose"}; repeat for each. Default: every usable column.'
        ),
    ] = None,
    budget: Annotated[int | None, typer.Option(help="The most rows that batches may hand out.")] = None,
    target_se: Annotated[float | None, typer.Option(help="The standard error at which to stop.")] = None,
    labels: Annotated[
        tuple[str, str] | None, typer.Option(metavar="NO YES", help="Logistic: the lab's words for 0 and 1.")
    ] = None,
    exposure: Annotated[str | None, typer.Option(metavar="COLUMN", help="What counts are per.")] = None,
    cost: Annotated[str | None, typer.Option(metavar="COLUMN", help="What each row costs.")] = None,
    cost_budget: Annotated[float | None, typer.Option(help="The most that batches may cost.")] = None,
    intercept: Annotated[bool, typer.Option(help="Fit a constant term.")] = True,
    standardize: Annotated[bool, typer.Option(help="Judge precision on standardised terms.")] = True,
    bias_reduction: Annotated[BiasReduction, typer.Option(help="When to use Firth's penalty.")] = "auto",
    transform: AsTransform = None,
    reference: References = None,
    cluster: Cluster = None,
    trials: Trials = None,
    detection_limit: DetectionLimit = None,
    classes: Classes = None,
    helper: Helpers = None,
    where: Conditions = None,
    estimator: Annotated[Estimator | None, typer.Option(help="For its answers. Default: assisted.")] = None,
    variance: Annotated[
        Variance | None, typer.Option(help="For its unweighted fits. Default: robust.")
    ] = None,
    url: Url = None,
    token: Token = None,
    as_json: AsJson = False,
) -> None:
    """Make a study of a dataset, and print its id."""
    covariates = covariates_of(covariate) or None
    with connected(url, token, as_json) as client, progress_bar("Sending", "Reading the dataset") as progress:
        progress(1)
        made = client.create_study(
            dataset,
            family=family,
            response=response,
            name=name,
            covariates=covariates,
            budget=budget,
            target_se=target_se,
            labels={"negative": labels[0], "positive": labels[1]} if labels else None,
            exposure=exposure,
            cost=cost,
            cost_budget=cost_budget,
            intercept=intercept,
            standardize=standardize,
            bias_reduction=bias_reduction,
            transform=transform,
            reference_levels=pairs(reference, "--reference"),
            cluster=cluster,
            trials=trials,
            detection_limit=detection_limit,
            classes=classes or None,
            helpers=helper or None,
            where=conditions_of(where),
            estimator=estimator,
            variance=variance,
        )
    if as_json:
        show_json(made)
        return
    note(f"{made.name}: a {made.family} study of {made.response}, on {made.pool_rows:,} rows.")
    note(f"Terms: {', '.join(made.terms)}")
    show_notices(made.notices)
    say(made.id)


def studies(
    search: Annotated[
        str | None, typer.Option(help="Words of a study's, dataset's or response's name.")
    ] = None,
    archived: Annotated[bool | None, typer.Option("--archived/--active", help="Default: both.")] = None,
    url: Url = None,
    token: Token = None,
    as_json: AsJson = False,
) -> None:
    """List the studies."""
    with connected(url, token, as_json) as client:
        found = client.studies(search=search, archived=archived)
    if as_json:
        show_json(found)
        return
    rows = [
        (one.id, one.name, one.family, one.progress.measured, one.progress.pending, one.budget, one.pool_rows)
        for one in found
    ]
    typer.echo(table_text(("Id", "Name", "Family", "Measured", "Pending", "Budget", "Pool"), rows))


def archive(
    study: StudyId,
    undo: Annotated[bool, typer.Option("--undo", help="Bring it back.")] = False,
    url: Url = None,
    token: Token = None,
    as_json: AsJson = False,
) -> None:
    """Leave a study off the home page. Nothing else about it changes."""
    with connected(url, token, as_json) as client:
        changed = client.archive_study(study, archived=not undo)
    if as_json:
        show_json(changed)
    else:
        typer.echo(f"{changed.name} is {'archived' if changed.archived else 'active'}.")


def status(
    study: StudyId,
    response: ResponseName = None,
    url: Url = None,
    token: Token = None,
    as_json: AsJson = False,
) -> None:
    """Show where a study stands, and what to do next."""
    with connected(url, token, as_json) as client:
        found = client.status(study, response=response)
    if as_json:
        show_json(found)
        return
    unneeded = set() if found.progress.outside_pool else {"outside_pool", "measured_outside_pool"}
    unneeded |= {name for name in ("not_asked", "pending_for_others") if not getattr(found.progress, name)}
    counts = found.progress.model_dump(exclude_none=True, exclude=unneeded)
    typer.echo(table_text([name.replace("_", " ").capitalize() for name in counts], [list(counts.values())]))
    say(f"Next: {found.next_step.message}")
