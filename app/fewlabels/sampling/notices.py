"""What to know about a batch's rows before measuring them."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from fewlabels.pool.findings import NAMES_SHOWN
from fewlabels.pool.history import History
from fewlabels.pool.pool import Pool
from fewlabels.sampling.request import Choice
from fewlabels.tables import ROW_ID

FEWEST_ROWS = 6
DISTINCT_SHARE = 0.5


def suspect_notices(pool: Pool, history: History, choice: Choice) -> Iterator[str]:
    for suspect in pool.suspects_in_use(history.excluded_positions):
        drawn = np.flatnonzero(np.isin(choice.positions, suspect.positions))
        if not len(drawn):
            yield (
                f"{suspect.statement()} This batch has no such row. If that is a slip or stands for a "
                "missing value, exclude the suspect rows before the next draw."
            )
            continue
        row_ids = choice.rows[ROW_ID].take(drawn[:NAMES_SHOWN]).to_pylist()
        own = suspect.only(np.isin(suspect.positions, choice.positions))
        yield (
            f"In this batch, {own.statement(row_ids)} If that is a slip or stands for a missing value, "
            "measure nothing yet: exclude the suspect rows, cancel the batch and draw again."
        )


def repeat_notices(pool: Pool, rows: pa.Table) -> tuple[str, ...]:
    """Silent if every term is 0 or 1: a model of levels alone has few cells, and learns by repeating them."""
    if rows.num_rows < FEWEST_ROWS:
        return ()
    x = pool.encoding.encode(rows, all_eligible=True).x
    # Most batches are cleared by one term, which is quicker than sorting whole rows.
    if len(np.unique(x[:, -1])) > DISTINCT_SHARE * len(x) or np.isin(x, (0, 1)).all():
        return ()
    if (distinct := len(np.unique(x, axis=0))) > DISTINCT_SHARE * len(x):
        return ()
    sets = "1 distinct set" if distinct == 1 else f"{distinct:,} distinct sets"
    return (
        f"The {len(x):,} rows of this batch have only {sets} of covariates. The fit counts rows with equal "
        "covariates as independent evidence. If they are copies of one thing, such as a compound listed "
        "several times, its errors will be too small: cancel the batch, and exclude the copies.",
    )
