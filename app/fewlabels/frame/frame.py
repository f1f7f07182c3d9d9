"""The rows of a dataset that a study is about. Users know them as its pool."""

import hashlib
import json
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self

import numpy as np
import pyarrow as pa

from fewlabels.chunks.chunk import OpenChunk
from fewlabels.frame.faults import Blanks, Check, filled, first_faults, positive, read_numbers
from fewlabels.frame.filters import Where, matches
from fewlabels.stats.arrays import Flags, Floats

# The fields that a study's owner sets.
SETTINGS = ("cost", "cluster", "helpers", "where", "real_values")


class RowSet(ABC):
    """Some rows of a dataset, known by their cells."""

    @property
    @abstractmethod
    def key(self) -> str:
        """Starts the names of its cache entries."""

    @property
    @abstractmethod
    def used_columns(self) -> tuple[str, ...]: ...

    @property
    @abstractmethod
    def size(self) -> int: ...

    @property
    @abstractmethod
    def left_out(self) -> int:
        """How many rows of the dataset it lacks."""

    @abstractmethod
    def faults_in(self, table: pa.Table) -> tuple[Flags, list[Check]]:
        """The rows that it holds, and why it does not hold the others."""

    def in_chunk(self, chunk: OpenChunk) -> Flags:
        if not self.left_out:
            return np.ones(chunk.rows, dtype=bool)
        return chunk.derived(
            f"{self.key}-rows",
            lambda: {"held": self.faults_in(chunk.select(self.used_columns))[0].view(np.uint8)},
        )["held"].view(bool)


@dataclass(frozen=True)
class Frame(RowSet):
    # A column that holds the price of measuring each row.
    cost: str | None = None
    # A column whose equal values mark rows with shared noise.
    cluster: str | None = None
    # Columns to learn from, which may have gaps. None: see `History.default_helpers`.
    helpers: tuple[str, ...] | None = None
    where: Where | None = field(default=None, hash=False)
    # By column: values that look like codes for "missing", and are not.
    real_values: Mapping[str, list[float]] | None = field(default=None, hash=False)
    # A column without which a reading has no meaning: how many trials it is out of.
    trials: str | None = None
    blanks: Blanks = field(default_factory=dict, hash=False)
    dataset_rows: int = 0
    # How many rows are left out for each reason. A row counts under its first reason only.
    faults: Mapping[str, int] = field(default_factory=dict, hash=False)

    @classmethod
    def of(cls, given: Mapping[str, Any], **more: Any) -> Self:
        """From the fields of a model as it is asked for, or stored."""
        settings: dict[str, Any] = {name: given.get(name) for name in (*SETTINGS, "trials")}
        if (helpers := given.get("helpers")) is not None:
            settings["helpers"] = tuple(dict.fromkeys(helpers))
        return cls(**settings, **more)

    @property
    def settings(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in SETTINGS}

    @property
    def left_out(self) -> int:
        return sum(self.faults.values())

    @property
    def size(self) -> int:
        return self.dataset_rows - self.left_out

    @property
    def amounts(self) -> dict[str, str]:
        """The columns that must be positive, by their role."""
        return {role: name for role, name in (("cost", self.cost), ("number of trials", self.trials)) if name}

    @property
    def used_columns(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys([*self.amounts.values(), *(self.where or ())]))

    @cached_property
    def key(self) -> str:
        """Equal for frames that hold the same of any rows."""
        blanks = {name: values for name, values in self.blanks.items() if name in self.used_columns}
        text = json.dumps([self.amounts, self.where, blanks], sort_keys=True)
        return "frame-" + hashlib.sha256(text.encode()).hexdigest()[:24]

    def faults_in(self, table: pa.Table) -> tuple[Flags, list[Check]]:
        return first_faults(self._checks(table), np.ones(table.num_rows, dtype=bool))

    def costs(self, table: pa.Table) -> Floats:
        return np.ones(table.num_rows) if self.cost is None else read_numbers(table[self.cost])

    def _checks(self, table: pa.Table) -> Iterator[Check]:
        if self.where:
            yield "the study's filter does not match", matches(self.where, table)
            yield from filled(table, self.ranges, self.blanks)
        yield from filled(table, self.amounts.values(), {})
        yield from (positive(table, role, name) for role, name in self.amounts.items())
        if self.trials:
            whole = read_numbers(table[self.trials]) % 1 == 0
            yield f"the number of trials '{self.trials}' is not a whole number", whole

    @property
    def ranges(self) -> list[str]:
        """The columns that the filter holds within bounds."""
        return [name for name, wanted in (self.where or {}).items() if isinstance(wanted, Mapping)]
