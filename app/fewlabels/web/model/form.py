"""What the form of a model shows at first: suggestions for a new study, or a study's present model."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from fewlabels.glm.families import FAMILIES
from fewlabels.pool.model import Covariate, Interaction, Log, Plain, Power, covariate_to_json
from fewlabels.pool.terms import covariate_name
from fewlabels.schemas.base import Window
from fewlabels.schemas.datasets import Column, Dataset
from fewlabels.schemas.models import NewModel
from fewlabels.service.base.context import Context
from fewlabels.service.datasets.datasets import duplicate_columns, list_rows, usable_columns
from fewlabels.service.models.models import ResponseModel
from fewlabels.web.shared.columns import COUNTER_ROWS, row_counters


@dataclass(frozen=True)
class ModelForm:
    dataset: Dataset
    # The fields of a model, as JSON.
    values: Mapping[str, Any]
    offered: Sequence[Column]
    # Why a column is better left out.
    cautions: Mapping[str, str]
    # Of each ticked column.
    shapes: Mapping[str, str]
    pairs: Sequence[Sequence[str]] = ()
    # Covariates that only the API can ask for, by name. They can be kept or dropped.
    others: Mapping[str, Any] = field(default_factory=dict)
    # Of each category that has a reference level, which is the first.
    levels: Mapping[str, Sequence[str]] = field(default_factory=dict)


def new_form(context: Context, dataset: Dataset, preferred: Sequence[str] = ()) -> ModelForm:
    """Of columns that say the same, one that is not `preferred` is marked as the duplicate."""
    dataset_id = str(dataset.id)
    usable = usable_columns(context, dataset_id)
    rows = list_rows(context, dataset_id, Window(limit=COUNTER_ROWS)).items
    cautions = dict.fromkeys(row_counters([row.covariates for row in rows]), "seems only to number the rows")
    ranked = sorted((name for name in usable if name not in cautions), key=lambda name: name not in preferred)
    duplicates = duplicate_columns(context, dataset_id, ranked)
    cautions |= {name: f"adds nothing: it follows from {', '.join(of)}" for name, of in duplicates.items()}
    return ModelForm(
        dataset,
        NewModel.model_validate({"family": next(iter(FAMILIES))}).model_dump(),
        [column for column in dataset.columns if column.name in usable],
        cautions,
        {name: "straight" for name in usable if name not in cautions},
    )


def form_of(context: Context, dataset: Dataset, present: ResponseModel) -> ModelForm:
    """Sent back untouched, it gives the same model."""
    pool = present.pool
    form = new_form(context, dataset, pool.model.covariate_columns)
    offered = {column.name for column in form.offered} - set(present.beside)
    names = {*offered, *pool.model.covariate_columns} - {present.response}
    left, shapes = list(pool.model.covariates), {}
    for name in pool.model.covariate_columns:
        for shape, covariates in _shapes(name).items():
            if all(covariate in left for covariate in covariates):
                shapes[name], left = shape, [one for one in left if one not in covariates]
                break
    pairs = [one for one in left if isinstance(one, Interaction) and len(one.columns) == 2]
    return replace(
        form,
        values=present.fields,
        offered=[column for column in dataset.columns if column.name in names],
        cautions={name: caution for name, caution in form.cautions.items() if name not in shapes},
        shapes=shapes,
        pairs=[pair.columns for pair in pairs],
        others={covariate_name(one): covariate_to_json(one) for one in left if one not in pairs},
        levels={name: pool.encoding.levels[name] for name in pool.reference_levels},
    )


def _shapes(name: str) -> dict[str, list[Covariate]]:
    """As form.js reads them."""
    return {"curved": [Plain(name), Power(name, 2)], "straight": [Plain(name)], "log": [Log(name)]}
