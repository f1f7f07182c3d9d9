"""From the model that a request asks for to a pool."""

from collections.abc import Sequence

from fewlabels.pool.model import Covariate, Interaction, Log, Model, Plain, Power
from fewlabels.pool.pool import Pool, build_pool, default_covariates
from fewlabels.schemas import studies as asked
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal
from fewlabels.service.base.lookup import Record
from fewlabels.service.datasets.sources import columns_of, source_of
from fewlabels.stats.families import FAMILIES, families_with
from fewlabels.tables import Column
from fewlabels.tables.columns import name_key


def match_column(name: str, columns: Sequence[Column]) -> str:
    """The dataset's spelling of a name, whatever its case, spaces and underscores; else the name itself."""
    alike = [column.name for column in columns if name_key(column.name) == name_key(name)]
    return alike[0] if len(alike) == 1 else name


def make_pool(context: Context, dataset: Record, request: asked.NewStudy) -> tuple[Pool, list[str]]:
    """The pool, and a notice for each column that was left out."""
    if request.labels and "labels" not in FAMILIES[request.family].options:
        raise Refusal(
            "invalid_request",
            f"Only a {families_with('labels')} study has labels; this one is {request.family}.",
        )
    columns = columns_of(dataset)
    source = source_of(context, dataset.id, dataset.rows)
    response = match_column(request.response, columns)
    exposure = request.exposure and match_column(request.exposure, columns)
    cost = request.cost and match_column(request.cost, columns)
    if request.covariates is None:
        covariates, notices = default_covariates(source, columns, {response, exposure or "", cost or ""})
    else:
        covariates, notices = tuple(_covariate(one, columns) for one in request.covariates), []
    model = Model(
        request.family,
        covariates,
        request.intercept,
        request.standardize,
        exposure,
        request.bias_reduction,
        cost,
    )
    if response in model.used_columns:
        raise Refusal(
            "invalid_request",
            f"{response!r} is the response, so the model cannot use it too. Leave it out of the model.",
        )
    limits = {"max_terms": context.settings.max_terms, "max_levels": context.settings.max_levels}
    return build_pool(source, columns, model, **limits), notices


def term_places(pool: Pool, names: Sequence[str]) -> list[int]:
    if unknown := [name for name in names if name not in pool.terms]:
        shown = ", ".join(pool.terms[:30]) + (", ..." if len(pool.terms) > 30 else "")
        raise Refusal("invalid_request", f"The study has no term {unknown[0]!r}. Its terms are {shown}.")
    return [pool.terms.index(name) for name in names]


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
