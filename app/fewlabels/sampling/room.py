"""The one check that a batch fits what is left to spend."""

from dataclasses import dataclass

from fewlabels.errors import PoolError

# Sums of the same costs differ in their last digits with the order of adding.
COST_TOLERANCE = 1e-9


class NoRoom(PoolError):
    """The batch is larger or dearer than what is left."""


@dataclass(frozen=True)
class Room:
    """None is no limit."""

    rows: int | None = None
    cost: float | None = None

    def require(self, rows: int, cost: float) -> None:
        if self.rows is not None and rows > self.rows:
            ask = f"Ask for at most {self.rows:,}, cancel" if self.rows > 0 else "Cancel"
            raise NoRoom(
                "limit_exceeded",
                f"The batch needs {rows:,} rows, and the budget has {self.rows:,} left. "
                f"{ask} a batch, or raise the study's budget.",
            )
        if self.cost is not None and (self.cost <= 0 or cost > self.cost * (1 + COST_TOLERANCE)):
            raise NoRoom(
                "limit_exceeded",
                f"The batch would cost more than the {self.cost:g} left. "
                "Ask for less, cancel a batch, or raise the study's budget of cost.",
            )
