"""A notice for a batch that spends its measurements on few distinct rows."""

import numpy as np
import pyarrow as pa

from fewlabels.pool.pool import Pool

FEWEST_ROWS = 6
DISTINCT_SHARE = 0.5


def repeat_notices(pool: Pool, rows: pa.Table) -> tuple[str, ...]:
    """Silent if every term is 0 or 1: a model of levels alone has few cells, and learns by repeating them."""
    if rows.num_rows < FEWEST_ROWS:
        return ()
    x = pool.encode(rows).x
    # Most batches are cleared by one term, which is quicker than sorting whole rows.
    if np.isin(x, (0, 1)).all() or len(np.unique(x[:, -1])) > DISTINCT_SHARE * len(x):
        return ()
    if (distinct := len(np.unique(x, axis=0))) > DISTINCT_SHARE * len(x):
        return ()
    sets = "1 distinct set" if distinct == 1 else f"{distinct:,} distinct sets"
    return (
        f"The {len(x):,} rows of this batch have only {sets} of covariates. The fit counts rows with equal "
        "covariates as independent evidence. If they are copies of one thing, such as a compound listed "
        "several times, its errors will be too small: cancel the batch, and exclude the copies.",
    )
