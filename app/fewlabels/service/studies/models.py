"""From the model that a request asks for to a pool."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

from fewlabels.pool.examining import examine
from fewlabels.pool.model import COLUMN_FIELDS, Covariate, Interaction, Log, Model, Plain, Power
from fewlabels.pool.model_checks import check_options, foreign_options
from fewlabels.pool.pool import Pool, build_pool, default_covariates
from fewlabels.schemas import models as asked
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal
from fewlabels.service.base.lookup import Record
from fewlabels.service.datasets.sources import columns_of, source_of
from fewlabels.tables import Column
from fewlabels.tables.columns import name_key

MODEL_FIELDS = set(asked.NewModel.model_fields)


@dataclass(frozen=True)
class ResponseModel:
    """One response's model on a dataset. Making one stores nothing."""

    response: str
    pool: Pool
    labels: Mapping[str, str] | None
    notices: Sequence[str] = ()

    @property
    def fields(self) -> dict[str, Any]:
        """As a request would give them."""
        return self.pool.model.to_json() | {"labels": self.labels}


def match_column(name: str, columns: Sequence[Column]) -> str:
    """The dataset's spelling of a name, whatever its case, spaces and underscores; else the name itself."""
    alike = [column.name for column in columns if name_key(column.name) == name_key(name)]
    return alike[0] if len(alike) == 1 else name


def make_model(
    context: Context, dataset: Record, response: str, request: asked.NewModel, after: Pool | None = None
) -> ResponseModel:
    """`after` is the pool of the model that this one replaces."""
    given = request.model_dump(include=MODEL_FIELDS)
    check_options(request.family, given)
    columns = columns_of(dataset)
    source = source_of(context, dataset.id, dataset.rows)
    response = match_column(response, columns)
    given |= {name: match_column(given[name], columns) for name in COLUMN_FIELDS if given[name]}
    given["reference_levels"] = _references(request.reference_levels, columns)
    if request.covariates is None:
        spoken_for = {response, *(given[name] for name in COLUMN_FIELDS)}
        given["covariates"], notices = default_covariates(source, columns, spoken_for)
    else:
        given["covariates"], notices = tuple(_covariate(one, columns) for one in request.covariates), []
    model = Model(**{field.name: given[field.name] for field in fields(Model)})
    if response in model.named_columns:
        raise Refusal(
            "invalid_request",
            f"{response!r} is the response, so the model cannot use it too. Leave it out of the model.",
        )
    limits = {"max_terms": context.settings.max_terms, "max_levels": context.settings.max_levels}
    pool = examine(build_pool(source, columns, model, after=after, **limits), source)
    return ResponseModel(response, pool, given["labels"], notices)


def changed_model(
    context: Context, dataset: Record, present: ResponseModel, change: asked.ModelChange
) -> ResponseModel:
    """What the change leaves out stays, unless it has lost its meaning."""
    given = change.model_dump(include=MODEL_FIELDS, exclude_unset=True)
    family = change.family or present.pool.model.family
    kept = {name: value for name, value in present.fields.items() if name not in foreign_options(family)}
    request = asked.NewModel.model_validate(kept | given | {"family": family})
    if given.get("reference_levels", {}) is not None:
        columns, chosen = columns_of(dataset), present.pool.model.reference_levels
        if request.covariates is not None:
            staying = Model(family, tuple(_covariate(one, columns) for one in request.covariates))
            chosen = {name: level for name, level in chosen.items() if name in staying.covariate_columns}
        references = {**chosen, **_references(change.reference_levels, columns)}
        request = request.model_copy(update={"reference_levels": references})
    return make_model(context, dataset, present.response, request, after=present.pool)


def asks_for_a_model(change: asked.ModelChange) -> bool:
    return bool(change.model_fields_set & MODEL_FIELDS)


def term_places(pool: Pool, names: Sequence[str]) -> list[int]:
    if unknown := [name for name in names if name not in pool.terms]:
        shown = ", ".join(pool.terms[:30]) + (", ..." if len(pool.terms) > 30 else "")
        raise Refusal("invalid_request", f"The study has no term {unknown[0]!r}. Its terms are {shown}.")
    return [pool.terms.index(name) for name in names]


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
