"""Bring stored pools up to date where that takes their dataset, which a migration cannot read."""

from contextlib import suppress

from sqlalchemy import Text, cast, select, update

from fewlabels.errors import PoolError
from fewlabels.pool.building import count_faults
from fewlabels.pool.examining.examining import examine
from fewlabels.pool.pool import Pool
from fewlabels.service.base.context import Context
from fewlabels.service.records.datasets import source_of
from fewlabels.store.schema import pools, studies


def complete_pools(context: Context) -> None:
    """Up to 1.3.0 a pool had one list of faults for its frame and its model, and in 1.0.0 no findings."""
    query = select(pools, studies.c.dataset_id).join(studies)
    with context.database.connect() as connection:
        stored = connection.execute(
            query.where(cast(pools.c.summary, Text).not_like('%"frame_faults"%'))
        ).all()
    for one in stored:
        # Registered files that are out of reach must not keep the server from starting.
        with suppress(PoolError):
            pool = Pool.from_json(one.summary)
            source = source_of(context, one.dataset_id, pool.dataset_rows)
            if pool.faults and pool.frame.used_columns:
                pool = count_faults(pool, source)
            if "findings" not in one.summary:
                pool = examine(pool, source)
            its_row = (column == one._mapping[column] for column in pools.primary_key)
            with context.database.write() as connection:
                connection.execute(update(pools).where(*its_row).values(summary=pool.to_json()))
