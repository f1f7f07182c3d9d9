"""Commands that try another model, keep it, or add a response with one. All take the same options."""

import json
from collections.abc import Callable
from typing import Annotated, Any

import typer

from fewlabels.cli.options import covariates_of, pairs
from fewlabels.cli.remote.answers import show_fit
from fewlabels.cli.remote.command import Steps, StudyId, remote
from fewlabels.cli.showing import note, say, show_notices, show_table
from fewlabels.client import Client
from fewlabels.schemas.responses import StudyResponse
from fewlabels.schemas.studies import Study
from fewlabels.schemas.trials import NewTrial, Trial

Texts = list[str] | None


def _command(act: Callable[[Client, str, dict[str, Any]], Steps], *left_out: str) -> Any:
    def command(
        client: Client,
        study: StudyId,
        add: Annotated[Texts, typer.Option(help="One more covariate; --covariate replaces them all.")] = None,
        drop: Annotated[Texts, typer.Option(help="A covariate, written as for --add.")] = None,
        settings: Annotated[
            Texts, typer.Option("--set", metavar="FIELD=JSON", help="Any field of the model: transform=null.")
        ] = None,
        **fields: Any,
    ) -> Steps:
        fields |= {name: _json_or_text(text) for name, text in pairs(settings or []).items()}
        if add or drop:
            whose = None if act is _add else fields.get("response")
            start = fields.get("covariates") or client.study(study, response=whose).model_dump()["covariates"]
            fields["covariates"] = _without(start, covariates_of(drop)) + covariates_of(add)
        yield from act(client, study, fields)

    command.__doc__ = act.__doc__
    return remote(NewTrial, *left_out)(command)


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


def _change(client: Client, study: str, fields: dict[str, Any]) -> Steps:
    """Give a study another model. Its measurements and waiting rows stay, and so does what is not named."""
    if response := fields.pop("response", None):
        return _show_model(client.change_response(study, response, **fields))
    return _show_model(client.change_study(study, **fields))


def _add(client: Client, study: str, fields: dict[str, Any]) -> Steps:
    """Measure one more thing: give --response and --family. Covariates default to the first's."""
    if not {"response", "family"} <= fields.keys():
        raise ValueError("Give the new response's name with --response, and its --family.")
    return _show_model(client.add_response(study, fields.pop("response"), **fields))


def _show_model(changed: Study | StudyResponse) -> Steps:
    yield changed
    note(f"{changed.name}: a {changed.family} model on {changed.pool_rows:,} rows.")
    show_notices(changed.notices)
    say(f"Terms: {', '.join(changed.terms)}")


def _try(client: Client, study: str, fields: dict[str, Any]) -> Steps:
    """Show the fit under another model, and store nothing. What is not named is as in the present one."""
    yield (trial := client.try_model(study, **fields))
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
    show_table(("", "Present", "Trial"), rows)
    if comparison.p_value is not None:
        which = "added" if comparison.added_terms else "dropped"
        terms = ", ".join(comparison.added_terms or comparison.dropped_terms)
        say(f"Test that the terms {which} are 0 ({terms}): p = {comparison.p_value:.2g}.")


try_model = _command(_try)
add_response = _command(_add, "scope", "level")
change_model = _command(_change, "scope", "level")
