"""What a study is asked, and its answers."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, FiniteFloat

from fewlabels import kinds
from fewlabels.figures import MISSING, Units
from fewlabels.schemas.base import (
    Answer,
    Cell,
    Estimator,
    Family,
    Level,
    Name,
    Positive,
    Request,
    Scope,
    Where,
    Wording,
    examples,
)
from fewlabels.schemas.fits import Figures, FitWarning, ForecastTarget
from fewlabels.schemas.limits import Limit
from fewlabels.schemas.models import Covariate, Transform, partial_schema
from fewlabels.schemas.readings import class_field

Kind = kinds.Question
OutcomeModel = Literal["linear", "logistic", "poisson", "cox"]
MOST_QUESTIONS = 50
SHARES = frozenset({"share", "accuracy", "precision", "recall", "specificity", "f1", "confusion"})
IN_READINGS_UNIT = frozenset({"mean", "total", "quantile", "mae", "rmse"})


def _listed(given: Any) -> Any:
    return [given] if isinstance(given, str) else given


ByColumns = Annotated[list[Name], Field(max_length=4)]
By = Annotated[ByColumns, BeforeValidator(_listed, json_schema_input_type=ByColumns | Name)]
# It is a part of a path.
QuestionName = Annotated[
    str, Field(max_length=100, pattern=r"^[^/\\\x00-\x1f]*[^/\\\x00-\x20.][^/\\\x00-\x1f]*$")
]


def is_share(kind: str, *, of_choices: bool) -> bool:
    """Whether its answer is a share, and its margin in points."""
    return kind in SHARES or (kind == "mean" and of_choices)


class QuestionFields(BaseModel):
    """Each kind takes only some of these."""

    model_config = ConfigDict(use_attribute_docstrings=True)

    by: By | None = None
    """One column or several, for an answer in each group of rows."""
    where: Where | None = None
    """Ask only about the rows that match: for each column (or the id), a list of values or a range."""
    scope: Scope | None = None
    """What the intervals are about. Default: `population` for an effect or a regression, else `pool`."""
    target_margin: Positive | None = None
    """Half of the interval's width to reach, in the answer's own units: 0.03 for 3 points of a share."""
    above: FiniteFloat | None = None
    """`share`: of the readings above this."""
    below: FiniteFloat | None = None
    """`share`: of the readings below this."""
    level: Annotated[float, Field(gt=0, lt=1)] | None = None
    """`quantile`: 0.5 is the median."""
    prediction: Name | None = None
    """For the kinds that judge a model: the column of its classes or scores."""
    versus: Name | None = None
    """A second such column. The answer then has each, and the first less the second."""
    threshold: FiniteFloat | None = None
    """A score means yes from here up."""
    model: OutcomeModel | None = None
    """`effect`: the model of the outcome."""
    outcome: Name | None = None
    """`effect`: the column that the reading may affect. For `cox`, whether the event happened."""
    time: Name | None = None
    """`effect`, for `cox`: how long each row was followed."""
    adjust: Annotated[list[Name], Field(max_length=100)] | None = None
    """`effect`: the other columns in the model."""
    log: bool | None = None
    """`effect`: take the reading's natural logarithm."""
    family: Family | None = None
    """`regression`: this and the next are as in a study. A response's first regression is its model."""
    covariates: Annotated[list[Covariate], Limit("max_terms")] | None = None
    intercept: bool | None = None
    exposure: Name | None = None
    transform: Transform | None = None
    reference_levels: Annotated[dict[Name, Wording], Limit("max_columns")] | None = None


MODEL_FIELDS = frozenset({"family", "covariates", "intercept", "exposure", "transform", "reference_levels"})


class NewQuestion(Request, QuestionFields):
    """Something to know about what is measured. It can be asked before the measuring, or after."""

    model_config = examples({"name": "mean", "kind": "mean", "target_margin": 0.05})

    kind: Kind
    """`mean`, `total`, `share` and `quantile` describe the readings. `effect` puts them in a model of another
    column, and `regression` explains them by other columns. The rest judge a `prediction` against them."""
    name: QuestionName | None = None
    """Default: its kind."""
    response: Name | None = None
    """What it is about. Default: the study's first response."""


class QuestionChange(Request, QuestionFields):
    """Fields left out stay as they are. Null clears one."""

    model_config = partial_schema({"target_margin": 0.02})

    kind: Kind | None = None
    """Fields that the new kind does not take are dropped."""
    name: QuestionName | None = None
    response: Name | None = None


class Question(Answer, QuestionFields):
    name: str
    kind: Kind
    response: str
    title: str
    """What is asked, in a few words."""
    by: list[str] = []
    scope: Scope


class AnswerOptions(Request):
    estimator: Estimator | None = None
    """`weighted` leaves the helpers out. Default: the study's. Only a regression can be `unweighted`."""
    scope: Scope | None = None
    """Default: the question's."""
    level: Level = 0.95
    """Of the intervals."""
    revision: Annotated[int, Field(ge=0, le=2**31 - 1)] | None = None
    """The answer as it was then. Default: the latest."""


class AnswerItem(Figures):
    """One line of an answer. Ratios and p-values are for effects and regressions."""

    group: Cell | list[Cell]
    """The value of `by`, or a list for several columns. Null without `by`, and where the value is missing."""
    term: str | None
    """Which figure it is, if the kind has several: a class, a column of predictions, or a coefficient."""
    class_: str | None = class_field()
    rows: int
    """The group's rows in the pool, but for excluded and unmeasurable ones."""
    rows_measured: int
    equivalent_random_rows: int | None
    """How many rows chosen at random from the pool would give this figure as precisely."""
    is_main: bool
    """Whether batches aim at it, and the question's target is for it."""
    reason: str | None
    """Why there are no figures, and what to do."""

    @property
    def margin(self) -> float | None:
        return None if self.ci_low is None or self.ci_high is None else (self.ci_high - self.ci_low) / 2


class QuestionAnswer(Answer):
    """Read `warnings` before trusting the items."""

    question: Question
    items: list[AnswerItem]
    warnings: list[FitWarning]
    equivalent_random_rows: int | None
    """How many rows chosen at random would give the main items the same summed variance."""
    rows_measured: int
    stands_for: str
    """`Whole pool`, or a name for the part of it that the answer stands for."""
    about: str
    """The same, and what the intervals are about, in plain words."""
    estimator: Estimator
    scope: Scope
    level: float
    revision: int
    measures: kinds.Measure
    """What a reading is."""
    unit: str | None
    """The response's."""
    ratio_name: str | None
    """What the items' ratios are called, if they have any."""

    @property
    def main_items(self) -> list[AnswerItem]:
        return [item for item in self.items if item.is_main]

    @property
    def margin(self) -> float | None:
        """The widest of the main items', as a target is; None until each has one."""
        margins = [item.margin for item in self.main_items]
        return max(filter(None, margins), default=0.0) if margins and None not in margins else None

    def units(self, item: AnswerItem | None = None) -> Units:
        """By default those of the main items, and so of a margin."""
        kind, is_choice = self.question.kind, self.measures in ("yes_no", "class")
        if self.ratio_name:
            return Units("ratio")
        if is_share(kind, of_choices=is_choice):
            return Units("points" if self.question.versus and (not item or item.is_main) else "share")
        unit = ("rows" if kind == "total" else None) if is_choice else self.unit
        return Units("number", unit if kind in IN_READINGS_UNIT else None)

    def span(self, item: AnswerItem) -> tuple[float, ...]:
        """The interval's ends with the estimate between them, as ratios if there are any; or nothing."""
        ratios, plain = (
            (item.ratio_low, item.ratio, item.ratio_high),
            (item.ci_low, item.estimate, item.ci_high),
        )
        known = tuple(end for end in (ratios if self.ratio_name else plain) if end is not None)
        return known if len(known) == 3 else ()

    def worded(self, item: AnswerItem) -> tuple[str, str]:
        """Its estimate and its interval, such as `71.2%` and `66.0% to 76.1%`."""
        span = self.span(item)
        return self.units(item).worded(*span) if span else (MISSING, MISSING)

    def group_of(self, item: AnswerItem) -> dict[str, Cell]:
        values = item.group if isinstance(item.group, list) else [item.group]
        return dict(zip(self.question.by, values, strict=False))

    def group_label(self, item: AnswerItem) -> str:
        """`site: north, year: 2024`."""
        return ", ".join(f"{column}: {_group_word(value)}" for column, value in self.group_of(item).items())

    def term_label(self, item: AnswerItem) -> str:
        if self.question.versus and item.is_main:
            return f"{self.question.prediction} less {self.question.versus}"
        return ": ".join(dict.fromkeys(filter(None, [item.class_, item.term])))

    def label(self, item: AnswerItem) -> str:
        """What tells it from the other items."""
        return " · ".join(filter(None, [self.group_label(item), self.term_label(item)])) or self.stands_for

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        """For notebooks."""
        printer.text(str(self))

    def __str__(self) -> str:
        return "\n".join(self.lines())

    def lines(self) -> list[str]:
        """As it is printed."""
        lines = [f"{self.question.title}, with {100 * self.level:g}% intervals:"]
        name = f"{self.ratio_name.lower()} " if self.ratio_name else ""
        for item in self.items:
            estimate, limits = self.worded(item)
            figures = f"{name}{estimate} ({limits})" if self.span(item) else item.reason or MISSING
            lines.append(f"  {self.label(item)}: {figures}")
        worth = (
            f", worth {self.equivalent_random_rows:,} chosen at random" if self.equivalent_random_rows else ""
        )
        lines.append(f"Rows measured: {self.rows_measured:,}{worth}. {self.target_words}".strip())
        return [*lines, self.about, *(f"Warning ({one.code}): {one.message}" for one in self.warnings)]

    @property
    def target_words(self) -> str:
        if not (target := self.question.target_margin):
            return ""
        written, margin = self.units().margin, self.margin
        if margin is None:
            return f"The target is a margin of {written(target)}."
        which = "widest margin" if self.main_items[1:] else "margin"
        verdict = "meets" if margin <= target else "is wider than"
        return f"The {which}, {written(margin)}, {verdict} the target of {written(target)}."


def _group_word(value: Cell) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "(missing)" if value is None else f"{value:.15g}" if isinstance(value, float) else str(value)


class TargetOptions(Request):
    target_margin: Positive | None = None
    """Default: the question's."""


class QuestionForecast(Answer):
    """What it would take to reach a margin, with batches that aim at this question alone."""

    target_margin: float
    margin: float | None
    """Today's: the widest of the main items."""
    rows_measured: int
    rows_pending: int
    target: ForecastTarget
