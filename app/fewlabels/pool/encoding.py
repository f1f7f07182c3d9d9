"""From rows of a dataset to rows of the model matrix."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, reduce
from typing import Any, Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from fewlabels.frame.faults import LARGEST_TERM, Blanks, Check, filled, first_faults, positive, read_numbers
from fewlabels.pool.model import Log, Model
from fewlabels.pool.terms import Factor, Term, factors_of
from fewlabels.stats.arrays import Flags, Floats

Numbers = dict[str, Floats]


@dataclass(frozen=True)
class Encoded:
    """x (n, p) in the user's units, offset (n,) and eligible (n,). Rows that are not eligible hold zeros."""

    x: NDArray[np.float64]
    offset: NDArray[np.float64]
    eligible: NDArray[np.bool_]
    # (n,), if the model has them; 1 in a row that is not eligible.
    trials: NDArray[np.float64] | None = None

    def select(self, which: NDArray[Any] | slice) -> "Encoded":
        trials = None if self.trials is None else self.trials[which]
        return Encoded(self.x[which], self.offset[which], self.eligible[which], trials)


@dataclass(frozen=True)
class Encoding:
    """A row's encoding depends on that row alone, never on the rows that come with it."""

    model: Model
    # Of each category column; the first is the reference.
    levels: Mapping[str, tuple[str, ...]]
    terms: tuple[Term, ...]
    blanks: Blanks = field(default_factory=dict)

    def faults(self, table: pa.Table, among: Flags) -> tuple[Flags, list[Check]]:
        """Those of some rows that the model can use, and why it cannot use the others."""
        return first_faults(self._checks(table, self._numbers(table)), among)

    @cached_property
    def bare_columns(self) -> list[str | None] | None:
        """If each term is a column as it stands, their names, with None for the intercept."""
        names = [term.factors[0].column if term.factors else None for term in self.terms]
        bare = [() if name is None else (Factor(name),) for name in names]
        is_bare = bare == [term.factors for term in self.terms]
        return names if is_bare and self.model.exposure is None and self.model.trials is None else None

    def encode(self, table: pa.Table, among: Flags | None = None, *, all_eligible: bool = False) -> Encoded:
        """`all_eligible` spares the checks, which take a third of the time."""
        if table.num_rows == 0:
            return Encoded(np.empty((0, len(self.terms))), np.empty(0), np.empty(0, dtype=bool))
        numbers, eligible = self._numbers(table), np.ones(len(table), dtype=bool) if among is None else among
        eligible = first_faults(() if all_eligible else self._checks(table, numbers), eligible)[0]
        codes = {name: self._level_codes(name, table[name]) for name in self.levels}
        for column_codes in codes.values():
            eligible &= column_codes >= 0
        return self._from_columns(numbers, codes, eligible)

    def encode_eligible(self, rows: Sequence[Mapping[str, Any]]) -> Encoded:
        """For rows known to be in the pool. Without Arrow and the checks, a single row is much quicker."""
        names = [name for name in self.model.used_columns if name not in self.levels]
        values = np.array([[row[name] for row in rows] for name in names], dtype=np.float64)
        codes = {name: np.array([code[row[name]] for row in rows]) for name, code in self._code_of.items()}
        return self._from_columns(
            dict(zip(names, values, strict=True)), codes, np.ones(len(rows), dtype=bool)
        )

    def _from_columns(
        self, numbers: Numbers, codes: Mapping[str, Any], eligible: NDArray[np.bool_]
    ) -> Encoded:
        by_term = np.empty((len(self.terms), len(eligible)))
        with np.errstate(all="ignore"):
            for values, term in zip(by_term, self.terms, strict=True):
                parts: list[Any] = [
                    _factor_values(factor, numbers)
                    if factor.level is None
                    else codes[factor.column] == self._code_of[factor.column][factor.level]
                    for factor in term.factors
                ]
                values[:] = parts[0] if parts else 1.0
                for part in parts[1:]:
                    values *= part
            exposure = self.model.exposure
            offset = np.zeros(len(eligible)) if exposure is None else np.log(numbers[exposure])
        if not eligible.all():
            by_term[:, ~eligible] = offset[~eligible] = 0.0
        trials = None if self.model.trials is None else np.where(eligible, numbers[self.model.trials], 1.0)
        return Encoded(by_term.T, offset, eligible, trials)

    def why_ineligible(self, row: pa.Table) -> str | None:
        """For a table of one row."""
        if faults := self.faults(row, np.ones(1, dtype=bool))[1]:
            return faults[0][0]
        for name, levels in self.levels.items():
            if (value := row[name][0].as_py()) not in self._code_of[name]:
                known = ", ".join(levels[:10]) + (", ..." if len(levels) > 10 else "")
                return f"{value!r} is not a level of '{name}' (its levels are {known})"
        return None

    def to_json(self) -> dict[str, Any]:
        return {
            "model": self.model.to_json(),
            "levels": {name: list(levels) for name, levels in self.levels.items()},
            "terms": [term.to_json() for term in self.terms],
            "blanks": {name: list(values) for name, values in self.blanks.items()},
        }

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        model = Model.from_json(stored["model"])
        # In the model's order, since a database need not keep the order of an object's keys.
        levels = {n: tuple(stored["levels"][n]) for n in model.covariate_columns if n in stored["levels"]}
        return cls(
            model, levels, tuple(Term.from_json(term) for term in stored["terms"]), stored.get("blanks", {})
        )

    def _numbers(self, table: pa.Table) -> Numbers:
        return {
            name: read_numbers(table[name]) for name in self.model.used_columns if name not in self.levels
        }

    def _checks(self, table: pa.Table, numbers: Numbers) -> Iterator[Check]:
        yield from filled(table, self.model.used_columns, self.blanks)
        if self.model.exposure:
            yield positive(table, "exposure", self.model.exposure)
        for covariate in self.model.covariates:
            if isinstance(covariate, Log):
                yield f"'{covariate.column}' is not positive, so it has no log", numbers[covariate.column] > 0
            if factors := [factor for factor in factors_of(covariate) if factor.column in numbers]:
                product = reduce(np.multiply, (_factor_values(factor, numbers) for factor in factors))
                # One sum of squares nearly always clears every row.
                if not product.dot(product) <= LARGEST_TERM**2:
                    name = ":".join(factor.name for factor in factors)
                    yield (
                        f"'{name}' overflows (its size passes {LARGEST_TERM:g})",
                        np.abs(product) <= LARGEST_TERM,
                    )

    @cached_property
    def _code_of(self) -> dict[str, dict[str, int]]:
        return {name: {level: i for i, level in enumerate(levels)} for name, levels in self.levels.items()}

    def _level_codes(self, name: str, column: pa.ChunkedArray) -> NDArray[np.int64]:
        """-1 for a missing or unknown level."""
        if len(column) <= 32:  # Arrow's kernels cost more to start than this takes to finish.
            return np.array([self._code_of[name].get(level, -1) for level in column.to_pylist()])
        known = pa.array(self.levels[name], pa.string())
        return pc.index_in(column.cast(pa.string()), value_set=known).fill_null(-1).to_numpy()


def _factor_values(factor: Factor, numbers: Numbers) -> Floats:
    values = numbers[factor.column]
    if factor.log:
        return np.log(values)
    return values if factor.degree is None else values**factor.degree
