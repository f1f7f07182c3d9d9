"""Building blocks of every shape."""

from typing import Annotated, Any, Generic, Literal, Self, TypeVar

from pydantic import (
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
Role = Literal["viewer", "technician", "admin"]

# The largest whole number that both databases hold in an ordinary column.
MAX_COUNT = 2**31 - 1
MAX_NOTE = 10_000
MAX_CELL = 100_000

Name = Annotated[str, Field(min_length=1, max_length=500)]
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


class Bounds(Request):
    """Both are included."""

    min: FiniteFloat | None = None
    max: FiniteFloat | None = None

    @model_validator(mode="after")
    def _is_a_range(self) -> Self:
        if self.min is None and self.max is None:
            raise ValueError("Give min, max or both")
        if self.min is not None and self.max is not None and self.min > self.max:
            raise ValueError("The range ends below its start. Swap the two numbers")
        return self


Wanted = Annotated[list[SentCell], Field(min_length=1), Limit("max_batch_size")]
Where = Annotated[dict[Name, Wanted | Bounds], Field(max_length=50)]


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
