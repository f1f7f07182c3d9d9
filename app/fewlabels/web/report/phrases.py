"""Small pieces of the report's sentences."""

from collections.abc import Iterable, Mapping
from typing import Any

from fewlabels.pool.model import Covariate
from fewlabels.pool.terms import factors_of
from fewlabels.web.term_labels import product_label
from fewlabels.web.wording import cell

MOST_NAMED = 12


def joined(parts: Iterable[str], word: str = "and", most: int | None = None) -> str:
    named = list(parts)
    if most and len(named) > most + 1:
        named = [*named[:most], f"{len(named) - most:,} others"]
    return f"{', '.join(named[:-1])} {word} {named[-1]}" if len(named) > 1 else "".join(named)


def rows_were(count: int, noun: str = "row") -> str:
    return f"1 {noun} was" if count == 1 else f"{count:,} {noun}s were"


def covariate_list(covariates: Iterable[Covariate]) -> str:
    return joined((product_label(factors_of(one)) for one in covariates), most=MOST_NAMED)


def filter_words(where: Mapping[str, Any]) -> str:
    """`solvent MeOH or THF and dose from 1 to 2`."""
    return joined(f"{column} {_wanted(wanted)}" for column, wanted in where.items())


def _wanted(wanted: Any) -> str:
    if not isinstance(wanted, Mapping):
        return joined(("missing" if value is None else cell(value) for value in wanted), "or", MOST_NAMED)
    low, high = wanted.get("min"), wanted.get("max")
    if low is None or high is None:
        return f"at most {cell(high)}" if low is None else f"at least {cell(low)}"
    return f"from {cell(low)} to {cell(high)}"
