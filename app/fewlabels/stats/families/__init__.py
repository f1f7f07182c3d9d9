"""One file for each family."""

from typing import Any

from fewlabels import kinds
from fewlabels.stats.family import Family

FAMILIES: dict[str, Family] = kinds.load(__name__, kinds.Family, "FAMILY")


def family_of(model: Any) -> Family:
    """For a model, or for anything else that has a model's fields, such as a study."""
    family = FAMILIES[model.family]
    return family.configured({name: getattr(model, name, None) for name in family.options})


def families_with(option: str) -> str:
    """For a message, such as "poisson"."""
    return " or ".join(name for name, family in FAMILIES.items() if option in family.options)
