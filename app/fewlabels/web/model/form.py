"""What the form of a model shows at first: suggestions for a new study, or a study's present model."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from fewlabels.pool.default_covariates import MOST_COUNTED, too_wide
from fewlabels.pool.model import Covariate, Interaction, Log, Plain, Power, covariate_to_json
from fewlabels.pool.terms import covariate_name
from fewlabels.schemas.base import Window
from fewlabels.schemas.datasets import Column, Dataset
from fewlabels.schemas.models import NewModel
from fewlabels.schemas.studies import Study
from fewlabels.service.base.context import Context
from fewlabels.service.datasets.datasets import (
    column_levels,
    duplicate_columns,
    get_dataset,
    list_rows,
    usable_columns,
)
from fewlabels.service.models.model_changes import present_model
from fewlabels.service.records.studies import open_study

# A column that begins 1, 2, 3 for so many rows is taken to number them.
COUNTER_ROWS = 20
BLANK_MODEL = NewModel(family="linear").model_dump()


@dataclass(frozen=True)
class ModelForm:
    dataset: Dataset
    # The fields of a model, as JSON.
    values: Mapping[str, Any]
    offered: Sequence[Column]
    # Why a column is better left out.
    cautions: Mapping[str, str]
    # How many terms each offered category makes.
    terms: Mapping[str, int]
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
    cautions = {
        name: "seems only to number the rows"
        for name in usable
        if [row.covariates[name] for row in rows] == list(range(1, COUNTER_ROWS + 1))
    }
    levels = column_levels(context, dataset_id, "category", MOST_COUNTED)
    categories = [one.name for one in dataset.columns if one.type == "category" and one.name in usable]
    terms = {name: len(levels[name]) - 1 if name in levels else MOST_COUNTED for name in categories}
    cautions |= {
        name: "has too many levels for a first model" for name in too_wide(terms) if name not in preferred
    }
    ranked = sorted((name for name in usable if name not in cautions), key=lambda name: name not in preferred)
    duplicates = duplicate_columns(context, dataset_id, ranked)
    cautions |= {name: f"adds nothing: it follows from {', '.join(of)}" for name, of in duplicates.items()}
    return ModelForm(
        dataset,
        BLANK_MODEL,
        [column for column in dataset.columns if column.name in usable],
        cautions,
        terms,
        {name: "straight" for name in usable if name not in cautions},
    )


def form_of(context: Context, study: Study) -> ModelForm:
    """Sent back untouched, it gives the same model."""
    present = present_model(*open_study(context, study.id, study.response))
    pool, dataset = present.pool, get_dataset(context, study.dataset_id)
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
    """As model.js reads them."""
    return {"curved": [Plain(name), Power(name, 2)], "straight": [Plain(name)], "log": [Log(name)]}
