"""From a model's covariates to its terms, the columns of the model matrix."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Self

from fewlabels.pool.model import Covariate, Interaction, Log, Model, Plain, Power, columns_of

INTERCEPT = "(Intercept)"

Levels = Mapping[str, Sequence[str]]


@dataclass(frozen=True)
class Factor:
    """A column as it is, one power of it, its log, or the indicator of one of its levels."""

    column: str
    degree: int | None = None
    log: bool | None = None
    level: str | None = None

    @property
    def name(self) -> str:
        if self.level is not None:
            return f"{self.column}[{self.level}]"
        if self.log:
            return f"log({self.column})"
        return self.column if self.degree is None else f"{self.column}^{self.degree}"


@dataclass(frozen=True)
class Term:
    """The product of its factors; the intercept has none."""

    name: str
    factors: tuple[Factor, ...]

    def to_json(self) -> dict[str, Any]:
        factors = [{k: v for k, v in vars(factor).items() if v is not None} for factor in self.factors]
        return {"name": self.name, "factors": factors}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        return cls(stored["name"], tuple(Factor(**factor) for factor in stored["factors"]))


@lru_cache(maxsize=4096)
def factors_of(covariate: Covariate) -> tuple[Factor, ...]:
    """One factor per column, before categories are expanded into their levels."""
    if isinstance(covariate, Log):
        return (Factor(covariate.column, log=True),)
    if isinstance(covariate, Power) and covariate.degree != 1:
        return (Factor(covariate.column, degree=covariate.degree),)
    return tuple(Factor(column) for column in columns_of(covariate))


def count_terms(model: Model, levels: Levels) -> int:
    """Cheap even where an interaction would expand into millions of terms."""
    return sum(math.prod(map(len, choices)) for choices in _factor_choices(model, levels))


def expand_terms(model: Model, levels: Levels, existing: Sequence[Term] = ()) -> tuple[Term, ...]:
    """The terms in the order of the covariates. Those among `existing` keep their names."""
    known = {term.factors: term for term in existing}
    taken = {term.name for term in existing}
    terms = []
    for choices in _factor_choices(model, levels):
        for factors in itertools.product(*choices):
            term = known.get(factors) or Term(_unused_name(factors, taken), factors)
            taken.add(term.name)
            terms.append(term)
    return tuple(terms)


def covariate_places(model: Model, levels: Levels) -> list[tuple[str, range]]:
    """Each covariate's name, and the places of its terms among all terms."""
    sizes = [math.prod(map(len, choices)) for choices in _factor_choices(model, levels)]
    places = [range(*ends) for ends in itertools.pairwise([0, *itertools.accumulate(sizes)])]
    return list(zip(map(covariate_name, model.covariates), places[model.intercept :], strict=True))


def covariate_name(covariate: Covariate) -> str:
    return ":".join(factor.name for factor in factors_of(covariate))


def fully_coded_column(model: Model, levels: Levels) -> str | None:
    """Without an intercept, the first category stands in for it, and so has no reference level."""
    categories = (c.column for c in model.covariates if isinstance(c, Plain) and c.column in levels)
    return None if model.intercept else next(categories, None)


def _factor_choices(model: Model, levels: Levels) -> Iterator[list[list[Factor]]]:
    if model.intercept:
        yield []
    fully_coded = fully_coded_column(model, levels)
    present = {frozenset(factors_of(covariate)) for covariate in model.covariates}
    for covariate in model.covariates:
        factors = factors_of(covariate)
        choices = []
        for factor in factors:
            if factor.column not in levels:
                choices.append([factor])
                continue
            # As in R: a reference level is dropped only where the rest of the model stands in for it.
            if isinstance(covariate, Interaction):
                has_reference = frozenset(factors) - {factor} in present
            else:
                has_reference = factor.column != fully_coded
            coded = levels[factor.column][1 if has_reference else 0 :]
            choices.append([Factor(factor.column, level=level) for level in coded])
        yield choices


def _unused_name(factors: tuple[Factor, ...], taken: set[str]) -> str:
    # A column may itself be called "x^2" or "a:b".
    name = ":".join(factor.name for factor in factors) or INTERCEPT
    numbered = (f"{name} #{number}" for number in itertools.count(2))
    return next(option for option in itertools.chain([name], numbered) if option not in taken)
