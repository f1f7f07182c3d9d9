"""A row's status for each response, and the one status that it has in the queue."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

from fewlabels.schemas.measurements import RowStatus
from fewlabels.service.base.lookup import Record
from fewlabels.service.records.studies import StoredStudy
from fewlabels.service.rows.row_results import Result

# A row waits while any response does, and is drawn again only if all that were tried have failed.
PRECEDENCE: tuple[RowStatus, ...] = ("pending", "measured", "unmeasurable", "failed")


def status_for(number: int, state: Record) -> RowStatus:
    """`state` needs the columns `status` and `statuses`."""
    each = state.statuses["each"] if state.statuses else [state.status]
    return each[number] if number < len(each) else "available"


@dataclass(frozen=True)
class Statuses:
    each: tuple[RowStatus, ...]
    # The responses that a batch has asked for. If its result is withdrawn, such a one waits again.
    asked: frozenset[int]

    @classmethod
    def of(cls, study: StoredStudy, state: Record | None) -> Self:
        if state is None:
            return cls(tuple("available" for _ in study.responses), frozenset())
        asked = state.statuses["asked"] if state.statuses else [0] if state.batch_id else []
        return cls(tuple(status_for(one.number, state) for one in study.responses), frozenset(asked))

    @property
    def overall(self) -> RowStatus:
        return next((status for status in PRECEDENCE if status in self.each), "available")

    @property
    def columns(self) -> dict[str, Any]:
        statuses = {"each": self.each, "asked": sorted(self.asked)} if len(self.each) > 1 else None
        return {"status": self.overall, "statuses": statuses}

    def settled(self, results: Mapping[int, Result]) -> Self:
        """With the responses in `results` as their events now leave them."""
        each = (
            results[number].status(in_batch=number in self.asked) if number in results else status
            for number, status in enumerate(self.each)
        )
        return replace(self, each=tuple(each))

    def asking(self, numbers: Collection[int]) -> Self:
        """Waiting for each of these responses that could still get a first reading."""
        each = (
            "pending" if number in numbers and status not in ("measured", "unmeasurable") else status
            for number, status in enumerate(self.each)
        )
        return replace(self, each=tuple(each), asked=self.asked.union(numbers))
