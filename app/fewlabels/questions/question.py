"""What the rest of the product may ask of a question."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import ClassVar

from fewlabels.frame.filters import Where
from fewlabels.frame.groups import Key, Level
from fewlabels.pool.history import History
from fewlabels.pool.pool import Pool
from fewlabels.regression.result import Figures
from fewlabels.solving.subject import Subject
from fewlabels.solving.warnings import FitWarning
from fewlabels.stats.arrays import Floats, Integers


@dataclass(frozen=True, kw_only=True)
class Item(Figures):
    """One line of an answer. It has figures, or the reason that it has none."""

    group: Level | Key = None
    term: str | None = None
    class_: str | None = None
    rows: int
    rows_measured: int
    equivalent_random_rows: int | None = None
    reason: str | None = None
    # Whether batches aim at it, and the question's target is for it.
    is_main: bool = True

    @property
    def margin(self) -> float | None:
        return None if self.ci_low is None or self.ci_high is None else (self.ci_high - self.ci_low) / 2


@dataclass(frozen=True)
class Answer:
    items: tuple[Item, ...]
    subject: Subject
    warnings: tuple[FitWarning, ...]
    # The size of a simple random sample that would be as precise.
    equivalent_random_rows: int | None


@dataclass(frozen=True)
class Needs:
    """How much each of n rows of the frame's subsample bears on the k main items of its group.

    A row that stands for c rows, and has the chance q, adds c(1/q − 1) times `left` to an item's variance.
    """

    positions: Integers
    places: Integers
    groups: int
    # (n, k) each: the variance of its influence that the estimator leaves, its mean square,
    left: Floats
    whole: Floats
    # and the square of what a surprise would do.
    surprise: Floats
    # Whether these are in the answer's own units. Before any reading, those of a number are not.
    has_units: bool


@dataclass(frozen=True, kw_only=True)
class Question(ABC):
    by: tuple[str, ...] = ()
    where: Where | None = field(default=None, hash=False)
    scope: str = "pool"
    level: float = 0.95
    estimator: str = "assisted"
    # What is measured, and for a yes or no the study's own words for no and yes.
    response: str = "value"
    labels: tuple[str, ...] = ()

    # Whether it is of the whole frame, and not only of what the study's model can use: `History.is_whole`.
    is_whole: ClassVar[bool] = True
    # Whether only the order of the readings matters, so that neither a long tail nor an open end does.
    by_order: ClassVar[bool] = False

    @property
    def columns(self) -> tuple[str, ...]:
        """Those of the dataset in which a row needs a value."""
        return ()

    @property
    def named_columns(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys([*self.columns, *self.by, *(self.where or ())]))

    @abstractmethod
    def title(self) -> str:
        """What is asked, in a few words."""

    @abstractmethod
    def check(self, pool: Pool, history: History) -> None:
        """Raises PoolError if no measurements could answer it."""

    @abstractmethod
    def answer(self, pool: Pool, history: History) -> Answer:
        """Raises PoolError."""

    @abstractmethod
    def needs(self, pool: Pool, history: History) -> Needs:
        """For aiming a batch, and for saying how many rows it will take. It works before any reading too."""
