"""The part of a frame that one question is about."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Self

import pyarrow as pa

from fewlabels.chunks.chunk import OpenChunk
from fewlabels.chunks.source import Source
from fewlabels.frame.caching import digest, json_arrays, json_of
from fewlabels.frame.faults import Blanks, Check, filled, first_faults
from fewlabels.frame.filters import Where, matches
from fewlabels.frame.frame import RowSet
from fewlabels.stats.arrays import Flags

UNMATCHED = "the question's filter does not match"


@dataclass(frozen=True)
class Domain(RowSet):
    """Those of some rows that match a filter, and have a value in each of the `needed` columns."""

    among: RowSet
    where: Where
    needed: Sequence[str]
    blanks: Blanks
    # How many are left out for each reason.
    faults: Mapping[str, int] = field(default_factory=dict)

    def counted(self, source: Source) -> Self:
        if not (self.where or self.needed):
            return self
        found = source.derived(
            f"{self.key}-faults", lambda: json_arrays(sum(source.scan(partial(_count, self)), Counter[str]()))
        )
        return replace(self, faults=json_of(found))

    @property
    def key(self) -> str:
        return f"{self.among.key}-{digest(self.where, self.needed, self.blanks)}"

    @property
    def used_columns(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys([*self.among.used_columns, *self.where, *self.needed]))

    @property
    def size(self) -> int:
        return self.among.size - sum(self.faults.values())

    @property
    def left_out(self) -> int:
        return self.among.left_out + sum(self.faults.values())

    def faults_in(self, table: pa.Table) -> tuple[Flags, list[Check]]:
        return first_faults(self._checks(table), self.among.faults_in(table)[0])

    def _checks(self, table: pa.Table) -> Iterator[Check]:
        yield UNMATCHED, matches(self.where, table)
        yield from filled(table, dict.fromkeys([*self.needed, *self.blanks]), self.blanks)


def _count(domain: Domain, chunk: OpenChunk) -> Counter[str]:
    faults = domain.faults_in(chunk.select(domain.used_columns))[1]
    return Counter({reason: int(rows.sum()) for reason, rows in faults})
