"""What the form of a question offers: the things to ask, and the columns that suit each part."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple, get_args

from fewlabels.frame.groups import MOST_GROUPS
from fewlabels.kinds import Measure
from fewlabels.questions.kinds import KINDS
from fewlabels.schemas.datasets import Dataset
from fewlabels.schemas.models import MOST_CLASSES
from fewlabels.schemas.questions import Question, is_share
from fewlabels.service.base.context import Context
from fewlabels.service.datasets.datasets import column_levels
from fewlabels.service.models.questions import taken_by
from fewlabels.web.shared.wording import cell

GOALS = {
    "describe": ("How much, or how many?", "A mean, a total, a median, or the share beyond a limit"),
    "evaluate": ("How good is a model or a judge?", "Its accuracy, F1 or error, or whether it beats another"),
    "effect": ("What does a costly exposure do?", "Its effect on an outcome that the table already has"),
    "regression": (
        "What does the result depend on?",
        "A regression on the table's other columns",
    ),
}
NUMBERS = ("number", "count")


class Ask(NamedTuple):
    """One line of the list of things to ask."""

    kind: str
    words: str
    # Where it suits fewer than its kind does.
    only_for: tuple[str, ...] = ()
    # The fields that it settles. Those that are None are left out.
    preset: Mapping[str, float | None] = {}

    @property
    def measures(self) -> tuple[str, ...]:
        return self.only_for or getattr(KINDS[self.kind], "measures", get_args(Measure))

    @property
    def fields(self) -> list[str]:
        return [name for name in taken_by(self.kind) if name not in self.preset]

    @property
    def goal(self) -> str:
        return self.kind if self.kind in GOALS else "evaluate" if "prediction" in self.fields else "describe"

    @property
    def is_share(self) -> bool:
        return is_share(self.kind, of_choices=self.measures != NUMBERS)

    def asks(self, question: Question, measure: str) -> bool:
        is_preset = all(getattr(question, name) == value for name, value in self.preset.items())
        return self.kind == question.kind and measure in self.measures and is_preset


ASKS = [
    Ask("mean", "The mean", NUMBERS),
    Ask("mean", "The share of yeses", ("yes_no",)),
    Ask("mean", "The share of each class", ("class",)),
    Ask("total", "The total", NUMBERS),
    Ask("total", "The number of yeses", ("yes_no",)),
    Ask("total", "The number in each class", ("class",)),
    Ask("quantile", "The median", preset={"level": 0.5}),
    Ask("quantile", "Another quantile"),
    Ask("share", "The share above a limit", preset={"below": None}),
    Ask("share", "The share below a limit", preset={"above": None}),
    Ask("accuracy", "Accuracy"),
    Ask("f1", "F1"),
    Ask("precision", "Precision"),
    Ask("recall", "Recall, or sensitivity"),
    Ask("specificity", "Specificity"),
    Ask("kappa", "Kappa"),
    Ask("confusion", "The confusion table", preset={"versus": None}),
    Ask("auc", "AUC"),
    Ask("mae", "Mean absolute error"),
    Ask("rmse", "Root mean squared error"),
    Ask("effect", "Its effect on an outcome"),
    Ask("regression", "A regression on other columns"),
]
ASKS += [Ask(kind, kind.capitalize()) for kind in KINDS if kind not in {ask.kind for ask in ASKS}]


class Offered(NamedTuple):
    name: str
    # Of `number`, `flag` (a yes or no), `classes` and `groups`: what it can stand for.
    uses: list[str]
    # As text, if it could hold classes.
    levels: list[str]


def offered_columns(context: Context, dataset: Dataset, but: Sequence[str] = ()) -> list[Offered]:
    levels = column_levels(context, str(dataset.id), "number", MOST_CLASSES)
    levels = levels | column_levels(context, str(dataset.id), "category", MOST_GROUPS)
    offered = []
    for column in dataset.columns:
        values = [False, True] if column.type == "boolean" else levels.get(column.name)
        if column.name not in but and (uses := list(_uses(column.type, values))):
            offered.append(Offered(column.name, uses, list(map(cell, values or ())) * ("classes" in uses)))
    return offered


def _uses(kind: str, values: list[Any] | None) -> Iterator[str]:
    if values == []:
        return
    if values and {*values} <= {0, 1}:
        yield "flag"
    elif kind == "number":
        yield "number"
    if values and len(values) <= MOST_CLASSES:
        yield "classes"
    if values and len(values) > 1:
        yield "groups"


def strata_columns(context: Context, dataset: Dataset) -> list[str]:
    pairs = column_levels(context, str(dataset.id), "number", 2)
    return [
        one.name
        for one in dataset.columns
        if one.type in ("category", "boolean") or pairs.get(one.name) == [0, 1]
    ]
