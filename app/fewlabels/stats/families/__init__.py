"""One file for each family."""

from fewlabels import kinds
from fewlabels.stats.arrays import Floats
from fewlabels.stats.dispersion import CountSpread
from fewlabels.stats.family import Family
from fewlabels.stats.predictive import Predictive

FAMILIES: dict[str, Family] = kinds.load(__name__, kinds.Family, "FAMILY")


def families_with(option: str) -> str:
    """For a message, such as "poisson"."""
    return " or ".join(name for name, family in FAMILIES.items() if option in family.options)


def predictive(
    family: str, eta: Floats, errors: Floats, dispersion: float, df: float | None, counts: CountSpread
) -> Predictive:
    return FAMILIES[family].predictive(eta, errors, dispersion, df, counts)
