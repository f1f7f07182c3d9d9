"""Any columns as numbers that trees can split: the same for a row whatever rows come with it."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from itertools import accumulate
from typing import Any, Self

import numpy as np
import polars as pl
import pyarrow as pa
import pyarrow.compute as pc

from fewlabels.glm.scores import Singles
from fewlabels.stats.arrays import Floats, Integers
from fewlabels.stats.stray_values import Ends, stray_values

# The commonest levels of a category get a feature each; fewer when there are many categories.
MOST_LEVELS = 64
LEVELS_IN_ALL = 512
# In standard deviations: a number is left nearly as it is up to here, and squeezed beyond.
BEND = 4.0
DATE = r"^\d{4}-\d\d-\d\d(T|$)"


@dataclass(frozen=True)
class Amount:
    """A number, a boolean or a date. A missing cell counts as the centre, and is marked if `gaps`."""

    column: str
    centre: float
    scale: float
    gaps: bool
    # Such as 9999, which count as missing. A value that is merely far out may be the row that matters most.
    codes: tuple[float, ...] = ()

    @property
    def width(self) -> int:
        return 1 + self.gaps

    def fill(self, cells: pa.ChunkedArray, out: Singles) -> None:
        values = _numbers(cells)
        with np.errstate(over="ignore"):
            # Squeezed, so that a sentinel neither overflows nor takes all of a tree's random cuts.
            out[0] = BEND * np.arcsinh(np.clip((values - self.centre) / self.scale, -1e6, 1e6) / BEND)
        missing = np.isnan(values) | np.isin(values, self.codes)
        out[0, missing] = 0
        if self.gaps:
            out[1] = missing


@dataclass(frozen=True)
class Levels:
    """A category. A missing cell is a level like any other, and rare levels share the zeros."""

    column: str
    levels: tuple[str | None, ...]

    @property
    def width(self) -> int:
        return len(self.levels)

    def fill(self, cells: pa.ChunkedArray, out: Singles) -> None:
        codes = pc.index_in(cells.cast(pa.string()), value_set=pa.array(self.levels, pa.string()))
        out[:] = codes.fill_null(-1).to_numpy() == np.arange(self.width)[:, None]


@dataclass(frozen=True)
class Features:
    parts: tuple[Amount | Levels, ...]

    @classmethod
    def suited_to(cls, table: pa.Table) -> Self:
        """For every column of the table that varies."""
        worded = {name for name in table.column_names if _is_worded(table[name])}
        most = min(MOST_LEVELS, max(4, LEVELS_IN_ALL // max(1, len(worded))))
        parts = [
            _levels(name, table[name], most) if name in worded else _amount(name, table[name])
            for name in table.column_names
        ]
        return cls(tuple(part for part in parts if part))

    @property
    def width(self) -> int:
        return sum(part.width for part in self.parts)

    @property
    def columns(self) -> list[str]:
        return [part.column for part in self.parts]

    def encode(self, table: pa.Table) -> Singles:
        """(n, width)."""
        by_feature, first = np.empty((self.width, table.num_rows), dtype=np.float32), 0
        for part in self.parts:
            part.fill(table[part.column], by_feature[first : first + part.width])
            first += part.width
        return np.ascontiguousarray(by_feature.T)

    def numbers(self, values: Singles) -> Iterator[tuple[int, Floats]]:
        """From encoded rows, each number column's place among the features, and its values as they were."""
        for part, first in zip(
            self.parts, accumulate((part.width for part in self.parts), initial=0), strict=False
        ):
            if isinstance(part, Amount):
                scores = BEND * np.sinh(values[:, first].astype(np.float64) / BEND)
                yield first, part.centre + part.scale * scores

    def keeping(self, used: Integers) -> tuple[Self, Integers]:
        """Without the columns of which no feature is used, and each feature's new place."""
        owners = np.repeat(np.arange(len(self.parts)), [part.width for part in self.parts])
        kept = np.unique(owners[used])
        return type(self)(tuple(self.parts[at] for at in kept)), np.cumsum(np.isin(owners, kept)) - 1

    def to_json(self) -> list[dict[str, Any]]:
        return [asdict(part) for part in self.parts]

    @classmethod
    def from_json(cls, stored: Sequence[dict[str, Any]]) -> Self:
        return cls(
            tuple(
                Levels(one["column"], tuple(one["levels"]))
                if "levels" in one
                else Amount(
                    one["column"], one["centre"], one["scale"], one["gaps"], tuple(one.get("codes", ()))
                )
                for one in stored
            )
        )


def _is_worded(cells: pa.ChunkedArray) -> bool:
    """Dates are stored as text too, in ISO 8601."""
    if pa.types.is_floating(cells.type) or pa.types.is_integer(cells.type) or pa.types.is_boolean(cells.type):
        return False
    return not pc.all(pc.match_substring_regex(cells.cast(pa.string()), DATE)).as_py()


def _numbers(cells: pa.ChunkedArray) -> Floats:
    """A date counts in microseconds."""
    if pa.types.is_string(cells.type) or pa.types.is_large_string(cells.type):
        # With or without a time of day.
        text = (pl.Series(cells) + "T00:00:00").str.slice(0, 19)
        cells = (
            text.str.to_datetime("%Y-%m-%dT%H:%M:%S", time_unit="us", strict=False).cast(pl.Int64).to_arrow()
        )
    return cells.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False)


def _amount(name: str, cells: pa.ChunkedArray) -> Amount | None:
    values = _numbers(cells)
    ends = Ends.of(values)
    codes = ends.values[stray_values(ends, only_codes=True)]
    present = np.clip(values[~(np.isnan(values) | np.isin(values, codes))], -1e150, 1e150)
    gaps = len(present) < len(values)
    if not len(present) or (present.min() == present.max() and not gaps):
        return None
    low, centre, high = np.quantile(present, [0.025, 0.5, 0.975]).tolist()
    return Amount(name, centre, (high - low) / 4 or float(present.std()) or 1.0, gaps, tuple(codes.tolist()))


def _levels(name: str, cells: pa.ChunkedArray, most: int) -> Levels | None:
    counts = pc.value_counts(cells.cast(pa.string())).to_pylist()
    if len(counts) < 2:
        return None
    counts.sort(key=lambda level: (-level["counts"], level["values"] or ""))
    return Levels(name, tuple(level["values"] for level in counts[: 1 if len(counts) == 2 else most]))
