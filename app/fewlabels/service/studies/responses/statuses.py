"""A row's status for each response, and the one status that it has in the queue.

`study_rows.statuses` has a letter for each response: the initial of its status, in capitals if a batch has
asked for that response. While it is null, the row's `status` is the first response's.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any, Self, get_args

from fewlabels.schemas.measurements import RowStatus
from fewlabels.service.base.lookup import Record
from fewlabels.service.studies.rows.row_results import Result

BY_INITIAL: dict[str, RowStatus] = {status[0]: status for status in get_args(RowStatus)}
# A row waits while any response does, and is drawn again only if all that were tried have failed.
PRECEDENCE: tuple[RowStatus, ...] = ("pending", "measured", "unmeasurable", "failed")


def status_for(number: int, state: Record) -> RowStatus:
    """`state` needs the columns `status` and `statuses`."""
    return BY_INITIAL[(state.statuses or state.status[0])[number : number + 1].lower() or "a"]


@dataclass(frozen=True)
class Statuses:
    letters: str

    @classmethod
    def of(cls, study: Record, state: Record | None) -> Self:
        letters = ""
        if state is not None:
            letters = state.statuses or (state.status[0].upper() if state.batch_id else state.status[0])
        return cls(letters.ljust(1 + len(study.further_responses or ()), "a"))

    def __getitem__(self, number: int) -> RowStatus:
        return BY_INITIAL[self.letters[number].lower()]

    @property
    def asked(self) -> set[int]:
        return {number for number, letter in enumerate(self.letters) if letter.isupper()}

    @property
    def overall(self) -> RowStatus:
        return next((status for status in PRECEDENCE if status[0] in self.letters.lower()), "available")

    @property
    def columns(self) -> dict[str, Any]:
        return {"status": self.overall, "statuses": self.letters if len(self.letters) > 1 else None}

    def settled(self, results: Mapping[int, Result], asked: Collection[int] | None = None) -> Self:
        """With the responses in `results` as their events now leave them."""
        letters, asked = list(self.letters), self.asked if asked is None else asked
        for number, result in results.items():
            initial = result.status(in_batch=number in asked)[0]
            letters[number] = initial.upper() if number in asked else initial
        return type(self)("".join(letters))

    def asking(self, numbers: Collection[int]) -> Self:
        """Waiting for each of these responses that could still get a first reading."""
        return type(self)(
            "".join(
                letter if number not in numbers else letter.upper() if letter in "mMuU" else "P"
                for number, letter in enumerate(self.letters)
            )
        )
