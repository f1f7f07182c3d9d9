"""Which rows a model can use, and why it cannot use the others."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import reduce

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from fewlabels.pool.filters import matches
from fewlabels.pool.model import Log, Model
from fewlabels.pool.terms import Factor, factors_of

# Sums of squares of terms up to this size stay finite over any number of rows.
LARGEST_TERM = 1e100
OUTSIDE_FILTER = "the study's filter does not match"

# By column: values that count as blank cells.
Blanks = Mapping[str, Sequence[float]]
Numbers = dict[str, NDArray[np.float64]]
Fault = tuple[str, NDArray[np.bool_]]


def read_numbers(column: pa.ChunkedArray) -> NDArray[np.float64]:
    """A number or boolean column, with NaN where it is missing."""
    if column.type == pa.float64() and column.num_chunks == 1 and len(column) and not column.null_count:
        # Arrow's own way lets go of the GIL, and a pass asks many thousands of times.
        values = column.chunk(0)
        view = np.frombuffer(values.buffers()[1], np.float64, len(values), 8 * values.offset)
        view.flags.writeable = False
        return view
    return (column if column.type == pa.float64() else column.cast(pa.float64())).to_numpy()


def number_columns(model: Model, table: pa.Table, categories: Collection[str]) -> Numbers:
    return {name: read_numbers(table[name]) for name in model.needed_columns if name not in categories}


def factor_values(factor: Factor, numbers: Numbers) -> NDArray[np.float64]:
    values = numbers[factor.column]
    if factor.log:
        return np.log(values)
    return values if factor.degree is None else values**factor.degree


def find_faults(
    model: Model, blanks: Blanks, table: pa.Table, numbers: Numbers
) -> tuple[NDArray[np.bool_], list[Fault]]:
    """The mask of eligible rows, and each reason with the rows that fail first for that reason."""
    eligible = np.ones(table.num_rows, dtype=bool)
    faults = []
    with np.errstate(all="ignore"):
        for reason, passes in _checks(model, blanks, table, numbers):
            if not passes.all() and (failing := eligible & ~passes).any():
                faults.append((reason, failing))
                eligible &= passes
    return eligible, faults


def _checks(model: Model, blanks: Blanks, table: pa.Table, numbers: Numbers) -> Iterator[Fault]:
    if model.where:
        yield OUTSIDE_FILTER, matches(model.where, table)
    for name, values in blanks.items():
        for value in values:
            yield f"'{name}' is {value:.15g}, which is taken for a blank", read_numbers(table[name]) != value
    for name in model.needed_columns:
        if table[name].null_count:
            yield f"'{name}' is missing", table[name].is_valid().to_numpy()
    for role, name in model.amount_columns.items():
        usable = (numbers[name] > 0) & (numbers[name] <= LARGEST_TERM)
        yield f"the {role} '{name}' is not a positive number", usable
    if model.trials:
        yield f"the number of trials '{model.trials}' is not a whole number", numbers[model.trials] % 1 == 0
    for covariate in model.covariates:
        if isinstance(covariate, Log):
            yield f"'{covariate.column}' is not positive, so it has no log", numbers[covariate.column] > 0
        if factors := [factor for factor in factors_of(covariate) if factor.column in numbers]:
            product = reduce(np.multiply, (factor_values(factor, numbers) for factor in factors))
            # One sum of squares nearly always clears every row.
            if not product.dot(product) <= LARGEST_TERM**2:
                name = ":".join(factor.name for factor in factors)
                yield (
                    f"'{name}' overflows (its size passes {LARGEST_TERM:g})",
                    np.abs(product) <= LARGEST_TERM,
                )
