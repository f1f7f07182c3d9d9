"""A GLM, as a study's owner states it. Terms are data: no text of a user's is ever evaluated."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any, Self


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


@dataclass(frozen=True)
class Model:
    """A field here and in `schemas.models.ModelFields` can be set, changed and tried. It needs a default."""

    family: str
    covariates: tuple[Covariate, ...]
    intercept: bool = True
    standardize: bool = True
    # A column whose log is the offset.
    exposure: str | None = None
    bias_reduction: str = "auto"
    # A key of `stats.scales.SCALES`.
    transform: str | None = None
    # Only those that were chosen.
    reference_levels: Mapping[str, str] = field(default_factory=dict, hash=False)
    # A column that holds how many trials each row's count of successes is out of.
    trials: str | None = None
    # On the lab's scale.
    detection_limit: float | None = None
    classes: tuple[str, ...] | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "covariates", tuple(self.covariates))
        object.__setattr__(self, "classes", self.classes and tuple(self.classes))

    @cached_property
    def covariate_columns(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(name for covariate in self.covariates for name in columns_of(covariate)))

    @cached_property
    def used_columns(self) -> tuple[str, ...]:
        """Those in which a row must have a value."""
        return tuple(dict.fromkeys([*self.covariate_columns, *filter(None, [self.exposure, self.trials])]))

    def to_json(self) -> dict[str, Any]:
        stored = {one.name: getattr(self, one.name) for one in fields(self)}
        return stored | {"covariates": [covariate_to_json(covariate) for covariate in self.covariates]}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        """What else is stored beside its fields is the frame's."""
        own: dict[str, Any] = {one.name: stored[one.name] for one in fields(cls) if one.name in stored}
        own["covariates"] = tuple(map(covariate_from_json, stored["covariates"]))
        return cls(**own)
