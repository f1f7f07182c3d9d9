"""One file for each family."""

from typing import Any

from fewlabels import kinds
from fewlabels.glm.family import Family

FAMILIES: dict[str, Family] = kinds.load(__name__, kinds.Family, "FAMILY")


def family_of(model: Any) -> Family:
    """For a model, or for anything else that has a model's fields, such as a study."""
    return FAMILIES[model.family].configured(model)
