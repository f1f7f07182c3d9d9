"""A response's model, as it is set, changed, tried and shown."""

from typing import Annotated, Any, Literal, Self

from pydantic import (
    BaseModel,
    ConfigDict,
    Discriminator,
    Field,
    FiniteFloat,
    Tag,
    field_validator,
    model_validator,
)

from fewlabels.kinds import Measure
from fewlabels.schemas.base import ColumnNames, Family, Name, Request, Where, Wording
from fewlabels.schemas.limits import Limit

BiasReduction = Literal["auto", "always", "never"]
Transform = Literal["log", "log10"]
RealValues = Annotated[list[FiniteFloat], Field(min_length=1, max_length=100)]

MOST_CLASSES = 20
PLAINEST_FAMILY = {"number": "linear", "count": "poisson", "yes_no": "logistic", "class": "multinomial"}


class PowerTerm(Request):
    """One power of a number column."""

    power: Name
    degree: Annotated[int, Field(ge=1, le=20)]


class LogTerm(Request):
    """The natural logarithm of a number column."""

    log: Name


class InteractionTerm(Request):
    """The product of columns."""

    interaction: Annotated[list[Name], Field(min_length=2, max_length=6)]


def _covariate_kind(covariate: Any) -> str | None:
    if isinstance(covariate, str):
        return "column"
    keys = covariate if isinstance(covariate, dict) else getattr(covariate, "__dict__", ())
    return next((kind for kind in ("power", "log", "interaction") if kind in keys), None)


Covariate = Annotated[
    Annotated[Name, Tag("column")]
    | Annotated[PowerTerm, Tag("power")]
    | Annotated[LogTerm, Tag("log")]
    | Annotated[InteractionTerm, Tag("interaction")],
    Discriminator(
        _covariate_kind,
        custom_error_type="covariate",
        custom_error_message="Give a column's name, or an object with power, log or interaction",
    ),
]


class Labels(Request):
    """The lab's own words for the two outcomes of a logistic study."""

    negative: Name
    """Stored as 0."""
    positive: Name
    """Stored as 1."""

    @model_validator(mode="after")
    def _differ(self) -> Self:
        if self.negative.strip().casefold() == self.positive.strip().casefold():
            raise ValueError("The two labels must differ by more than case and spaces")
        return self


class ModelFields(BaseModel):
    """Every request and answer that holds a model takes its fields from here."""

    model_config = ConfigDict(use_attribute_docstrings=True)

    covariates: Annotated[list[Covariate], Limit("max_terms")] | None = None
    """Columns, or terms such as `{"log": "dose"}`. Default: every usable column that the study shows."""
    intercept: bool = True
    """Fit a constant term."""
    standardize: bool = True
    """Judge precision on standardised terms. Coefficients are always in the user's units."""
    exposure: Name | None = None
    """For counts: the column whose logarithm is the offset."""
    bias_reduction: BiasReduction = "auto"
    """Firth's penalty; `auto` uses it only when the maximum likelihood estimate does not exist."""
    transform: Transform | None = None
    """Linear: fit the logarithm of the response. Values are still sent and shown as measured."""
    reference_levels: Annotated[dict[Name, Wording], Limit("max_columns")] | None = None
    """For a category, the level that the others are compared with. Default: the first in sorted order."""
    cluster: Name | None = None
    """The column, such as a plate, whose rows share noise. Errors about the population allow for it."""
    helpers: ColumnNames | None = None
    """Columns for `assisted` to learn from, besides the model's. Default: every usable one but responses."""
    labels: Labels | None = None
    """Logistic: the lab's words for 0 and 1."""
    trials: Name | None = None
    """Logistic: the column that says how many trials a row has. A reading is then a count of successes."""
    detection_limit: Annotated[FiniteFloat, Field(ge=-1e100, le=1e100)] | None = None
    """Linear: the limit of a reading sent as `ND` or `<LOD`. Draws expect it of further readings."""
    classes: Annotated[list[Name], Field(min_length=2, max_length=MOST_CLASSES)] | None = None
    """Multinomial: the labels that a reading can be. The first is the reference."""
    cost: Name | None = None
    """The column that holds each row's cost."""
    where: Where | None = None
    """The pool is the rows that match: for each column (or the id), a list of values or a range."""
    real_values: Annotated[dict[Name, RealValues], Limit("max_columns")] | None = None
    """By column: suspect values that are real, not blank. A change adds to them; null clears them."""

    @field_validator("classes", mode="before")
    @classmethod
    def _as_text(cls, classes: Any) -> Any:
        """Classes are often numbered."""
        return (
            [str(one) if type(one) is int else one for one in classes] if type(classes) is list else classes
        )

    @field_validator("classes")
    @classmethod
    def _distinct(cls, classes: list[str] | None) -> list[str] | None:
        if classes and len({label.strip().casefold() for label in classes} - {""}) < len(classes):
            raise ValueError("The classes must not be blank, and must differ by more than case and spaces")
        return classes and [label.strip() for label in classes]


class NewModel(Request, ModelFields):
    family: Family


class NewMeasure(Request, ModelFields):
    """What is measured, and any regression of it."""

    measures: Measure | None = None
    """What a reading is. A `class` needs `classes`."""
    family: Family | None = None
    """In place of `measures`, for a regression: `linear` for a measurement, `logistic` for a yes or no,
    `gamma` for a skewed amount, `poisson` or `negative_binomial` for a count, `multinomial` for a class."""

    @model_validator(mode="after")
    def _says_what_is_measured(self) -> Self:
        if not (self.measures or self.family):
            raise ValueError("Say what is measured: give `measures`, or the `family` of a regression")
        return self

    @property
    def has_regression(self) -> bool:
        return bool(self.family or self.covariates)

    def as_model(self) -> "ModelChange":
        """Without a regression, it is the measure's plainest model, with no covariates."""
        given = self.model_dump(include=set(ModelFields.model_fields), exclude_unset=True)
        given["family"] = self.family or PLAINEST_FAMILY[self.measures or "number"]
        return ModelChange.model_validate(
            given if self.has_regression else given | {"covariates": [], "intercept": True}
        )


def partial_schema(*examples: dict[str, Any]) -> ConfigDict:
    """For a request whose absent fields stay as they are, so that none has a default to show."""

    def amend(schema: dict[str, Any]) -> None:
        schema["examples"] = list(examples)
        for field in schema["properties"].values():
            field.pop("default", None)

    return ConfigDict(json_schema_extra=amend)


class ModelChange(Request, ModelFields):
    """Only the fields that were sent count."""

    family: Family | None = None
    """Options that the new family does not take are dropped."""
