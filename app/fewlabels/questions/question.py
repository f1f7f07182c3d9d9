"""What the rest of the product may ask of a question."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

from fewlabels.frame.groups import Level
from fewlabels.pool.history import History
from fewlabels.pool.pool import Pool
from fewlabels.solving.subject import Subject
from fewlabels.solving.warnings import FitWarning


@dataclass(frozen=True, kw_only=True)
class Item:
    """One line of an answer. It has figures, or the reason that it has none."""

    group: Level = None
    term: str | None = None
    class_: str | None = None
    rows: int
    rows_measured: int
    estimate: float | None = None
    std_error: float | None = None
    ci_low: float | None = None
    ci_high: float | None = None
    equivalent_random_rows: int | None = None
    reason: str | None = None


@dataclass(frozen=True)
class Answer:
    items: tuple[Item, ...]
    subject: Subject
    warnings: tuple[FitWarning, ...]
    # The size of a simple random sample that would be as precise.
    equivalent_random_rows: int | None


@dataclass(frozen=True, kw_only=True)
class Question(ABC):
    estimator: str = "assisted"
    scope: str = "pool"
    level: float = 0.95

    # Whether it is of the whole frame, and not only of what the study's model can use: `History.is_whole`.
    is_whole: ClassVar[bool] = True

    @abstractmethod
    def answer(self, pool: Pool, history: History) -> Answer:
        """Raises PoolError."""
