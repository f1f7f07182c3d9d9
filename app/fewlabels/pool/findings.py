"""What is amiss in a pool's rows. It is stored with the pool, so that saying it never reads the dataset."""

import base64
import zlib
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any, Self

import numpy as np

from fewlabels.stats.arrays import Flags, Integers

NAMES_SHOWN = 10


def some_of(names: Sequence[str], total: int | None = None) -> str:
    shown = names[:NAMES_SHOWN]
    more = (len(names) if total is None else total) - len(shown)
    return ", ".join(shown) + (f" and {more:,} more" if more else "")


@dataclass(frozen=True, eq=False)
class Suspect:
    """The rows in which a column holds one value that looks like no measurement."""

    column: str
    value: float
    # The range of the column's other values.
    low: float
    high: float
    # Rising, with the ids of the first of them.
    positions: Integers
    row_ids: tuple[str, ...]

    def only(self, kept: Flags) -> Self:
        row_ids = tuple(row_id for row_id, keep in zip(self.row_ids, kept, strict=False) if keep)
        return replace(self, positions=self.positions[kept], row_ids=row_ids)

    def statement(self, row_ids: Sequence[str] | None = None) -> str:
        count, named = len(self.positions), self.row_ids if row_ids is None else row_ids
        rows = "1 row" if count == 1 else f"{count:,} rows"
        which = f" ({some_of(named, count)})" if named else ""
        return (
            f"'{self.column}' is {self.value:.15g} in {rows}{which}, while its usual values run from "
            f"{self.low:.6g} to {self.high:.6g}."
        )

    @property
    def upload_notice(self) -> str:
        return f"{self.statement()} A study takes that for a blank cell, until a lead says that it is real."

    def study_notice(self, is_blank: bool) -> str:
        if is_blank:
            return f"{self.statement()} It is taken for a blank cell, until a lead says that it is real."
        return (
            f"{self.statement()} If that is a slip or stands for a missing value, exclude the suspect rows "
            "before anyone measures them: optimal batches seek such rows out, and one can flatten a slope."
        )

    def to_json(self) -> dict[str, Any]:
        # There may be millions: the gaps between them, as little-endian int64, deflated.
        gaps = np.diff(self.positions, prepend=0).astype("<i8").tobytes()
        return vars(self) | {"positions": base64.b64encode(zlib.compress(gaps)).decode()}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        gaps = np.frombuffer(zlib.decompress(base64.b64decode(stored["positions"])), dtype="<i8")
        return replace(cls(**stored), positions=np.cumsum(gaps), row_ids=tuple(stored["row_ids"]))


@dataclass(frozen=True)
class Dependence:
    """Terms of one covariate that, in every row of the pool, follow from the terms before them."""

    covariate: str
    terms: Sequence[str]
    # The other covariates that they follow from.
    sources: Sequence[str]
    # Whether they are 0 in every row.
    empty: bool
    # Whether the covariate is an interaction with a category.
    has_cells: bool

    @property
    def notice(self) -> str:
        terms, one = some_of(self.terms), len(self.terms) == 1
        never = f"{terms} cannot be estimated, whichever rows are measured"
        if self.empty and self.has_cells:
            return f"{never}: the pool has no row with {'that combination' if one else 'those combinations'}."
        if self.empty:
            return f"{never}: {'it is' if one else 'they are'} 0 in every row of the pool."
        if not self.sources:
            return f"{never}: '{self.covariate}' does not vary enough in the pool. Leave it out of the model."
        remedy = (
            "That happens when some combinations of levels never occur."
            if self.has_cells
            else "If they are two names for one thing, leave one out of the model."
        )
        sources = some_of([f"'{source}'" for source in self.sources])
        return (
            f"{never}: in the whole pool, {'this term' if one else 'these terms'} of '{self.covariate}' "
            f"{'follows' if one else 'follow'} from {sources}, whose coefficients take in "
            f"{'its effect' if one else 'their effects'}. {remedy}"
        )


@dataclass(frozen=True)
class Findings:
    suspects: tuple[Suspect, ...] = ()
    dependences: tuple[Dependence, ...] = ()

    def suspects_but(self, excluded: Integers) -> list[Suspect]:
        left = (suspect.only(~np.isin(suspect.positions, excluded)) for suspect in self.suspects)
        return [suspect for suspect in left if len(suspect.positions)]

    def to_json(self) -> dict[str, Any]:
        return {
            "suspects": [suspect.to_json() for suspect in self.suspects],
            "dependences": [asdict(dependence) for dependence in self.dependences],
        }

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        return cls(
            tuple(Suspect.from_json(suspect) for suspect in stored["suspects"]),
            tuple(Dependence(**dependence) for dependence in stored["dependences"]),
        )
