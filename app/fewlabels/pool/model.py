"""A study's model, as its owner states it. Terms are data: no text of a user's is ever evaluated."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any, Self

from fewlabels.pool.filters import Where


@dataclass(frozen=True)
class Plain:
    column: str


@dataclass(frozen=True)
class Power:
    column: str
    degree: int


@dataclass(frozen=True)
class Log:
    column: str


@dataclass(frozen=True)
class Interaction:
    columns: tuple[str, ...]

    def __post_init__(self) -> None:
        object.__setattr__(self, "columns", tuple(self.columns))


Covariate = Plain | Power | Log | Interaction


def columns_of(covariate: Covariate) -> tuple[str, ...]:
    return covariate.columns if isinstance(covariate, Interaction) else (covariate.column,)


def covariate_to_json(covariate: Covariate) -> str | dict[str, Any]:
    match covariate:
        case Plain(column):
            return column
        case Power(column, degree):
            return {"power": column, "degree": degree}
        case Log(column):
            return {"log": column}
        case Interaction(columns):
            return {"interaction": list(columns)}


def covariate_from_json(stored: str | dict[str, Any]) -> Covariate:
    if isinstance(stored, str):
        return Plain(stored)
    if "power" in stored:
        return Power(stored["power"], stored["degree"])
    return Log(stored["log"]) if "log" in stored else Interaction(stored["interaction"])


def column_field() -> Any:
    """A field of the model that names a column, which is then no covariate by default."""
    return field(default=None, metadata={"column": True})


@dataclass(frozen=True)
class Model:
    """A field here and in `schemas.models.ModelFields` can be set, changed and tried. It needs a default."""

    family: str
    covariates: tuple[Covariate, ...]
    intercept: bool = True
    standardize: bool = True
    # A column whose log is the offset.
    exposure: str | None = column_field()
    bias_reduction: str = "auto"
    # A column that holds the price of measuring each row.
    cost: str | None = column_field()
    # A key of `stats.scales.SCALES`.
    transform: str | None = None
    # Only those that were chosen.
    reference_levels: Mapping[str, str] = field(default_factory=dict, hash=False)
    # A column whose equal values mark rows with shared noise. It has no bearing on who is in the pool.
    cluster: str | None = column_field()
    # A column that holds how many trials each row's count of successes is out of.
    trials: str | None = column_field()
    # On the lab's scale.
    detection_limit: float | None = None
    classes: tuple[str, ...] | None = None
    # Columns for `assisted` to learn from, which may have gaps. None: see `History.default_helpers`.
    helpers: tuple[str, ...] | None = None
    # The pool is the rows that match.
    where: Where | None = field(default=None, hash=False)
    # By column: values that look like codes for "missing", and are not.
    real_values: Mapping[str, list[float]] | None = field(default=None, hash=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "covariates", tuple(self.covariates))
        if self.helpers is not None:
            object.__setattr__(self, "helpers", tuple(dict.fromkeys(self.helpers)))
        object.__setattr__(self, "classes", self.classes and tuple(self.classes))

    @cached_property
    def covariate_columns(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(name for covariate in self.covariates for name in columns_of(covariate)))

    @cached_property
    def amount_columns(self) -> dict[str, str]:
        """The columns that must be positive, by their role."""
        roles = {"exposure": self.exposure, "cost": self.cost, "number of trials": self.trials}
        return {role: name for role, name in roles.items() if name is not None}

    @cached_property
    def named_columns(self) -> tuple[str, ...]:
        """Every column that the model mentions, whether or not a row needs a value in it."""
        others = (getattr(self, name) for name in COLUMN_FIELDS)
        return tuple(dict.fromkeys([*self.covariate_columns, *filter(None, others), *(self.helpers or ())]))

    @cached_property
    def needed_columns(self) -> tuple[str, ...]:
        """Those in which a row must have a value."""
        return tuple(dict.fromkeys([*self.covariate_columns, *self.amount_columns.values()]))

    @cached_property
    def used_columns(self) -> tuple[str, ...]:
        """Those that decide whether a row is in the pool, and how it is encoded."""
        return tuple(dict.fromkeys([*self.needed_columns, *(self.where or ())]))

    def to_json(self) -> dict[str, Any]:
        stored = {one.name: getattr(self, one.name) for one in fields(self)}
        return stored | {"covariates": [covariate_to_json(covariate) for covariate in self.covariates]}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        covariates = tuple(covariate_from_json(covariate) for covariate in stored["covariates"])
        return cls(**{**stored, "covariates": covariates})


COLUMN_FIELDS = tuple(one.name for one in fields(Model) if one.metadata.get("column"))
