"""Why rows are left out of a frame, or of a model."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np
import pyarrow as pa

from fewlabels.stats.arrays import Flags, Floats

# Sums of squares of numbers up to this size stay finite over any number of rows.
LARGEST_TERM = 1e100

# By column: values that count as blank cells.
Blanks = Mapping[str, Sequence[float]]
# A reason, and the rows that pass it; or, once they are found, those that fail first for it.
Check = tuple[str, Flags]


def read_numbers(column: pa.ChunkedArray) -> Floats:
    """A number or boolean column, with NaN where it is missing."""
    if column.type == pa.float64() and column.num_chunks == 1 and len(column) and not column.null_count:
        # Arrow's own way lets go of the GIL, and a pass asks many thousands of times.
        values = column.chunk(0)
        view = np.frombuffer(values.buffers()[1], np.float64, len(values), 8 * values.offset)
        view.flags.writeable = False
        return view
    return (column if column.type == pa.float64() else column.cast(pa.float64())).to_numpy()


def first_faults(checks: Iterable[Check], among: Flags) -> tuple[Flags, list[Check]]:
    """Those of some rows that pass every check, and each reason with the rows that fail first for it."""
    kept, faults = among.copy(), []
    with np.errstate(all="ignore"):
        for reason, passes in checks:
            if not passes.all() and (failing := kept & ~passes).any():
                faults.append((reason, failing))
                kept &= passes
    return kept, faults


def filled(table: pa.Table, names: Iterable[str], blanks: Blanks) -> Iterator[Check]:
    for name in names:
        if table[name].null_count:
            yield f"'{name}' is missing", table[name].is_valid().to_numpy()
        for value in blanks.get(name, ()):
            yield f"'{name}' is {value:.15g}, which is taken for a blank", read_numbers(table[name]) != value


def positive(table: pa.Table, role: str, name: str) -> Check:
    values = read_numbers(table[name])
    return f"the {role} '{name}' is not a positive number", (values > 0) & (values <= LARGEST_TERM)
