"""A study's pool, now or at an earlier revision."""

from sqlalchemy import func, select

from fewlabels.pool.pool import Pool
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import not_found
from fewlabels.service.base.lookup import Record
from fewlabels.service.studies.responses.views import number_of
from fewlabels.store.schema import pools


def pool_of(context: Context, study: Record, revision: int | None = None) -> Pool:
    """Call this outside a transaction: it may need a connection of its own."""
    its_pools = (pools.c.study_id == study.id) & (pools.c.response == number_of(study))
    made_at = study.pool_revision
    if revision is not None and revision < made_at:
        # Before a response was added, it had its first model and no results.
        revision = max(revision, study.definition.get("added_at", 0))
        with context.database.connect() as connection:
            made_at = connection.scalar(
                select(func.max(pools.c.revision)).where(its_pools, pools.c.revision <= revision)
            )

    def load() -> Pool:
        with context.database.connect() as connection:
            summary = connection.scalar(select(pools.c.summary).where(its_pools, pools.c.revision == made_at))
        if summary is None:
            raise not_found("study", study.id)
        return Pool.from_json(summary)

    return context.pools.get((study.id, number_of(study), made_at), load)
