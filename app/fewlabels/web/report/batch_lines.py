"""A study's batches as the report tells them: a few one by one, and many by how they were chosen."""

from collections import Counter
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from fewlabels.service.fits.answers.chronicle import BatchChronicle
from fewlabels.web.report.phrases import how_chosen
from fewlabels.web.shared.wording import counted, day, joined, whole

MOST_LINES = 12
MOST_LISTED = 6
VARIOUSLY = "chosen in other ways, which the study's list of batches gives"


class Batches(NamedTuple):
    batches: Sequence[BatchChronicle]
    # Follows `Batch 2 was`.
    how: str = ""

    @property
    def fates(self) -> Counter[str]:
        return sum((batch.fates for batch in self.batches), Counter())

    @property
    def numbers(self) -> str:
        """`1, 2 and 4`; of many, `1 to 40 and 42`, or `20 of 1 to 42`."""
        numbers = [batch.number for batch in self.batches]
        if len(numbers) <= MOST_LISTED:
            return joined(map(str, numbers))
        runs = [
            [one for _, one in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])
        ]
        if len(runs) > MOST_LISTED:
            return f"{len(numbers):,} of {numbers[0]} to {numbers[-1]}"
        return joined(f"{run[0]} to {run[-1]}" if run[1:] else str(run[0]) for run in runs)

    @property
    def name(self) -> str:
        count, of, span = self.numbers.partition(" of ")
        if of:
            return f"{count} of batches {span}"
        return f"{'Batches' if self.batches[1:] else 'Batch'} {self.numbers}"

    @property
    def days(self) -> str:
        return " to ".join(dict.fromkeys(day(self.batches[end].drawn_at) for end in (0, -1)))

    @property
    def sizes(self) -> str:
        sizes = [batch.fates.total() for batch in self.batches]
        if len(sizes) == 1:
            return counted(sizes[0], "row")
        return (
            f"{joined(map(whole, sizes))} rows"
            if len(sizes) <= MOST_LISTED
            else f"{sum(sizes):,} rows in all"
        )


def batch_lines(
    batches: Sequence[BatchChronicle], responses: list[str], *, singly: bool = False
) -> list[Batches]:
    """Those chosen alike share a line, unless they are wanted `singly` and are few."""
    if singly and len(batches) <= MOST_LINES:
        return [Batches([batch], how_chosen(batch.request, responses)) for batch in batches]
    ways = [how_chosen(batch.request, responses) for batch in batches]
    rows: Counter[str] = Counter()
    for batch, how in zip(batches, ways, strict=True):
        rows[how] += batch.fates.total()
    told, alike = dict(rows.most_common(MOST_LINES)), dict[str, list[BatchChronicle]]()
    for batch, how in zip(batches, ways, strict=True):
        alike.setdefault(how if how in told else VARIOUSLY, []).append(batch)
    return [Batches(its, how) for how, its in alike.items()]
