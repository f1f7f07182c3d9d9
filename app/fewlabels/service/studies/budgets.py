"""What a study may still spend."""

from dataclasses import dataclass

from sqlalchemy import Connection

from fewlabels.pool.pool import Pool
from fewlabels.schemas.studies import Progress
from fewlabels.service.base.errors import Refusal
from fewlabels.service.base.lookup import Record
from fewlabels.service.studies.progress import progress_of

# Sums of the same costs differ in their last digits with the order of adding.
COST_TOLERANCE = 1e-9
REMEDY = "Ask for less, cancel a batch, or raise the study's"


@dataclass(frozen=True)
class Room:
    """None is no limit."""

    rows: int | None = None
    cost: float | None = None

    def require(self, rows: int, cost: float) -> None:
        if self.rows is not None and rows > self.rows:
            raise Refusal(
                "budget_exceeded",
                f"The batch needs {rows:,} rows, and the budget has {self.rows:,} left. {REMEDY} budget.",
            )
        if self.cost is not None and (self.cost == 0 or cost > self.cost * (1 + COST_TOLERANCE)):
            raise Refusal(
                "budget_exceeded",
                f"The batch would cost more than the {self.cost:g} left. {REMEDY} cost_budget.",
            )


def room_after(study: Record, progress: Progress) -> Room:
    return Room(
        rows=study.budget and max(0, study.budget - progress.spent),
        cost=study.cost_budget and max(0.0, study.cost_budget - (progress.cost_spent or 0)),
    )


def room_in_budget(connection: Connection, study: Record, pool: Pool) -> Room:
    if study.budget is None and study.cost_budget is None:
        return Room()
    return room_after(study, progress_of(connection, study.id, pool))
