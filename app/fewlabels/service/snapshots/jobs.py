"""A study's heavy work as the queue sees it. The sizes are from measured peaks, and need only be rough."""

from fewlabels.pool.pool import Pool
from fewlabels.pool.subsample import ROWS_PER_DIRECTION, WHOLE_POOL_ROWS
from fewlabels.service.base.context import Context
from fewlabels.service.base.work import Job
from fewlabels.service.records.datasets import layout_of
from fewlabels.service.records.studies import StoredStudy, pool_of

# A row or a cell as Python objects, and a number that several arrays hold at once.
ROW_BYTES, CELL_BYTES, NUMBER_BYTES = 1500, 100, 60
# A cell in Arrow, as it is kept and as it is taken; and what a block of cells takes as it is written out.
ARROW_CELL_BYTES, BLOCK_BYTES = 24, 40 * 2**20
# What a fit takes for each event, and for each event times the square of its coefficients.
EVENT_SECONDS, PRODUCT_SECONDS = 4e-5, 3e-9


def rows_job(context: Context, study: StoredStudy, rows: int) -> Job:
    """Work on so many rows with all their columns."""
    return Job(study.id, rows * (ROW_BYTES + CELL_BYTES * len(layout_of(context, study).columns)))


def blocks_job(context: Context, study: StoredStudy, rows: int) -> Job:
    """The same, but with the columns of only a block of rows at a time."""
    return Job(study.id, min(rows_job(context, study, rows).bytes, rows * ROW_BYTES + BLOCK_BYTES))


def fit_job(context: Context, study: StoredStudy, *, rows: int = 0) -> Job:
    """Work on so many whole rows, and on the measured rows."""
    terms = len(pool_of(context, study).coefficients)
    cells = ARROW_CELL_BYTES * len(layout_of(context, study).columns)
    measured = study.last_event * (ROW_BYTES + NUMBER_BYTES * terms + cells) + 3 * NUMBER_BYTES * terms**2
    return Job(study.id, measured + rows_job(context, study, rows).bytes)


def pool_job(context: Context, study: StoredStudy, *, rows: int = 0) -> Job:
    """The same, and on the pool's subsample: a draw or a forecast."""
    pool = pool_of(context, study)
    terms = len(pool.coefficients)
    sample = min(pool.size, WHOLE_POOL_ROWS + ROWS_PER_DIRECTION * terms) * terms * NUMBER_BYTES
    return Job(study.id, fit_job(context, study, rows=rows).bytes + sample)


def fit_seconds(study: StoredStudy, pool: Pool) -> float:
    return float(study.last_event * (EVENT_SECONDS + PRODUCT_SECONDS * len(pool.coefficients) ** 2))
