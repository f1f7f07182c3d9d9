"""What an open bench asks about rows, cheaply enough to ask every few seconds."""

from collections.abc import Sequence
from hashlib import sha256
from typing import NamedTuple

from sqlalchemy import func, select

from fewlabels.service.base.context import Context
from fewlabels.service.base.stamps import now
from fewlabels.service.records.datasets import source_of
from fewlabels.service.records.studies import open_study
from fewlabels.service.rows.touched_rows import OF_STUDY
from fewlabels.store.schema import claims, events, study_rows
from fewlabels.store.statements import Among

LAST_EVENT = (
    select(func.max(events.c.number))
    .where(events.c.study_id == study_rows.c.study_id, events.c.position == study_rows.c.position)
    .scalar_subquery()
)
STATE = (study_rows.c.status, study_rows.c.statuses, study_rows.c.excluded, LAST_EVENT)
STANDINGS = Among(
    select(study_rows.c.row_id, study_rows.c.claim_id, claims.c.expires_at, *STATE)
    .outerjoin(claims, claims.c.id == study_rows.c.claim_id)
    .where(OF_STUDY),
    study_rows.c.row_id,
)


class Standing(NamedTuple):
    # Its lease may have ended.
    claim_id: str = ""
    # Changes with the row's results, its place in the queue and its holder.
    stamp: str = ""


def standings_of(context: Context, study_id: str, row_ids: Sequence[str]) -> dict[str, Standing]:
    standings = dict.fromkeys(row_ids, Standing())
    with context.database.connect() as connection:
        for row_id, claim_id, until, *state in STANDINGS.each(connection, row_ids, study=study_id):
            stamp = sha256(repr((claim_id, until and until > now(), *state)).encode()).hexdigest()[:16]
            standings[row_id] = Standing(claim_id or "", stamp)
    return standings


def is_row_id(context: Context, study_id: str, text: str) -> bool:
    """Of any row of the dataset: a label is no value, whether or not the study can use its row."""
    study, pool = open_study(context, study_id)
    return bool(source_of(context, study.dataset_id, pool.dataset_rows).locate([text]))
