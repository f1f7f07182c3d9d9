"""What a question finds in its study: its rows, their groups, and what their columns hold."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fewlabels.chunks.cache.files import Arrays
from fewlabels.chunks.chunk import OpenChunk
from fewlabels.chunks.source import Source
from fewlabels.errors import PoolError
from fewlabels.frame.caching import digest, json_arrays, json_of
from fewlabels.frame.domain import UNMATCHED, Domain
from fewlabels.frame.groups import MOST_GROUPS, Groups, find_groups
from fewlabels.measures.measure import Measure
from fewlabels.pool.examining.suspects import find_suspects
from fewlabels.pool.history import History
from fewlabels.pool.pool import Pool
from fewlabels.questions.question import Question
from fewlabels.solving.subject import WHOLE_POOL, Subject
from fewlabels.solving.warnings import FitWarning, count_rows, listed
from fewlabels.stats.arrays import Integers
from fewlabels.tables import ROW_ID


class Survey(NamedTuple):
    """Of one column, in a question's rows."""

    # Rising, with the least and the greatest. If there are more than MOST_GROUPS, only some.
    values: list[Any]

    @property
    def is_number(self) -> bool:
        return not isinstance(self.values[0], str)

    @property
    def is_whole(self) -> bool:
        return len(self.values) <= MOST_GROUPS


def invalid(detail: str) -> PoolError:
    return PoolError("invalid_request", detail)


@dataclass(frozen=True)
class Setting:
    question: Question
    pool: Pool
    history: History

    @cached_property
    def source(self) -> Source:
        return self.history.dataset()

    @property
    def measure(self) -> Measure:
        return self.pool.measure

    @cached_property
    def domain(self) -> Domain:
        question, where = self.question, self.question.where or {}
        ranges = [name for name, wanted in where.items() if isinstance(wanted, dict)]
        blanks = self._codes(list(dict.fromkeys([*question.columns, *ranges])))
        domain = Domain(self.history.rows_in(self.pool), where, question.columns, blanks).counted(self.source)
        if not domain.size:
            raise invalid(
                f"No row is left to ask about, because {listed(list(domain.faults))}. Change the question."
            )
        return domain

    @cached_property
    def groups(self) -> Groups:
        return find_groups(self.domain, self.source, self.history.barred_positions, self.question.by)

    def read(self, positions: Integers) -> tuple[pa.Table, Integers]:
        """Some rows' cells, and each one's place among the groups: -1 if the question is not about it."""
        names = dict.fromkeys([*self.domain.used_columns, *self.question.by]) or [ROW_ID]
        table = self.source.take(positions, list(names))
        return table, np.where(self.domain.faults_in(table)[0], self.groups.of(table), -1)

    def survey(self, column: str) -> Survey:
        def build() -> Arrays:
            found: list[Any] = []
            for values in self.source.scan(partial(_values_of_chunk, self.domain, column)):
                found = sorted({*found, *values})
                found = found[:MOST_GROUPS] + found[MOST_GROUPS:][-1:]
            return json_arrays(found)

        return Survey(json_of(self.source.derived(f"{self.domain.key}-values-{digest(column)}", build)))

    def narrowed(self, subject: Subject) -> Subject:
        if subject.name != WHOLE_POOL or not (faults := self.domain.faults):
            return subject
        which = "match the filter" if list(faults) == [UNMATCHED] else "have the values that it needs"
        return Subject(f"Rows that {which}", f"the {self.domain.size:,} rows that {which}")

    def warnings(self) -> Iterator[FitWarning]:
        for reason, count in sorted(self.domain.faults.items()):
            if reason != UNMATCHED:
                yield FitWarning(
                    "rows_lacking_values",
                    f"This answer leaves out {count_rows(count)} because {reason}. To count them, "
                    "upload the table with their values, or name a real value in `real_values`.",
                )

    def _codes(self, names: list[str]) -> dict[str, list[float]]:
        """The values that look like codes for "missing", as in a model's own columns."""
        if not names:
            return {}

        def build() -> Arrays:
            numbers = [
                one.name for one in self.source.take([0], names).schema if pa.types.is_floating(one.type)
            ]
            return json_arrays([(one.column, one.value) for one in find_suspects(self.source, numbers)])

        blanks, real = dict[str, list[float]](), self.pool.frame.real_values or {}
        for name, value in json_of(self.source.derived(f"codes-{digest(names)}", build)):
            if value not in real.get(name, ()):
                blanks.setdefault(name, []).append(value)
        return blanks


def _values_of_chunk(domain: Domain, column: str, chunk: OpenChunk) -> list[Any]:
    values = chunk.column(column).filter(domain.in_chunk(chunk)).unique()
    return (
        [*values[: MOST_GROUPS + 1].to_pylist(), *pc.min_max(values).as_py().values()] if len(values) else []
    )
