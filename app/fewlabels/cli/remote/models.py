"""Commands that try another model, keep it, or add a response with one. All take the same options."""

import json
from collections.abc import Callable
from typing import Annotated, Any

import typer

from fewlabels.cli.remote.connecting import AsJson, ResponseName, StudyId, Token, Url, connected
from fewlabels.cli.remote.filters import Conditions, conditions_of
from fewlabels.cli.remote.fitting import show_fit
from fewlabels.cli.showing import note, say, show_json, show_notices, table_text
from fewlabels.client import Client
from fewlabels.schemas.base import Estimator, Family, Variance
from fewlabels.schemas.models import BiasReduction, Transform
from fewlabels.schemas.responses import StudyResponse
from fewlabels.schemas.studies import Study
from fewlabels.schemas.trials import Trial

AsTransform = Annotated[Transform | None, typer.Option(help="Linear: fit a logarithm of the response.")]
References = Annotated[
    list[str] | None, typer.Option(metavar="COLUMN=LEVEL", help="The level to compare with; repeat for each.")
]
Cluster = Annotated[
    str | None, typer.Option(metavar="COLUMN", help="Rows with the same value, such as a plate, share noise.")
]
Helpers = Annotated[
    list[str] | None,
    typer.Option(metavar="COLUMN", help="For `assisted`; repeat for each. Default: every usable column."),
]
Trials = Annotated[
    str | None, typer.Option(metavar="COLUMN", help="Logistic: readings are successes out of this many.")
]
DetectionLimit = Annotated[float | None, typer.Option(help="Linear: the limit of a reading written ND.")]
Classes = Annotated[
    list[str] | None,
    typer.Option("--class", metavar="LABEL", help="Multinomial: repeat for each, the reference first."),
]
Covariates = list[str] | None


def _command(
    act: Callable[[Client, str, dict[str, Any], bool], None], summary: str, *, adds: bool = False
) -> Callable[..., None]:
    def command(
        study: StudyId,
        response: ResponseName = None,
        add: Annotated[Covariates, typer.Option(help='A column, or a term such as {"log": "dose"}.')] = None,
        drop: Annotated[Covariates, typer.Option(help="A covariate, written as for --add.")] = None,
        covariate: Annotated[Covariates, typer.Option(help="Replaces all of them; repeat for each.")] = None,
        family: Annotated[Family | None, typer.Option(help="The stored values must suit it.")] = None,
        transform: AsTransform = None,
        reference: References = None,
        cluster: Cluster = None,
        trials: Trials = None,
        detection_limit: DetectionLimit = None,
        classes: Classes = None,
        helper: Helpers = None,
        where: Conditions = None,
        real: Annotated[
            list[str] | None, typer.Option(metavar="COLUMN=VALUE", help="A suspect value that is no blank.")
        ] = None,
        exposure: Annotated[str | None, typer.Option(metavar="COLUMN", help="What counts are per.")] = None,
        intercept: Annotated[bool | None, typer.Option(help="Fit a constant term.")] = None,
        bias_reduction: Annotated[BiasReduction | None, typer.Option(help="Firth's penalty.")] = None,
        field: Annotated[
            list[str] | None,
            typer.Option("--set", metavar="FIELD=JSON", help="Any field of the model: transform=null."),
        ] = None,
        estimator: Annotated[Estimator | None, typer.Option(help="Default: the study's.")] = None,
        variance: Annotated[Variance | None, typer.Option(help="Default: the study's.")] = None,
        url: Url = None,
        token: Token = None,
        as_json: AsJson = False,
    ) -> None:
        named = {
            "family": family,
            "transform": transform,
            "reference_levels": pairs(reference, "--reference"),
            "cluster": cluster,
            "trials": trials,
            "detection_limit": detection_limit,
            "classes": classes or None,
            "helpers": helper or None,
            "where": conditions_of(where),
            "real_values": conditions_of(real),
            "exposure": exposure,
            "intercept": intercept,
            "bias_reduction": bias_reduction,
            "estimator": estimator,
            "variance": variance,
            "response": response,
        }
        fields: dict[str, Any] = {name: value for name, value in named.items() if value is not None}
        fields |= {name: _json_or_text(text) for name, text in (pairs(field, "--set") or {}).items()}
        with connected(url, token, as_json) as client:
            if add or drop or covariate:
                start = (
                    covariates_of(covariate)
                    or client.study(study, response=None if adds else response).model_dump()["covariates"]
                )
                fields["covariates"] = _without(start, covariates_of(drop)) + covariates_of(add)
            act(client, study, fields, as_json)

    command.__doc__ = summary + (
        " Covariates default to the first's." if adds else " What is not named stays as it is."
    )
    return command


def covariates_of(texts: Covariates) -> list[Any]:
    try:
        return [json.loads(text) if text.startswith("{") else text for text in texts or ()]
    except json.JSONDecodeError as error:
        raise typer.BadParameter(f"{error.doc} is not valid JSON: {error}.") from None


def pairs(texts: list[str] | None, option: str) -> dict[str, str] | None:
    if wrong := [text for text in texts or () if "=" not in text]:
        raise typer.BadParameter(f"{wrong[0]!r} has no = between a name and its value.", param_hint=option)
    return {name: value for name, _, value in (text.partition("=") for text in texts)} if texts else None


def _json_or_text(text: str) -> Any:
    try:
        return json.loads(text)
    except ValueError:
        return text


def _without(covariates: list[Any], dropped: list[Any]) -> list[Any]:
    if unknown := [one for one in dropped if one not in covariates]:
        raise ValueError(
            f"The model has no covariate {json.dumps(unknown[0])}. It has {json.dumps(covariates)}."
        )
    return [one for one in covariates if one not in dropped]


def _change(client: Client, study: str, fields: dict[str, Any], as_json: bool) -> None:
    response = fields.pop("response", None)
    _show_model(
        client.change_response(study, response, **fields)
        if response
        else client.change_study(study, **fields),
        as_json,
    )


def _add(client: Client, study: str, fields: dict[str, Any], as_json: bool) -> None:
    if not {"response", "family"} <= fields.keys():
        raise ValueError("Give the new response's name with --response, and its --family.")
    _show_model(client.add_response(study, fields.pop("response"), **fields), as_json)


def _show_model(changed: Study | StudyResponse, as_json: bool) -> None:
    if as_json:
        show_json(changed)
        return
    note(f"{changed.name}: a {changed.family} model on {changed.pool_rows:,} rows.")
    show_notices(changed.notices)
    say(f"Terms: {', '.join(changed.terms)}")


def _try(client: Client, study: str, fields: dict[str, Any], as_json: bool) -> None:
    trial = client.try_model(study, **fields)
    if as_json:
        show_json(trial)
        return
    show_fit(trial)
    _show_comparison(trial)
    for notice in trial.notices:
        say(f"Notice: {notice}")


def _show_comparison(trial: Trial) -> None:
    present, comparison = trial.present, trial.comparison
    if present is None or comparison is None:
        return
    rows = [
        ("Rows fitted", present.rows_measured, trial.rows_measured),
        ("Typical miss on a row left out", comparison.present_error, comparison.trial_error),
        ("Model check, p", present.model_check.p_value, trial.model_check.p_value),
    ]
    typer.echo(table_text(("", "Present", "Trial"), rows))
    if comparison.p_value is not None:
        which = "added" if comparison.added_terms else "dropped"
        terms = ", ".join(comparison.added_terms or comparison.dropped_terms)
        say(f"Test that the terms {which} are 0 ({terms}): p = {comparison.p_value:.2g}.")


try_model = _command(_try, "Show the fit under another model, beside the present one, and store nothing.")
add_response = _command(
    _add, "Measure one more thing on a study's rows: give --response and --family.", adds=True
)
change_model = _command(_change, "Give a study another model. Its measurements and waiting rows stay.")
