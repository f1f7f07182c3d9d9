"""Whether a model makes sense on a dataset's columns."""

import difflib
from collections.abc import Mapping, Sequence
from typing import Any

from fewlabels.errors import PoolError
from fewlabels.frame.frame import Frame
from fewlabels.measures.scales import SCALES
from fewlabels.pool.catalogue import CATALOGUE
from fewlabels.pool.model import Covariate, Interaction, Log, Model, Power, columns_of
from fewlabels.pool.terms import Factor, factors_of
from fewlabels.tables import Column

# The fields that name a column, which is then no covariate by default.
COLUMN_FIELDS = ("exposure", "trials", "cost", "cluster")


def named_columns(model: Model, frame: Frame) -> tuple[str, ...]:
    """Every column that they take values from."""
    return tuple(
        dict.fromkeys(filter(None, [*model.used_columns, frame.cost, frame.cluster, *(frame.helpers or ())]))
    )


def check_model(model: Model, frame: Frame, columns: Sequence[Column]) -> None:
    types = {column.name: str(column.type) for column in columns}
    for name in named_columns(model, frame):
        if name not in types:
            close = difflib.get_close_matches(name, list(types), n=1)
            remedy = f"Did you mean '{close[0]}'?" if close else "Use one of the dataset's columns."
            raise _invalid(f"The dataset has no column '{name}' that a model can use. {remedy}")
    for column in columns:
        if column.name in (*model.used_columns, frame.cost, *(frame.helpers or ())) and (
            why := column.why_no_covariate(columns)
        ):
            raise _invalid(why)
    for role, amount in {"exposure": model.exposure, **frame.amounts}.items():
        if amount and types[amount] != "number":
            raise _invalid(f"The {role} must be a number column, but '{amount}' is {types[amount]}.")
    for name in frame.helpers or ():
        if types[name] == "text" and name not in model.covariate_columns:
            raise _invalid(
                f"'{name}' holds free text, which cannot be a helper. Use numbers, categories or dates."
            )
    check_options(model.family, model.to_json())
    if "classes" in CATALOGUE[model.family].options and not model.classes:
        raise _invalid(f"A {model.family} study needs its classes, with the reference first.")
    if model.detection_limit is not None and (fault := SCALES[model.transform].fault(model.detection_limit)):
        raise _invalid(f"The detection limit {fault}. Give one above 0.")

    seen: set[frozenset[Factor]] = set()
    for covariate in model.covariates:
        _check_covariate(covariate, types)
        factors = factors_of(covariate)
        if frozenset(factors) in seen:
            name = ":".join(factor.name for factor in factors)
            raise _invalid(f"The covariate '{name}' is given twice. Remove one of them.")
        seen.add(frozenset(factors))


def foreign_options(family: str) -> set[str]:
    """The fields that only other families take."""
    return {name for other in CATALOGUE.values() for name in other.options} - set(CATALOGUE[family].options)


def check_options(family: str, given: Mapping[str, Any]) -> None:
    for name in sorted(foreign_options(family)):
        if given.get(name) is not None:
            takers = " or ".join(one for one, entry in CATALOGUE.items() if name in entry.options)
            raise _invalid(f"Only a {takers} study takes `{name}`. Leave it out of this {family} one.")
    if given.get("trials") and given.get("labels"):
        raise _invalid(
            "With `trials` a reading is a count of successes, which has no labels. Give one of them."
        )


def check_references(model: Model, levels: Mapping[str, Sequence[str]]) -> None:
    for name, level in model.reference_levels.items():
        if name not in levels:
            others = f"The model's are {', '.join(levels)}." if levels else "The model has none."
            raise _invalid(
                f"A reference level is named for '{name}', which is no category of the model. {others}"
            )
        if level not in levels[name]:
            shown = ", ".join(levels[name][:12]) + (", ..." if len(levels[name]) > 12 else "")
            raise _invalid(
                f"No row of the pool has {name} '{level}', so it cannot be the reference level. "
                f"Choose one of {shown}."
            )


def _check_covariate(covariate: Covariate, types: dict[str, str]) -> None:
    names = columns_of(covariate)
    for name in names:
        if types[name] == "date":
            raise _invalid(f"'{name}' holds dates. To use it, upload it as a number, such as days elapsed.")
        if isinstance(covariate, Power | Log) and types[name] != "number":
            raise _invalid(f"A power or log needs a number column, but '{name}' is {types[name]}.")
    if isinstance(covariate, Power) and covariate.degree < 1:
        raise _invalid(f"The degree of '{covariate.column}' must be 1 or more, not {covariate.degree}.")
    if isinstance(covariate, Interaction) and (len(names) < 2 or len(set(names)) < len(names)):
        raise _invalid(
            f"An interaction needs two or more different columns, not {list(names)}. "
            "To multiply a column by itself, use a power."
        )


def _invalid(detail: str) -> PoolError:
    return PoolError("invalid_request", detail)
