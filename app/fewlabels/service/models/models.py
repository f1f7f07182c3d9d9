"""From the model that a request asks for to a pool."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

from fewlabels.frame.frame import Frame
from fewlabels.pool.building import build_pool
from fewlabels.pool.default_covariates import default_covariates
from fewlabels.pool.examining.examining import without_suspects
from fewlabels.pool.model import (
    Covariate,
    Interaction,
    Log,
    Model,
    Plain,
    Power,
    covariate_from_json,
)
from fewlabels.pool.model import columns_of as columns_in
from fewlabels.pool.model_checks import COLUMN_FIELDS, check_options, foreign_options, named_columns
from fewlabels.pool.pool import Pool
from fewlabels.schemas import models as asked
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal
from fewlabels.service.models.filters import Filterable
from fewlabels.service.records.datasets import StoredDataset, match_column, source_of
from fewlabels.tables import Column
from fewlabels.tables.columns import name_key

MODEL_FIELDS = set(asked.NewModel.model_fields)
# The same for every response of a study.
SHARED = ("cost", "where", "real_values")
INHERITED = ("intercept", "standardize", "cluster")
HIDDEN_LEFT_OUT = "The columns that the study does not show are not used as covariates. To use one, name it."


@dataclass(frozen=True)
class ResponseModel:
    """One response's model on a dataset. Making one stores nothing."""

    response: str
    pool: Pool
    labels: dict[str, str] | None
    notices: Sequence[str] = ()
    # The study's other responses, which are no covariates unless they are named as such.
    beside: Sequence[str] = ()
    # The study's `shown_columns`. The others are no covariates either, unless they are named.
    shown: Sequence[str] | None = None
    # Nor are its `result_columns`.
    results: Sequence[str] = ()

    @property
    def fields(self) -> dict[str, Any]:
        """As a request would give them."""
        return self.pool.fields | {"labels": self.labels}


def make_model(
    context: Context,
    dataset: StoredDataset,
    response: str,
    request: asked.NewModel,
    after: Pool | None = None,
    beside: Sequence[str] = (),
    shown: Sequence[str] | None = None,
    results: Sequence[str] = (),
) -> ResponseModel:
    """`after` is the pool of the model that this one replaces."""
    given = request.model_dump(include=MODEL_FIELDS)
    check_options(request.family, given)
    columns = dataset.columns
    source = source_of(context, dataset.id, dataset.rows)
    response = match_column(response, columns)
    given |= {name: match_column(given[name], columns) for name in COLUMN_FIELDS if given[name]}
    given["reference_levels"] = _references(request.reference_levels, columns)
    given["helpers"] = request.helpers and [match_column(name, columns) for name in request.helpers]
    given["where"] = (
        Filterable(source, columns, dataset.id_column, [response, *beside]).where(request.where) or None
    )
    given["real_values"] = _real_values(request.real_values or {}, columns)
    if request.covariates is None:
        spoken_for = {response, *beside, *results, *(given[name] for name in COLUMN_FIELDS)}
        named = None if shown is None else {match_column(name, columns) for name in shown}
        offered = [one for one in columns if named is None or one.name in named | spoken_for]
        given["covariates"], notices = default_covariates(
            source, offered, spoken_for | _fixed_by(given["where"])
        )
        notices += [HIDDEN_LEFT_OUT] * (len(offered) < len(columns))
    else:
        given["covariates"], notices = tuple(_covariate(one, columns) for one in request.covariates), []
    model = Model(**{field.name: given[field.name] for field in fields(Model)})
    frame = Frame.of(given)
    if {response, *(one.name for one in columns if one.source == response)} & set(
        named_columns(model, frame)
    ):
        raise Refusal(
            "invalid_request",
            f"{response!r} is the response, so the model cannot use it too. Leave it out of the model.",
        )
    if others := [name for name in frame.helpers or () if name_key(name) in map(name_key, beside)]:
        notices.append(f"The helper {others[0]!r} is the dataset's column, not the response of that name.")
    limits = context.settings.model_limits
    pool = build_pool(source, columns, model, frame, after=after, **limits)
    pool = without_suspects(pool, source, columns, limits)
    return ResponseModel(response, pool, given["labels"], notices, beside, shown, results)


def changed_model(
    context: Context, dataset: StoredDataset, present: ResponseModel, change: asked.ModelChange
) -> ResponseModel:
    """What the change leaves out stays, unless it has lost its meaning."""
    given = change.model_dump(include=MODEL_FIELDS, exclude_unset=True)
    family = change.family or present.pool.model.family
    kept = {name: value for name, value in present.fields.items() if name not in foreign_options(family)}
    if given.get("real_values"):
        given["real_values"] = _real_values(given["real_values"], dataset.columns, kept["real_values"])
    request = asked.NewModel.model_validate(kept | given | {"family": family})
    if given.get("reference_levels", {}) is not None:
        columns, chosen = dataset.columns, present.pool.model.reference_levels
        if request.covariates is not None:
            staying = Model(family, tuple(_covariate(one, columns) for one in request.covariates))
            chosen = {name: level for name, level in chosen.items() if name in staying.covariate_columns}
        references = {**chosen, **_references(change.reference_levels, columns)}
        request = request.model_copy(update={"reference_levels": references})
    return make_model(
        context,
        dataset,
        present.response,
        request,
        present.pool,
        present.beside,
        present.shown,
        present.results,
    )


def further_model(
    context: Context, dataset: StoredDataset, first: ResponseModel, response: str, request: asked.ModelChange
) -> ResponseModel:
    """For another response on the same rows. It takes from the first what says nothing of a response."""
    check_shared_fields(first.pool, request, dataset)
    inherited = {
        name: first.fields[name] for name in INHERITED if name not in foreign_options(str(request.family))
    }
    inherited["covariates"] = [
        one for one in first.fields["covariates"] if response not in columns_in(covariate_from_json(one))
    ]
    given = request.model_dump(exclude_unset=True)
    asked_for = asked.NewModel.model_validate(inherited | given | shared_fields(first.pool))
    if "reference_levels" not in given and asked_for.covariates is not None:
        columns = dataset.columns
        used = {name for one in asked_for.covariates for name in columns_in(_covariate(one, columns))}
        chosen = {name: level for name, level in first.pool.model.reference_levels.items() if name in used}
        asked_for = asked_for.model_copy(update={"reference_levels": chosen})
    made = make_model(
        context,
        dataset,
        response,
        asked_for,
        first.pool,
        [first.response, *first.beside],
        first.shown,
        first.results,
    )
    if response not in first.pool.named_columns:
        return made
    notice = (
        f"The model of {first.response!r} uses the dataset's column {response!r}, and goes on taking it from "
        "there, not from these measurements. Worksheets and the bench no longer show that column."
    )
    return replace(made, notices=[*made.notices, notice])


def check_measure(request: asked.NewMeasure, pool: Pool) -> None:
    if request.measures not in (None, pool.measure.kind):
        detail = f"This model is of {pool.measure.noun}, not of `{request.measures}`. Give one or the other."
        raise Refusal("invalid_request", detail, fields=["measures", "family"])


def shared_fields(pool: Pool) -> dict[str, Any]:
    return {name: getattr(pool.frame, name) for name in SHARED}


def check_shared_fields(pool: Pool, request: asked.ModelChange, dataset: StoredDataset) -> None:
    given = request.model_dump(include=set(SHARED), exclude_unset=True)
    if given.get("cost"):
        given["cost"] = match_column(given["cost"], dataset.columns)
    for name, value in given.items():
        if (value or None) != getattr(pool.frame, name):
            raise Refusal(
                "invalid_request",
                f"`{name}` is the same for all that is measured. Set it on the study itself.",
            )


def asks_for_a_model(change: asked.ModelChange) -> bool:
    return bool(change.model_fields_set & MODEL_FIELDS)


def term_places(pool: Pool, names: Sequence[str]) -> list[int]:
    if unknown := [name for name in names if not pool.places(name)]:
        shown = ", ".join(pool.terms[:30]) + (", ..." if len(pool.terms) > 30 else "")
        raise Refusal("invalid_request", f"The study has no term {unknown[0]!r}. Its terms are {shown}.")
    return [place for name in names for place in pool.places(name)]


def _fixed_by(where: Mapping[str, Any] | None) -> set[str]:
    """The columns that a filter leaves constant."""
    return {name for name, wanted in (where or {}).items() if isinstance(wanted, list) and len(wanted) == 1}


def _real_values(
    given: Mapping[str, Sequence[float]],
    columns: Sequence[Column],
    known: Mapping[str, list[float]] | None = None,
) -> dict[str, list[float]] | None:
    real, numbers = dict(known or {}), [column.name for column in columns if column.type == "number"]
    for shown, values in given.items():
        if (name := match_column(shown, columns)) not in numbers:
            raise Refusal(
                "invalid_request", f"real_values names {shown!r}, which is no number column of the dataset."
            )
        real[name] = sorted({*real.get(name, ()), *values})
    return real or None


def _references(given: Mapping[str, str] | None, columns: Sequence[Column]) -> dict[str, str]:
    return {match_column(name, columns): level for name, level in (given or {}).items()}


def _covariate(covariate: asked.Covariate, columns: Sequence[Column]) -> Covariate:
    match covariate:
        case asked.PowerTerm():
            return Power(match_column(covariate.power, columns), covariate.degree)
        case asked.LogTerm():
            return Log(match_column(covariate.log, columns))
        case asked.InteractionTerm():
            return Interaction(tuple(match_column(name, columns) for name in covariate.interaction))
        case _:
            return Plain(match_column(covariate, columns))
