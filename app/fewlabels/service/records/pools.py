"""A study's pool, now or at an earlier revision."""

from sqlalchemy import bindparam, func, select

from fewlabels.pool.pool import Pool
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import not_found
from fewlabels.service.records.studies import StoredStudy, study_now
from fewlabels.store.schema import pools

OF_RESPONSE = (pools.c.study_id == bindparam("study"), pools.c.response == bindparam("response"))
LAST_MADE = select(func.max(pools.c.revision)).where(*OF_RESPONSE, pools.c.revision <= bindparam("revision"))
SUMMARY = select(pools.c.summary).where(*OF_RESPONSE, pools.c.revision == bindparam("revision"))


def open_study(context: Context, study_id: str, response: str | None = None) -> tuple[StoredStudy, Pool]:
    """With that response in hand, by default the first, and its pool."""
    study = study_now(context, study_id, response)
    return study, pool_of(context, study)


def pool_of(context: Context, study: StoredStudy, revision: int | None = None) -> Pool:
    """Call this outside a transaction: it may need a connection of its own."""
    whose = {"study": study.id, "response": study.response.number}
    made_at = study.response.pool_revision
    if revision is not None and revision < made_at:
        # Before a response was added, it had its first model and no results.
        revision = max(revision, study.response.added_at)
        with context.database.connect() as connection:
            made_at = connection.scalar(LAST_MADE, whose | {"revision": revision})

    def load() -> Pool:
        with context.database.connect() as connection:
            summary = connection.scalar(SUMMARY, whose | {"revision": made_at})
        if summary is None:
            raise not_found("study", study.id)
        return Pool.from_json(summary)

    return context.memo.get(("pool", study.id, study.response.number, made_at), load)
