"""Building blocks of every shape."""

from datetime import date
from typing import Annotated, Any, Generic, Literal, Self, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    FiniteFloat,
    TypeAdapter,
    WithJsonSchema,
    model_validator,
)

from fewlabels import kinds
from fewlabels.schemas.limits import Limit

Family = kinds.Family
Estimator = kinds.Estimator
Variance = Literal["model", "robust"]
Scope = kinds.Scope
Method = kinds.Method
SheetFormat = Literal["csv", "xlsx"]
WorksheetFormat = Literal["csv", "xlsx", "label-studio"]
Role = Literal["viewer", "technician", "admin"]

# The largest whole number that both databases hold in an ordinary column.
MAX_COUNT = 2**31 - 1
MAX_NOTE = 10_000
MAX_CELL = 100_000

Name = Annotated[str, Field(min_length=1, max_length=500)]


def _not_blank(name: str) -> str:
    if not name.strip():
        raise ValueError("A name cannot be blank")
    return name


# What a study or a dataset is called.
Title = Annotated[Name, Field(json_schema_extra={"pattern": r"\S"}), AfterValidator(_not_blank)]
ColumnNames = Annotated[list[Name], Limit("max_columns")]
Note = Annotated[str, Field(max_length=MAX_NOTE)]
# What is made of a dataset's own names and cells, and so can be longer than a name: a level, or a term.
Wording = Annotated[str, Field(max_length=MAX_NOTE)]
Reason = Annotated[str, Field(max_length=MAX_NOTE, pattern=r"\S")]
# A whole number is taken for its digits. Any other would lose some: 1.10 is not the id "1.1".
RowId = Annotated[
    Wording, Field(min_length=1), BeforeValidator(lambda id: str(id) if type(id) is int else id)
]
Count = Annotated[int, Field(ge=1, le=MAX_COUNT)]
Positive = Annotated[float, Field(gt=0, allow_inf_nan=False)]
Level = Annotated[float, Field(gt=0, le=0.999999)]
Cell = bool | FiniteFloat | str | None
SentCell = bool | FiniteFloat | Annotated[str, Field(max_length=MAX_CELL)] | None
Covariates = dict[str, Cell]
# The same in an answer, where checking each of a batch's cells would only cost time.
StoredCovariates = Annotated[dict[str, Any], WithJsonSchema(TypeAdapter(Covariates).json_schema())]

T = TypeVar("T")


class Request(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, use_attribute_docstrings=True)


class Answer(BaseModel):
    # Unknown fields are ignored, so that a client keeps working against a later server.
    model_config = ConfigDict(
        frozen=True,
        use_attribute_docstrings=True,
        from_attributes=True,
        serialize_by_alias=True,
        json_schema_serialization_defaults_required=True,
    )


def examples(*bodies: dict[str, Any]) -> ConfigDict:
    return ConfigDict(json_schema_extra=lambda schema: schema.update(examples=list(bodies)))


class Identified(Answer):
    """As a last base, it puts `id` first in the JSON, where scripts such as the README's look for it."""

    id: str


def _check_ends(low: Any, high: Any) -> None:
    if low is None and high is None:
        raise ValueError("Give min, max or both")
    if low is None or high is None:
        return
    if isinstance(low, str) != isinstance(high, str):
        raise ValueError("Give two numbers, or two days")
    if low > high:
        raise ValueError(
            f"The range ends below its start. Swap the two {'days' if isinstance(low, str) else 'numbers'}"
        )


class Bounds(Request):
    """Both are included."""

    min: FiniteFloat | None = None
    max: FiniteFloat | None = None

    @model_validator(mode="after")
    def _is_a_range(self) -> Self:
        _check_ends(self.min, self.max)
        return self


def _real_day(text: str) -> str:
    return date.fromisoformat(text).isoformat()


Day = Annotated[
    str,
    Field(pattern=r"^[0-9]{4}-[0-9]{2}-[0-9]{2}$", max_length=10, json_schema_extra={"format": "date"}),
    AfterValidator(_real_day),
]


class Range(Request):
    """Of numbers, or of days such as 2026-04-25. Both ends are included."""

    min: FiniteFloat | Day | None = None
    max: FiniteFloat | Day | None = None

    @model_validator(mode="after")
    def _is_a_range(self) -> Self:
        _check_ends(self.min, self.max)
        return self


Wanted = Annotated[list[SentCell], Field(min_length=1), Limit("max_batch_size")]
Where = Annotated[dict[Name, Wanted | Range], Field(max_length=50)]


class Window(Request):
    limit: Annotated[int, Field(ge=1, le=10_000)] = 100
    """How many items to return."""
    offset: Annotated[int, Field(ge=0, le=2**53)] = 0
    """How many items to skip."""


class Page(Answer, Generic[T]):
    """One part of a list."""

    items: list[T]
    total: int
    """How many items the whole list has."""
    next: str | None = None
    """The path and query of the next part; null on the last."""
